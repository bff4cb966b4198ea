"""Compiled code that simulations and models both use. Importing a module here loads numba."""

LANES = 8  # replications that a kernel works on side by side
