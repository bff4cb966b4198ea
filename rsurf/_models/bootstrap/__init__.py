"""Inference by regenerating the data and fitting again."""
