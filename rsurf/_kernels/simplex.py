"""Exact quantile regression by the simplex method.

Each fit starts from the last one's vertex, across quantiles and across added columns.
`tableau` holds the method's state, and `pivots` its steps.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from .jit import kernel
from .pivots import optimise
from .tableau import Tableau, add_column, load_sample, new_tableau, read_vertex


class Solutions(NamedTuple):
    """Quantile regressions, in terms of each sample's QR decomposition."""

    factors: np.ndarray  # (sample, column, column): R
    coordinates: np.ndarray  # (sample, model, quantile, column): R times the coefficients
    residuals: np.ndarray  # (sample, model, quantile, row): the non-basic rows', then filler


@kernel
def _solve_all(
    data: np.ndarray,
    sizes: np.ndarray,
    taus: np.ndarray,
    tableau: Tableau,
    factors: np.ndarray,
    coordinates: np.ndarray,
    residuals: np.ndarray,
) -> None:
    """Fill the last three arrays, which are those of `Solutions` with y's column in `factors`."""
    last_quantile = len(taus) - 1
    for sample in range(len(data)):
        factor = factors[sample]
        unit = load_sample(tableau, data[sample], factor, sizes[0])

        size = 0
        for model in range(len(sizes)):
            for column in range(size, sizes[model]):
                add_column(tableau, column)
            size = sizes[model]

            for turn in range(len(taus)):
                # Going up the quantiles and then down again keeps each start near its optimum.
                quantile = last_quantile - turn if model % 2 else turn
                solution = coordinates[sample, model, quantile]
                if not optimise(tableau, size, taus[quantile]):
                    solution[0] = math.nan
                read_vertex(
                    tableau, size, factor, unit, solution, residuals[sample, model, quantile]
                )


def fit_quantiles(data: np.ndarray, sizes: list[int], taus: tuple[float, ...]) -> Solutions:
    """Regress the last column on the first `size` columns, for each of `sizes` and `taus`.

    `data` is (sample, column, row) and has full rank; `sizes` ascend. A fit that does not reach
    its optimum has NaN as its first coordinate.
    """
    data = np.ascontiguousarray(data, dtype=float)
    samples, columns, nobs = data.shape
    width = columns - 1

    tableau = new_tableau(width, nobs)
    factors = np.zeros((samples, columns, columns))
    coordinates = np.zeros((samples, len(sizes), len(taus), width))
    residuals = np.empty((samples, len(sizes), len(taus), nobs))
    _solve_all(data, np.array(sizes), np.array(taus), tableau, factors, coordinates, residuals)
    return Solutions(factors[:, :width, :width], coordinates, residuals)
