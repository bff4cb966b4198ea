"""A closed-form scale on which every statistic is close to normal, and larger is more extreme.

It is the signed root of the likelihood ratio of the F or t distribution with the design's
degrees of freedom. Stored coefficients are on this scale, so it is part of their format.
"""

from __future__ import annotations

import math
from types import ModuleType
from typing import NamedTuple, TypeVar

import numpy as np

from rsurf._bounds.families.elementwise import minimum
from rsurf._core.cases import EQUALITY_STATS
from rsurf._core.design import Design

# One float, or an array of them.
Values = TypeVar("Values", float, np.ndarray)

# Stands for the infinite degrees of freedom of the limit.
_MAX_DF = 1e12
# Between these, a statistic's square and its logarithm are finite.
_TINY = 1e-150
_HUGE = 1e140

_MAX_NEWTON_STEPS = 100
_MAX_STEP_SIZE = 5
_STEP_TOLERANCE = 1e-9
# Nearer to a root of zero than this, the formula for its slope is 0 / 0.
_CENTRE_WIDTH = 1e-6


class Scale(NamedTuple):
    """The scale of one statistic.

    Every statistic but t is first put as an F ratio, with `restrictions` and `df` degrees of
    freedom. `df` may be an array, with an entry for each value.
    """

    stat: str
    restrictions: int
    df: float

    @classmethod
    def of(cls, stat: str, design: Design) -> Scale:
        return cls(stat, design.restrictions(stat), minimum(design.df, _MAX_DF))

    def score(self, value: Values) -> Values:
        """Map a float or an array of statistics to the scale."""
        # numpy's functions take about a microsecond on a float, which a scalar look-up feels.
        library: ModuleType = math if isinstance(value, float) else np

        if self.stat == "t":
            value = _clip(value, -_HUGE, _HUGE)
            deviance = self.df * library.log1p(value * value / self.df)
            return library.copysign(library.sqrt(deviance), -value)

        if self.stat == "tx":
            ratio = _clip(abs(value), _TINY, _HUGE) ** 2
        elif self.stat in EQUALITY_STATS:
            ratio = _clip(value, _TINY, _HUGE) / self.restrictions
        else:
            ratio = _clip(value, _TINY, _HUGE)
        return self._signed_root(ratio, library) + self._offset()

    def value(self, score: np.ndarray) -> np.ndarray:
        """Invert `score`."""
        if self.stat == "t":
            squared = self.df * np.expm1(score * score / self.df)
            return np.copysign(np.sqrt(squared), -score)

        log_ratio = self._solve_log_ratio(score - self._offset())
        if self.stat == "tx":
            return np.exp(log_ratio / 2)
        if self.stat in EQUALITY_STATS:
            return np.exp(log_ratio) * self.restrictions
        return np.exp(log_ratio)

    def _offset(self) -> float:
        """What centres the score of an exact F variable, to first order."""
        r = self.restrictions
        df = self.df
        return (df - r) * (2 / (r * df * (r + df))) ** 0.5 / 3

    def _signed_root(self, ratio: Values, library: ModuleType) -> Values:
        r = self.restrictions
        total_df = r + self.df
        excess = ratio - 1
        deviance = total_df * library.log1p(excess * (r / total_df)) - r * library.log(ratio)
        return library.copysign(library.sqrt(abs(deviance)), excess)

    def _solve_log_ratio(self, target: np.ndarray) -> np.ndarray:
        """Invert `_signed_root` by Newton's method.

        It works in the log of the ratio, in which the root is close to a straight line.
        """
        r = self.restrictions
        df = self.df
        central_slope = (r * df / (2 * (r + df))) ** 0.5

        log_ratio = np.arcsinh(target / central_slope)
        for _ in range(_MAX_NEWTON_STEPS):
            ratio = np.exp(log_ratio)
            root = self._signed_root(ratio, np)

            is_central = np.abs(root) < _CENTRE_WIDTH
            divisor = np.where(is_central, 1.0, root)
            slope = r * df * (ratio - 1) / (2 * (df + r * ratio) * divisor)
            slope = np.where(is_central, central_slope, slope)

            step = np.clip((target - root) / slope, -_MAX_STEP_SIZE, _MAX_STEP_SIZE)
            log_ratio = log_ratio + step
            if not (np.abs(step) > _STEP_TOLERANCE).any():
                break
        return log_ratio


def _clip(value: Values, low: float, high: float) -> Values:
    """Do as `numpy.clip` does, but quickly for a float."""
    if not isinstance(value, float):
        return np.clip(value, low, high)
    if value < low:
        return low
    if value > high:
        return high
    return value
