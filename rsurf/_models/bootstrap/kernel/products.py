"""Cross-products of a regression whose lags and first row differ from lane to lane.

A column that a lane's model lacks is zero there, and so is a row that its sample lacks.
"""

from __future__ import annotations

import numpy as np

from rsurf._kernels.jit import step
from rsurf._kernels.lanes import Lanes, broadcast, if_less, load, store

# Products are summed for this many columns against as many, so each load serves several times.
TILE = 3


@step
def _write_columns(
    history: np.ndarray,
    columns: np.ndarray,
    orders: np.ndarray,
    first_rows: Lanes,
    rows: range,
    values: np.ndarray,
) -> None:
    """Fill `values`, one column after another."""
    for position, column in enumerate(columns):
        is_included = if_less(column["lag"], load(orders, column["variable"]), 1.0, 0.0)
        start = column["start"]
        centre = column["centre"]
        target = position * len(rows) - rows.start
        for row in rows:
            value = (load(history, start + row) - centre) * is_included
            store(values, target + row, if_less(row, first_rows, 0.0, value))


@step
def _sum_tile(
    values: np.ndarray, nobs: int, size: int, left: int, right: int, gram: np.ndarray
) -> None:
    """Columns past the last are taken as the last, which only repeats some work."""
    last = size - 1
    lefts = (left, min(left + 1, last), min(left + 2, last))
    rights = (right, min(right + 1, last), min(right + 2, last))

    # With a name of its own, each of the nine sums stays in a register.
    xa = xb = xc = ya = yb = yc = za = zb = zc = broadcast(0.0)
    for row in range(nobs):
        x = load(values, lefts[0] * nobs + row)
        y = load(values, lefts[1] * nobs + row)
        z = load(values, lefts[2] * nobs + row)
        a = load(values, rights[0] * nobs + row)
        b = load(values, rights[1] * nobs + row)
        c = load(values, rights[2] * nobs + row)
        xa += x * a
        xb += x * b
        xc += x * c
        ya += y * a
        yb += y * b
        yc += y * c
        za += z * a
        zb += z * b
        zc += z * c

    sums = (xa, xb, xc, ya, yb, yc, za, zb, zc)
    for i in range(TILE):
        for j in range(TILE):
            store(gram, lefts[i] * size + rights[j], sums[i * TILE + j])


@step
def cross_products(
    history: np.ndarray,
    columns: np.ndarray,
    orders: np.ndarray,
    first_rows: Lanes,
    rows: range,
    values: np.ndarray,
    gram: np.ndarray,
) -> None:
    """Fill the lower triangle of `gram`. `orders` has a row a variable; `values` is scratch."""
    _write_columns(history, columns, orders, first_rows, rows, values)
    size = len(columns)
    for left in range(0, size, TILE):
        for right in range(0, left + 1, TILE):
            _sum_tile(values, len(rows), size, left, right, gram)
