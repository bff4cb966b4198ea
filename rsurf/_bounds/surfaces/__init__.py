"""Evaluates stored coefficients. Needs numpy alone."""
