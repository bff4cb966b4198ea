"""Formulas of columns, such as ``log(m / p)``. They are parsed here, and never run as Python."""
