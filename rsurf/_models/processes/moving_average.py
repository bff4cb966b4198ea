"""The rival of a level relationship: no levels, but errors with a negative moving average.

Such errors undo part of each shock a period later, and so look like adjustment.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from rsurf._core.cases import CASES
from rsurf._models.search.level_gains import PENALTY, LevelGains
from rsurf._models.spec.columns import Column, Y, change

from .equations import Sample, least_squares, unit_scaled, without_moving_average
from .short_run import ShortRun

_THETAS = np.arange(-18, -5) / 20
# Keeps the cross-products of collinear columns positive definite.
_RIDGE = 1e-11
_MIN_DF = 3


class Rival(NamedTuple):
    short_run: ShortRun
    shortfall: float  # how far its criterion lies above that of the best model with all levels


def moving_average_rival(sample: Sample, gains: LevelGains) -> Rival:
    """It may have the last change of y, and that of one regressor or of all."""
    largest = gains.largest
    exogenous = np.vstack([sample.deterministic(range(CASES[largest.case].terms)), sample.fixed])
    required = sample.columns(exogenous, [change(part, 0) for part in largest.part_series])
    optional = [change(series, 1) for series, order in enumerate(largest.lags) if order > 1]

    stacked = np.vstack([sample.columns(required, optional), sample.target(Y)])
    columns, norms = unit_scaled(stacked)
    filtered = np.array([without_moving_average(columns, theta) for theta in (0.0, *_THETAS)])
    grams = filtered @ filtered.transpose(0, 2, 1) + _RIDGE * np.eye(len(columns))

    nobs = len(sample.rows)
    best = Rival(ShortRun([], 0.0), math.inf)
    to_beat = _criterion_with_levels(sample, gains, exogenous) - 2 * nobs * math.log(norms[-1])
    for terms in _choices(optional):
        if nobs - len(required) - len(terms) < _MIN_DF:
            continue
        chosen = [*range(len(required)), *(len(required) + optional.index(t) for t in terms), -1]
        criteria = _misfits(grams[:, chosen][:, :, chosen], nobs) + PENALTY * len(terms)
        if criteria.min() - to_beat < best.shortfall:
            short_run = ShortRun(terms, float(_THETAS[criteria.argmin()]))
            best = Rival(short_run, float(criteria.min() - to_beat))
    return best


def _choices(optional: list[Column]) -> list[list[Column]]:
    of_regressors = [term for term in optional if term.series != Y]
    choices = [(), *((term,) for term in optional), tuple(of_regressors), tuple(optional)]
    return [list(terms) for terms in dict.fromkeys(choices)]


def _misfits(grams: np.ndarray, nobs: int) -> np.ndarray:
    """By theta, from the restricted likelihood. The first of the `grams` is that for theta = 0."""
    log_pivots = 2 * np.log(np.linalg.cholesky(grams).diagonal(axis1=1, axis2=2))
    log_determinants = log_pivots[:, :-1].sum(axis=1)
    corrections = log_determinants[1:] - log_determinants[0] - np.log(1 - _THETAS**2)
    return np.asarray(nobs * log_pivots[1:, -1] + corrections)


def _criterion_with_levels(sample: Sample, gains: LevelGains, exogenous: np.ndarray) -> float:
    """That of the best model, on the rival's rows and with its count of short-run terms."""
    terms = gains.largest.with_lags(gains.full.lags).lagged
    columns = sample.columns(exogenous, terms)
    residuals = sample.target(Y) - least_squares(columns, sample.target(Y)).params @ columns
    lagged_changes = sum(term.is_change and term.lag > 0 for term in terms)
    squares = max(float(residuals @ residuals), np.finfo(float).tiny)
    return len(sample.rows) * math.log(squares) + PENALTY * lagged_changes
