"""Choose the short-run dynamics of dy with which the data are regenerated.

Too few terms leave the test rejecting true nulls, and needless ones cost it power. The criterion
is like AIC, with two additions. Lags that all regressors share come cheaper than one regressor's,
since picking among regressors is itself a search. And a moving-average error may stand in for
dy's own lags, which approximate one poorly.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from rsurf._models.spec.columns import Column, Y, change

from .equations import Sample, unit_scaled, without_moving_average

# Penalties on nobs log(sum of squares).
_OWN_LAG_PENALTY = 4.0
_REGRESSOR_LAG_PENALTY = 2.4
_CHOICE_PENALTY = 4.0  # times the log of the number of ways to pick the regressors with a lag
_MOVING_AVERAGE_PENALTY = 6.0

# Near -1 a moving average undoes the differencing, and the null would mimic a strong relationship.
_THETAS = np.arange(-12, 19) / 20
_NO_THETA = int(np.abs(_THETAS).argmin())
# Keeps the cross-products of collinear columns positive definite.
_RIDGE = 1e-11
_MIN_DF = 3

# How many lagged changes each series has in the equation: y, and then the parts.
Counts = tuple[int, ...]


class ShortRun(NamedTuple):
    lagged_changes: list[Column]
    theta: float


def choose_short_run(sample: Sample, required: np.ndarray, lags: Sequence[int]) -> ShortRun:
    """`required` holds the columns of every candidate, and `lags` the highest orders allowed."""
    candidates = _Candidates(sample, required, lags)
    autoregressive = _improved(candidates, min(candidates.balanced(), key=candidates.criterion))
    best = ShortRun(candidates.terms(autoregressive), theta=0.0)
    least = candidates.criterion(autoregressive)

    _, *regressor_counts = autoregressive
    for counts in dict.fromkeys([(0,) * len(lags), (0, *regressor_counts)]):
        criteria = candidates.moving_average_criteria(counts)
        if criteria.min() < least:
            best = ShortRun(candidates.terms(counts), theta=float(_THETAS[criteria.argmin()]))
            least = criteria.min()
    return best


class _Candidates:
    def __init__(self, sample: Sample, required: np.ndarray, lags: Sequence[int]) -> None:
        self.max_counts = tuple(max(order - 1, 0) for order in lags)
        self._nobs = len(sample.rows)
        self._required = len(required)
        terms = self.terms(self.max_counts)
        self._positions = {term: len(required) + place for place, term in enumerate(terms)}

        columns, _ = unit_scaled(np.vstack([sample.columns(required, terms), sample.target(Y)]))
        filtered = (without_moving_average(columns, theta) for theta in _THETAS)
        self._grams = np.array([each @ each.T for each in filtered])
        self._grams += _RIDGE * np.eye(len(columns))
        self._criteria: dict[Counts, float] = {}

    @staticmethod
    def terms(counts: Counts) -> list[Column]:
        return [
            change(series, lag)
            for series, count in enumerate(counts)
            for lag in range(1, count + 1)
        ]

    def balanced(self) -> list[Counts]:
        """The candidates in which all regressors have the same lags, as far as they may."""
        max_own, *max_by_part = self.max_counts
        return [
            (own, *(min(shared, highest) for highest in max_by_part))
            for own in range(max_own + 1)
            for shared in range(max(max_by_part, default=0) + 1)
        ]

    def criterion(self, counts: Counts) -> float:
        if counts not in self._criteria:
            log_squares = self._log_pivots(self._grams[_NO_THETA], counts)[-1]
            self._criteria[counts] = self._nobs * log_squares + self._penalty(counts)
        return self._criteria[counts]

    def moving_average_criteria(self, counts: Counts) -> np.ndarray:
        """By theta. The restricted likelihood piles up less at -1 than the plain one."""
        log_pivots = self._log_pivots(self._grams, counts)
        log_determinants = log_pivots[:, :-1].sum(axis=1) - np.log(1 - _THETAS**2)
        misfit = self._nobs * log_pivots[:, -1] + log_determinants - log_determinants[_NO_THETA]
        return np.asarray(misfit + self._penalty(counts) + _MOVING_AVERAGE_PENALTY)

    def _log_pivots(self, grams: np.ndarray, counts: Counts) -> np.ndarray:
        """The log of each column's sum of squares net of the earlier ones; dy comes last."""
        positions = [self._positions[term] for term in self.terms(counts)]
        chosen = [*range(self._required), *positions, -1]
        factors = np.linalg.cholesky(grams.take(chosen, axis=-1).take(chosen, axis=-2))
        return np.asarray(2 * np.log(factors.diagonal(axis1=-2, axis2=-1)))

    def _penalty(self, counts: Counts) -> float:
        if sum(counts) and self._nobs - self._required - sum(counts) < _MIN_DF:
            return math.inf
        own, *by_part = counts
        penalty = _OWN_LAG_PENALTY * own + _REGRESSOR_LAG_PENALTY * sum(by_part)
        for lag in range(1, max(by_part, default=0) + 1):
            may_have_it = sum(highest >= lag for highest in self.max_counts[1:])
            have_it = sum(count >= lag for count in by_part)
            penalty += _CHOICE_PENALTY * math.log(math.comb(may_have_it, have_it))
        return penalty


def _improved(candidates: _Candidates, counts: Counts) -> Counts:
    """Change one series' lags at a time, for as long as that lowers the criterion."""
    while True:
        neighbours = [
            (*counts[:series], count, *counts[series + 1 :])
            for series, highest in enumerate(candidates.max_counts)
            for count in range(highest + 1)
        ]
        best = min([counts, *neighbours], key=candidates.criterion)
        if best == counts:
            return counts
        counts = best
