"""Compiled code that simulations and models both use.

Importing any module here but `seeds` loads numba.
"""

LANES = 8  # replications that a kernel works on side by side
# In a lag search a column is singular when less than this share of its sum of squares is its own.
COLLINEAR = 1e-11
