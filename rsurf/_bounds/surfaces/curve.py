"""Both bounds' distribution of one statistic, as one monotone curve read in either direction."""

from __future__ import annotations

import math

import numpy as np

from .scale import Scale, Values
from .scores import EDGE_SCORE, interpolation

# A curve has its knots at these normal scores. The outer ones reach a p-value near 1e-295.
INNER_SCORES = np.linspace(-EDGE_SCORE, EDGE_SCORE, 125)
_OUTER_SCORES = EDGE_SCORE + np.geomspace(0.06, 33, 24)
_KNOT_SCORES = np.concatenate([-_OUTER_SCORES[::-1], INNER_SCORES, _OUTER_SCORES])
_INNER_KNOTS = slice(len(_OUTER_SCORES), -len(_OUTER_SCORES))

# From values at INNER_SCORES to values at all knots.
TO_KNOTS = interpolation(INNER_SCORES, _KNOT_SCORES)

# A slope that keeps tied knots apart.
_MIN_SLOPE = 1e-6


def _odds_against_exceeding(score: float) -> float:
    return math.erfc(-score / 2**0.5) / math.erfc(score / 2**0.5)


# A curve is straight between knots in these log odds, so that its two directions invert exactly.
KNOT_LOG_ODDS = np.log([_odds_against_exceeding(score) for score in _KNOT_SCORES.tolist()])


class Curve:
    """One statistic's null distribution under both bounds.

    `knots` is (bound, knot): the statistic on `scale` at each of the fixed normal scores.
    """

    __slots__ = ("knots", "scale")

    def __init__(self, scale: Scale, knots: np.ndarray) -> None:
        is_increasing = (knots[:, 1:] > knots[:, :-1]).all()
        self.scale = scale
        self.knots = knots if is_increasing else rearrange(knots)

    def pvalues(self, value: Values) -> tuple[Values, Values]:
        """Return the p-values of a float or an array under I(0) and under I(1)."""
        score = self.scale.score(value)
        log_odds_i0 = np.interp(score, self.knots[0], KNOT_LOG_ODDS)
        log_odds_i1 = np.interp(score, self.knots[1], KNOT_LOG_ODDS)

        if isinstance(value, float):
            return 1 / (1 + math.exp(log_odds_i0)), 1 / (1 + math.exp(log_odds_i1))
        return 1 / (1 + np.exp(log_odds_i0)), 1 / (1 + np.exp(log_odds_i1))

    def scores(self, level: np.ndarray) -> np.ndarray:
        """Return the critical values on the scale, as (bound, *level.shape)."""
        log_odds = log_odds_of(level)
        return np.array([np.interp(log_odds, KNOT_LOG_ODDS, knots) for knots in self.knots])

    def critical_values(self, level: np.ndarray) -> np.ndarray:
        """Return the critical values, as (bound, *level.shape)."""
        return self.scale.value(self.scores(level))

    def value_errors(self, level: np.ndarray, score_errors: np.ndarray) -> np.ndarray:
        """Turn standard errors on the scale into those of the critical values."""
        scores = self.scores(level)
        above = self.scale.value(scores + score_errors)
        below = self.scale.value(scores - score_errors)
        return np.abs(above - below) / 2


def rearrange(knots: np.ndarray) -> np.ndarray:
    """Sort quantiles that noise has crossed, which never moves them further from the truth."""
    inner_knots = np.sort(knots[..., _INNER_KNOTS]) + _MIN_SLOPE * INNER_SCORES
    return inner_knots @ TO_KNOTS.T


def log_odds_of(level: np.ndarray) -> np.ndarray:
    return np.log((1 - level) / level)


def normal_score(level: np.ndarray) -> np.ndarray:
    """Return the z for which P(Z > z) is `level`, closely and without scipy."""
    return np.interp(log_odds_of(level), KNOT_LOG_ODDS, _KNOT_SCORES)
