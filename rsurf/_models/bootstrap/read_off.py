"""The statistics of the bounds test, from each draw's Cholesky factor.

Row i of a factor holds the coordinates of column i in an orthonormal basis, so sums of squares
explained by any of the columns follow from it. The last axis of every array is the draw.
"""

from __future__ import annotations

import numpy as np

from rsurf._core.cases import CASES
from rsurf._models.estimation.regression import Regression
from rsurf._models.estimation.statistics import WEAKEST_TX


def order_for_test(regression: Regression) -> tuple[list[int], int]:
    """The columns with the tested ones last, ending in y's level; and how many those are."""
    tested = [*regression.tested_terms, *regression.x_levels, regression.y_level]
    untested = [column for column in range(regression.width) if column not in tested]
    return untested + tested, len(tested)


def inverse_of(factors: np.ndarray) -> np.ndarray:
    """Invert lower triangular (row, column, draw) matrices, by forward substitution."""
    inverse = np.zeros_like(factors)
    for row in range(len(factors)):
        inverse[row, row] = 1.0
        inverse[row, :row] -= np.einsum("id,ijd->jd", factors[row, :row], inverse[:row, :row])
        inverse[row] /= factors[row, row]
    return inverse


def _dot(left: np.ndarray, right: np.ndarray) -> np.ndarray:
    return np.asarray(np.einsum("id,id->d", left, right))


def _explained_beyond(y_level: np.ndarray, dy: np.ndarray) -> np.ndarray:
    """The sum of squares that these coordinates explain, less what y's level alone does."""
    return np.asarray(_dot(dy, dy) - _dot(y_level, dy) ** 2 / _dot(y_level, y_level))


def least_squares_statistics(
    factors: np.ndarray, df: np.ndarray, case: int, y_centre: float
) -> dict[str, np.ndarray]:
    """`factors` are of the tested columns and dy, and `y_centre` was taken off y's level."""
    tested_terms = len(CASES[case].tested)
    regressors = factors[:-1, :-1]
    dy = factors[-1, :-1]
    y_level = regressors[-1]
    variance = factors[-1, -1] ** 2 / df
    parts = len(dy) - tested_terms - 1

    statistics = {"F": _dot(dy, dy) / len(dy) / variance, "t": dy[-1] / np.sqrt(variance)}
    if not parts:
        return statistics

    # Without an intercept in Fx's restricted model, y's level counts as the data have it.
    uncentred = y_level + y_centre * regressors[0] if 0 in CASES[case].tested else y_level
    statistics["Fx"] = _explained_beyond(uncentred, dy) / (parts + tested_terms) / variance
    if tested_terms:
        beyond_terms = slice(tested_terms, None)
        explained = _explained_beyond(y_level[beyond_terms], dy[beyond_terms])
        statistics["Fb"] = explained / parts / variance

    roots = inverse_of(regressors)[:, tested_terms:-1]
    params = np.einsum("id,ijd->jd", dy, roots)
    squared_ratios = params**2 / np.einsum("ijd,ijd->jd", roots, roots) / variance
    statistics[WEAKEST_TX] = np.sqrt(squared_ratios.min(axis=0))
    return statistics
