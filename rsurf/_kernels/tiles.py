"""Sum the products of three columns with three others, so each value loaded serves three times."""

from __future__ import annotations

import numpy as np

from .jit import step
from .lanes import Lanes, broadcast, load

TILE_SIDE = 3

# Where each of three columns starts in a lane array.
Starts = np.ndarray | tuple[int, int, int]


@step
def tile_sums(values: np.ndarray, lefts: Starts, rights: Starts, nobs: int) -> tuple[Lanes, ...]:
    """Return the nine sums over `nobs` rows: the first left column's three, and so on."""
    # The left columns are x, y and z, and the right ones a, b and c. With a name of its own, each
    # of the nine sums stays in a register.
    xa = xb = xc = ya = yb = yc = za = zb = zc = broadcast(0.0)
    for row in range(nobs):
        x = load(values, lefts[0] + row)
        y = load(values, lefts[1] + row)
        z = load(values, lefts[2] + row)
        a = load(values, rights[0] + row)
        b = load(values, rights[1] + row)
        c = load(values, rights[2] + row)
        xa += x * a
        xb += x * b
        xc += x * c
        ya += y * a
        yb += y * b
        yc += y * c
        za += z * a
        zb += z * b
        zc += z * c
    return xa, xb, xc, ya, yb, yc, za, zb, zc
