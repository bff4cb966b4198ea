"""Rearrange a table so that it has a column for each series."""
