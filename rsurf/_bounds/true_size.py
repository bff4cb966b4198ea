"""Compare looked-up critical values with a fresh simulation."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from scipy import special

from rsurf._bounds.surfaces.store import BOUNDS
from rsurf._core.errors import InputError
from rsurf._core.levels import as_levels

from .draws import checked_draws
from .nulls import Null

# The chance that a sound set of surfaces fails a whole verification.
FALSE_ALARM = 0.001


class Comparison(NamedTuple):
    stat: str
    level: float
    bound: str
    surface: float
    simulated: float
    lower: float
    upper: float
    size: float
    ok: bool


def consistent(rejections: Any, reps: Any, level: Any, allowance: Any, risk: float) -> np.ndarray:
    """Could a size whose normal score is within `allowance` of the level's give this count?"""
    score = special.ndtri(level)
    few = special.betainc(
        reps - rejections + 1e-12, rejections + 1, special.ndtr(allowance - score)
    )
    many = special.betainc(
        rejections + 1e-12, reps - rejections + 1, special.ndtr(score + allowance)
    )
    agrees: np.ndarray = np.minimum(few, many) > risk / 2
    return agrees


def compare(
    nulls: dict[str, Null], level: Any, reps: int, seed: int, errors: str, workers: int | None
) -> list[Comparison]:
    """Simulate each distinct design of `nulls` once, as the user gave it, and test every
    level and bound.
    """
    levels = as_levels(level).ravel()
    if not len(levels) or np.isnan(levels).any():
        raise InputError("level must hold at least one fraction, and no NaN")
    draws = {}
    for design in dict.fromkeys(null.design for null in nulls.values()):
        keys = list(
            dict.fromkeys(
                (null.stat, design.case) for null in nulls.values() if null.design == design
            )
        )
        draws[design] = checked_draws(design, keys, errors, seed, reps, workers)
    # An order statistic's rank is binomial, which gives an interval free of any distribution.
    ranks = reps * (1 - levels) + np.outer([0, -1.96, 1.96], np.sqrt(reps * levels * (1 - levels)))
    ranks = np.clip(np.rint(ranks), 0, reps - 1).astype(int)
    risk, rows = FALSE_ALARM / (2 * len(levels) * len(nulls)), []
    for name, null in nulls.items():
        sign = -1 if null.stat == "t" else 1
        ordered = np.sort(sign * draws[null.design][null.stat, null.design.case])
        critical = null.curve.critical_values(levels)
        rejections = reps - np.array(
            [np.searchsorted(ordered[bound], sign * critical[bound], "right") for bound in (0, 1)]
        )
        agrees = consistent(rejections, reps, levels, null.allowance(levels), risk) & ~np.isnan(
            ordered[:, -1:]
        )
        for at, bound in np.ndindex(len(levels), 2):
            simulated, *interval = (sign * ordered[bound, ranks[:, at]]).tolist()
            rows.append(
                Comparison(
                    name,
                    float(levels[at]),
                    BOUNDS[bound],
                    float(critical[bound, at]),
                    simulated,
                    min(interval),
                    max(interval),
                    float(rejections[bound, at] / reps),
                    bool(agrees[bound, at]),
                )
            )
    return rows
