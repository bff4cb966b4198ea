"""Cross-products of a regression whose lags and first row differ from lane to lane.

A column that a lane's model lacks is zero there, and so is a row that its sample lacks.
"""

from __future__ import annotations

import numpy as np

from rsurf._kernels.jit import step
from rsurf._kernels.lanes import Lanes, if_less, load, store
from rsurf._kernels.tiles import TILE_SIDE, tile_sums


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

    left_starts = (lefts[0] * nobs, lefts[1] * nobs, lefts[2] * nobs)
    right_starts = (rights[0] * nobs, rights[1] * nobs, rights[2] * nobs)
    sums = tile_sums(values, left_starts, right_starts, nobs)
    for i in range(TILE_SIDE):
        for j in range(TILE_SIDE):
            store(gram, lefts[i] * size + rights[j], sums[i * TILE_SIDE + j])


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
    for left in range(0, size, TILE_SIDE):
        for right in range(0, left + 1, TILE_SIDE):
            _sum_tile(values, len(rows), size, left, right, gram)
