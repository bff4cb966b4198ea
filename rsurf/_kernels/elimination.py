"""Least squares from cross-products, in all lanes at once.

A symmetric matrix lies in a lane array row by row: entry (i, j) is row `i * size + j`.
Only the lower triangle, where j <= i, is read or written.
"""

from __future__ import annotations

import numpy as np

from .jit import step
from .lanes import broadcast, lane_array, load, sqrt, store


@step
def symmetric_cell(size: int, i: int, j: int) -> int:
    """Return the row of the lane array that holds entry (i, j), and so also entry (j, i)."""
    if j <= i:
        return i * size + j
    return j * size + i


@step
def eliminate(gram: np.ndarray, start: int, size: int, leading: int, remainder: np.ndarray) -> None:
    """Partial the `leading` columns out of a matrix of cross-products, by Cholesky's method.

    The matrix begins at row `start` of `gram`, and its leading columns become those of its
    Cholesky factor. `remainder` receives the cross-products of the other columns' residuals,
    a matrix of side `size - leading`.
    """
    remainder_size = size - leading
    for j in range(size):
        pivot_row = start + j * size
        factored = j if j < leading else leading
        scale = broadcast(0.0)

        # Two rows at a time share the loads of the pivot row; an odd last row is done twice.
        for upper in range(j, size, 2):
            lower = upper + 1 if upper + 1 < size else upper
            upper_row = start + upper * size
            lower_row = start + lower * size

            upper_entry = load(gram, upper_row + j)
            lower_entry = load(gram, lower_row + j)
            for earlier in range(factored):
                factor = load(gram, pivot_row + earlier)
                upper_entry -= factor * load(gram, upper_row + earlier)
                lower_entry -= factor * load(gram, lower_row + earlier)

            if j < leading:
                if upper == j:
                    scale = 1.0 / sqrt(upper_entry)
                store(gram, upper_row + j, upper_entry * scale)
                store(gram, lower_row + j, lower_entry * scale)
            else:
                store(remainder, (upper - leading) * remainder_size + j - leading, upper_entry)
                store(remainder, (lower - leading) * remainder_size + j - leading, lower_entry)


def sweep_scratch(max_size: int) -> np.ndarray:
    """Return the `scratch` with which `sweep` can work on matrices of side up to `max_size`."""
    return lane_array(2 * max_size)


@step
def sweep(matrix: np.ndarray, size: int, pivot: int, scratch: np.ndarray) -> None:
    """Enter column `pivot` as a regressor for the last column.

    The last row then holds the coefficients of all columns entered so far, and ends with the
    residual sum of squares. Their diagonal entries are minus those of the inverse of X'X.
    """
    # `scratch` holds the pivot's column, and then the ratios of that column to the pivot.
    for i in range(size):
        store(scratch, i, load(matrix, symmetric_cell(size, i, pivot)))
    inverse = 1.0 / load(scratch, pivot)

    for i in range(size):
        ratio = load(scratch, i) * inverse
        for j in range(i + 1):
            cell = i * size + j
            store(matrix, cell, load(matrix, cell) - ratio * load(scratch, j))
        store(scratch, size + i, ratio)

    for i in range(size):
        store(matrix, symmetric_cell(size, i, pivot), load(scratch, size + i))
    store(matrix, pivot * size + pivot, 0.0 - inverse)
