"""Compare the best models with and without some levels, whichever model a user's search chose.

A criterion is nobs log(sum of squares), plus `PENALTY` for each short-run term.
"""

from __future__ import annotations

from collections.abc import Sequence
from enum import Enum
from typing import NamedTuple

from rsurf._models.estimation.least_squares import solve
from rsurf._models.estimation.regression import Regression
from rsurf._models.spec.lag_orders import OrderRange, Ranges

from .lag_search import least_criterion

PENALTY = 3.0


class Claim(Enum):
    """A level relationship needs both."""

    ADJUSTS = "y adjusts"
    REGRESSORS = "regressors matter"

    def levels(self, regression: Regression) -> list[int]:
        """The columns that have no effect if it is false."""
        return [regression.y_level] if self is Claim.ADJUSTS else regression.x_levels


def with_current_changes(ranges: Ranges) -> Ranges:
    """Close q = 0 to the search, where a level would stand in for a change. Given orders stay."""
    return tuple(
        OrderRange(min(max(each.lowest, 1), each.highest), each.highest) for each in ranges
    )


class Best(NamedTuple):
    criterion: float
    lags: tuple[int, ...]


class LevelGains:
    """`largest` has the highest of the `ranges`, and the rows on which all models are compared."""

    def __init__(self, largest: Regression, ranges: Ranges) -> None:
        self.largest = largest
        self.ranges = ranges
        self.full = self._best(without=[])
        self._restricted: dict[Claim, Best] = {}

    def without(self, claim: Claim) -> Best:
        if claim not in self._restricted:
            self._restricted[claim] = self._best(claim.levels(self.largest))
        return self._restricted[claim]

    def gain(self, claim: Claim) -> float:
        """What a claim's levels lower the criterion by. It is negative if y moves away."""
        gain = self.without(claim).criterion - self.full.criterion
        if claim is Claim.REGRESSORS:
            return gain
        best = self.largest.with_lags(self.full.lags)
        return -gain if solve(best.matrix()).params[best.y_level] > 0 else gain

    def _best(self, without: Sequence[int]) -> Best:
        return Best(*least_criterion(self.largest, self.ranges, PENALTY, without))
