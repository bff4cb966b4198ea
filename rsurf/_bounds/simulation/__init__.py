"""Draws of the test statistics under their nulls. Importing a kernel loads numba."""
