"""Compiled code that simulations and models both use.

Importing any module here but `seeds` loads numba.
"""

LANES = 8  # replications that a kernel works on side by side
