"""The twins of the `statistics`, which read them off each draw's Cholesky factor.

Row i of a factor holds the coordinates of column i in an orthonormal basis, so sums of squares
explained by any of the columns follow from it. The last axis of every array is the draw.
"""

from __future__ import annotations

import numpy as np

from rsurf._core.cases import CASES
from rsurf._models.estimation.regression import Regression

from .statistics import WEAKEST_TX, ErrorRatios, Values


def order_for_test(regression: Regression) -> tuple[list[int], int]:
    """The columns with the tested ones last, ending in y's level; and how many those are."""
    tested = [*regression.tested_terms, *regression.x_levels, regression.y_level]
    untested = [column for column in range(regression.width) if column not in tested]
    return untested + tested, len(tested)


def _inverse_of(factors: np.ndarray) -> np.ndarray:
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


def bounds_statistics(factors: np.ndarray, df: np.ndarray, case: int, y_centre: float) -> Values:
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

    roots = _inverse_of(regressors)[:, tested_terms:-1]
    params = np.einsum("id,ijd->jd", dy, roots)
    squared_ratios = params**2 / np.einsum("ijd,ijd->jd", roots, roots) / variance
    statistics[WEAKEST_TX] = np.sqrt(squared_ratios.min(axis=0))
    return statistics


def error_ratios(
    statistic: ErrorRatios,
    factors: np.ndarray,
    df: np.ndarray,
    included: np.ndarray,
    to_fitted: np.ndarray,
) -> Values:
    """`factors` are of all columns and dy, and `included` says which of them each draw has.

    `to_fitted` maps their coefficients to those of the fitted regression.
    """
    fitted = statistic.fitted
    deviation = factors[-1, -1] / np.sqrt(df)
    dy = factors[-1, :-1]

    # A coefficient is its loadings times dy, and its standard error their length times `deviation`.
    loadings = to_fitted @ (_inverse_of(factors[:-1, :-1]) * included)
    params = np.einsum("id,ijd->jd", dy, loadings)

    levels = fitted.x_levels + fitted.tested_terms
    adjustment = params[fitted.y_level]
    long_run = -params[levels] / adjustment
    long_run_loadings = (
        loadings[:, levels] + long_run * loadings[:, [fitted.y_level]]
    ) / adjustment

    lengths = np.linalg.norm(np.hstack([long_run_loadings, loadings]), axis=0)
    return statistic.of(np.vstack([long_run, params]).T, (lengths * deviation).T)


def level_gain(criteria: np.ndarray, factors: np.ndarray, nobs: int) -> Values:
    """`criteria` are those without the levels and with them. Any `factors` are of y's and dy."""
    restricted, full = criteria
    gain = nobs * np.log(restricted / full)
    return {"gain": np.where(factors[-1, 0] > 0, -gain, gain) if len(factors) else gain}
