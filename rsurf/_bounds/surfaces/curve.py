"""Both bounds' distribution of one statistic, as one monotone curve read in either direction."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from .scale import Scale
from .scores import EDGE_SCORE, interpolation

INNER_SCORES = np.linspace(-EDGE_SCORE, EDGE_SCORE, 125)
_OUTER = EDGE_SCORE + np.geomspace(0.06, 33, 24)  # out to a p-value near 1e-295
_KNOT_SCORES = np.concatenate([-_OUTER[::-1], INNER_SCORES, _OUTER])
# The log odds against exceeding each knot. Straight lines between knots invert exactly.
_LOG_ODDS = np.log([math.erfc(-z / 2**0.5) / math.erfc(z / 2**0.5) for z in _KNOT_SCORES.tolist()])
_INNER = slice(len(_OUTER), -len(_OUTER))
# From values at INNER_SCORES to values at all knots.
TO_KNOTS = interpolation(INNER_SCORES, _KNOT_SCORES)


class Curve:
    """`knots` is (bound, knot): the statistic on `scale` at each of the fixed normal scores."""

    __slots__ = ("knots", "scale")

    def __init__(self, scale: Scale, knots: np.ndarray) -> None:
        if not (knots[:, 1:] > knots[:, :-1]).all():
            # Noise can cross far quantiles. Sorting them never moves them further from the truth.
            knots = (np.sort(knots[:, _INNER]) + 1e-6 * INNER_SCORES) @ TO_KNOTS.T
        self.scale, self.knots = scale, knots

    def pvalues(self, value: Any) -> tuple[Any, Any]:
        score = self.scale.score(value)
        exp: Any = math.exp if isinstance(value, float) else np.exp
        return (
            1 / (1 + exp(np.interp(score, self.knots[0], _LOG_ODDS))),
            1 / (1 + exp(np.interp(score, self.knots[1], _LOG_ODDS))),
        )

    def scores(self, level: np.ndarray) -> np.ndarray:
        log_odds = np.log((1 - level) / level)
        return np.array([np.interp(log_odds, _LOG_ODDS, knots) for knots in self.knots])

    def critical_values(self, level: np.ndarray) -> np.ndarray:
        """Return (bound, *level.shape)."""
        return self.scale.value(self.scores(level))

    def value_errors(self, level: np.ndarray, score_errors: np.ndarray) -> np.ndarray:
        """Turn standard errors on the scale into those of the critical values."""
        scores = self.scores(level)
        errors: np.ndarray = np.abs(
            self.scale.value(scores + score_errors) - self.scale.value(scores - score_errors)
        )
        return errors / 2


def normal_score(level: np.ndarray) -> np.ndarray:
    scores: np.ndarray = np.interp(np.log((1 - level) / level), _LOG_ODDS, _KNOT_SCORES)
    return scores
