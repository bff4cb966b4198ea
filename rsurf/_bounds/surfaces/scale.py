"""A closed-form scale on which every statistic is close to normal, and larger is more extreme.

It is the signed root of the likelihood ratio of the F or t distribution with the design's
degrees of freedom. Stored coefficients are on this scale, so it is part of their format.
"""

from __future__ import annotations

import math
from typing import Any, NamedTuple

import numpy as np

from rsurf._core.cases import EQUALITY_STATS
from rsurf._core.design import Design

_ENDLESS_DF = 1e12
_TINY, _HUGE = 1e-150, 1e140


class Scale(NamedTuple):
    stat: str
    restrictions: int
    df: float

    @classmethod
    def of(cls, stat: str, design: Design) -> Scale:
        return cls(stat, design.restrictions(stat), min(design.df, _ENDLESS_DF))

    @property
    def _offset(self) -> float:
        """Centres the score of an exact F variable, to first order."""
        r, d = self.restrictions, self.df
        return (d - r) * math.sqrt(2 / (r * d * (r + d))) / 3

    def score(self, value: Any) -> Any:
        """Map a float or an array of statistics to the scale."""
        # numpy's functions take about a microsecond on a float, which a scalar look-up feels.
        xp: Any = math if isinstance(value, float) else np
        clip: Any = _clip if xp is math else np.clip
        if self.stat == "t":
            value = clip(value, -_HUGE, _HUGE)
            return xp.copysign(xp.sqrt(self.df * xp.log1p(value * value / self.df)), -value)
        if self.stat == "tx":
            ratio = clip(abs(value), _TINY, _HUGE) ** 2
        else:
            ratio = clip(value, _TINY, _HUGE) / (
                self.restrictions if self.stat in EQUALITY_STATS else 1
            )
        return self._signed_root(ratio, xp) + self._offset

    def _signed_root(self, ratio: Any, xp: Any) -> Any:
        r, excess = self.restrictions, ratio - 1
        deviance = (r + self.df) * xp.log1p(excess * (r / (r + self.df))) - r * xp.log(ratio)
        return xp.copysign(xp.sqrt(abs(deviance)), excess)

    def value(self, score: np.ndarray) -> np.ndarray:
        """Invert `score`."""
        r, d = self.restrictions, self.df
        values: np.ndarray
        if self.stat == "t":
            values = np.copysign(np.sqrt(d * np.expm1(score * score / d)), -score)
            return values
        root = score - self._offset
        # Newton's method in the log of the ratio, in which the root is close to a straight line.
        central_slope = math.sqrt(r * d / (2 * (r + d)))
        log_ratio = np.arcsinh(root / central_slope)
        for _ in range(100):
            ratio = np.exp(log_ratio)
            reached = self._signed_root(ratio, np)
            central = np.abs(reached) < 1e-6
            slope = r * d * (ratio - 1) / (2 * (d + r * ratio) * np.where(central, 1.0, reached))
            step = np.clip((root - reached) / np.where(central, central_slope, slope), -5, 5)
            log_ratio = log_ratio + step
            if not (np.abs(step) > 1e-9).any():
                break
        values = np.exp(log_ratio / 2 if self.stat == "tx" else log_ratio)
        return values * r if self.stat in EQUALITY_STATS else values


def _clip(value: float, least: float, most: float) -> float:
    return least if value < least else most if value > most else value
