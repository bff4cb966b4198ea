"""The two steps of Cho, Greenwood-Nimmo and Shin (2020). Leading axes of y are samples."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from rsurf._core.cases import CASES
from rsurf._models.estimation.coefficients import Coefficients, transposed, weighted_sum
from rsurf._models.estimation.least_squares import Solution, solve
from rsurf._models.estimation.observations import Observations
from rsurf._models.estimation.regression import Regression

# Row i holds (t - 1)^i in powers of t.
_LAGGED_POWERS = np.array([[1.0, 0, 0], [-1, 1, 0], [1, -2, 1]])


class SecondStep(NamedTuple):
    columns: np.ndarray  # deterministic terms, the lagged error, short-run terms, dy
    solution: Solution
    to_one_step: np.ndarray  # maps its coefficients to those of the `Regression`

    @property
    def df(self) -> int:
        *_, columns, rows = self.columns.shape
        return int(rows - (columns - 1))


def is_transformed(regression: Regression) -> bool:
    """Several partial sums share one trend, which must then be estimated on its own (TOLS)."""
    return len(regression.data.splits) > 1 or CASES[regression.case].terms > 1


def relation_terms(regression: Regression) -> int:
    """How many of 1, t and t² the first step has."""
    terms = CASES[regression.case].terms
    return max(terms, 2) if is_transformed(regression) else terms


def relation_columns(regression: Regression) -> np.ndarray:
    """The first step's regressors: the parts, then its deterministic terms."""
    trends = [regression.trend**power for power in range(relation_terms(regression))]
    return np.vstack([regression.data.part_levels, *trends])


def first_step(regression: Regression, y: np.ndarray, bandwidth: int | None) -> Coefficients:
    """Regress y on the levels, over every row but the first.

    With no `bandwidth` this is plain least squares, which has no usable standard errors.
    Breaks and Fourier terms shift the relation, so they enter too. Their coefficients are not
    returned, since the second step estimates them again.
    """
    relation = relation_columns(regression)
    shifts = regression.data.terms._replace(seasonal=0, impulses=())
    exog = np.vstack([relation, shifts.columns(regression.data.periods)])
    exog = np.broadcast_to(exog, (*y.shape[:-1], *exog.shape))
    columns = np.concatenate([exog, y[..., None, :]], axis=-2)[..., 1:]
    static = solve(columns)
    if bandwidth is None:
        return Coefficients(static.params, np.full(static.root.shape, np.nan)).first(len(relation))
    return _fully_modified(regression, columns, static, bandwidth).first(len(relation))


def second_step(observations: Observations, relation: np.ndarray) -> SecondStep:
    """Regress dy on the short-run terms and the lagged error from the first step's `relation`."""
    regression = observations.regression
    slopes, trend_params = np.split(relation, [len(regression.x_levels)], axis=-1)
    terms = relation_terms(regression)
    error = regression.y_level
    kept = [column for column in range(regression.width) if column not in regression.x_levels]

    # The lagged error combines the one-step regression's levels with trends dated t - 1.
    one_step = observations.matrix
    lagged_trend = regression.trend[regression.rows] - 1
    lagged_powers = np.array([lagged_trend**power for power in range(terms)])
    columns = one_step[..., [*kept, -1], :]
    columns[..., error, :] -= weighted_sum(slopes, one_step[..., regression.x_levels, :])
    columns[..., error, :] -= trend_params @ lagged_powers

    deterministic = len(regression.powers)
    to_one_step = np.zeros((*one_step.shape[:-2], regression.width, len(kept)))
    to_one_step[..., kept, range(len(kept))] = 1
    to_one_step[..., regression.x_levels, error] = -slopes
    to_one_step[..., :deterministic, error] = -trend_params @ _LAGGED_POWERS[:terms, :deterministic]
    return SecondStep(columns, solve(columns), to_one_step)


def _stochastic_trends(regression: Regression, columns: int) -> tuple[np.ndarray, np.ndarray]:
    """The changes that drive the regressors, and how each first-step column loads on them.

    With one split and no trend, the sum of rises is dominated by its drift and counts as
    deterministic.
    """
    data = regression.data
    detrended_splits = data.splits if is_transformed(regression) else []
    changes = [data.changes(regressor)[1:] for regressor in range(len(data.x))]
    loadings = np.zeros((columns, len(data.x) + len(detrended_splits)))

    for position, part in enumerate(data.parts):
        if math.isinf(part.lower):  # a whole regressor, or its falls
            loadings[position, part.regressor] = 1

    time = np.arange(len(data.y))
    for split in detrended_splits:
        rising, falling = (series - 1 for series in data.series_of(split.regressor))
        rises = data.part_levels[rising]
        drift = rises @ time / (time @ time)
        loadings[rising, len(changes)] = 1
        loadings[falling, len(changes)] = -1
        changes.append(np.diff(rises) - drift)
    return np.array(changes), loadings


def _long_run_covariances(series: np.ndarray, bandwidth: int) -> tuple[np.ndarray, np.ndarray]:
    """Newey and West's long-run covariance of (..., series, row), and the one-sided sum."""
    rows = series.shape[-1]
    one_sided = series @ transposed(series) / rows
    two_sided = one_sided
    for lag in range(1, min(bandwidth, rows - 1) + 1):
        autocovariance = series[..., :-lag] @ transposed(series[..., lag:]) / rows
        weight = 1 - lag / (bandwidth + 1)
        one_sided = one_sided + autocovariance
        two_sided = two_sided + weight * (autocovariance + transposed(autocovariance))
    return two_sided, one_sided


def _fully_modified(
    regression: Regression, columns: np.ndarray, static: Solution, bandwidth: int
) -> Coefficients:
    """Apply Phillips and Hansen's corrections to the `static` regression."""
    changes, loadings = _stochastic_trends(regression, static.params.shape[-1])
    changes = np.broadcast_to(changes, (*static.residuals.shape[:-1], *changes.shape))
    # The covariances below have the changes first, and the residual last.
    joint = np.concatenate([changes, static.residuals[..., None, :]], axis=-2)
    long_run, one_sided = _long_run_covariances(joint, bandwidth)

    # The long-run regression of the residual on the changes, solved free of their units.
    deviations = np.sqrt(np.diagonal(long_run, axis1=-2, axis2=-1))[..., :-1, None]
    correlation = long_run[..., :-1, :-1] / deviations / transposed(deviations)
    slopes = np.linalg.solve(correlation, long_run[..., :-1, -1:] / deviations) / deviations
    variance = long_run[..., -1:, -1:] - long_run[..., -1:, :-1] @ slopes

    endogeneity = columns[..., :-1, :] @ (transposed(changes) @ slopes)
    serial_bias = one_sided[..., :-1, -1:] - one_sided[..., :-1, :-1] @ slopes
    correction = endogeneity + joint.shape[-1] * loadings @ serial_bias
    shift = static.root @ (transposed(static.root) @ correction)
    cov = variance * static.root @ transposed(static.root)
    return Coefficients(static.params - shift[..., 0], cov)
