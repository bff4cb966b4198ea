"""Compare looked-up critical values with a fresh simulation."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Mapping
from typing import NamedTuple

import numpy as np
from scipy import special

from rsurf._core.design import Design
from rsurf._core.errors import InputError
from rsurf._core.levels import as_levels

from .draws import checked_draws
from .nulls import Null
from .surfaces.store import BOUNDS

# The chance that a sound set of surfaces fails a whole verification.
FALSE_ALARM = 0.001

# The normal quantile of a two-sided 95% interval.
_Z_95 = 1.96
# Keeps a beta distribution's parameter positive when no draw rejects, or all do.
_TINY_COUNT = 1e-12


class Comparison(NamedTuple):
    """One critical value beside its simulated twin. The fields are a verification's columns."""

    stat: str
    level: float
    bound: str
    surface: float
    simulated: float
    lower: float
    upper: float
    size: float
    ok: bool


def consistent(
    rejections: np.integer | np.ndarray,
    reps: int | np.ndarray,
    level: float | np.ndarray,
    allowance: float | np.ndarray,
    risk: float,
) -> np.ndarray:
    """Could a size whose normal score is within `allowance` of the level's give this count?

    It is a two-sided binomial test, which wrongly says no with a chance of at most `risk`.
    """
    score = special.ndtri(level)
    max_size = special.ndtr(score + allowance)
    max_acceptance = special.ndtr(allowance - score)
    acceptances = reps - rejections

    chance_of_so_many = special.betainc(rejections + _TINY_COUNT, acceptances + 1, max_size)
    chance_of_so_few = special.betainc(acceptances + _TINY_COUNT, rejections + 1, max_acceptance)
    return np.minimum(chance_of_so_few, chance_of_so_many) > risk / 2


def compare(
    nulls: Mapping[str, Null],
    level: object,
    reps: int,
    seed: int,
    errors: str,
    workers: int | None,
) -> list[Comparison]:
    """Test each named null at every level and bound.

    A design is simulated as the user gave it, not as the equivalent one that was looked up.
    """
    levels = as_levels(level).ravel()
    if levels.size == 0 or np.isnan(levels).any():
        raise InputError("level must hold at least one fraction, and no NaN")

    draws = {}
    for design, stats in _stats_by_design(nulls.values()).items():
        keys = [(stat, design.case) for stat in stats]
        draws[design] = checked_draws(design, keys, errors, seed, reps, workers)

    risk = FALSE_ALARM / (len(BOUNDS) * len(levels) * len(nulls))
    comparisons: list[Comparison] = []
    for name, null in nulls.items():
        null_draws = draws[null.design][null.stat, null.design.case]
        comparisons.extend(_compare_null(name, null, null_draws, levels, risk))
    return comparisons


def _stats_by_design(nulls: Collection[Null]) -> dict[Design, set[str]]:
    """Group the statistics that one simulation can serve."""
    stats: dict[Design, set[str]] = {}
    for null in nulls:
        stats.setdefault(null.design, set()).add(null.stat)
    return stats


def _compare_null(
    name: str, null: Null, draws: np.ndarray, levels: np.ndarray, risk: float
) -> Iterator[Comparison]:
    """Yield the comparisons of one null, whose `draws` are (bound, replication)."""
    # With t's sign turned, every statistic rejects when it is large.
    sign = -1 if null.stat == "t" else 1
    ascending_draws = np.sort(sign * draws)
    critical_values = null.critical_values(levels)
    allowances = null.allowance(levels)

    for column, level in enumerate(levels):
        for row, bound in enumerate(BOUNDS):
            ascending = ascending_draws[row]
            critical_value = critical_values[row, column]

            reps = len(ascending)
            rejections = reps - np.searchsorted(ascending, sign * critical_value, side="right")
            is_consistent = consistent(rejections, reps, level, allowances[column], risk)
            has_nan = np.isnan(ascending[-1])  # NaN sorts last

            simulated, *interval = sign * ascending[_quantile_positions(level, reps)]
            yield Comparison(
                stat=name,
                level=float(level),
                bound=bound,
                surface=float(critical_value),
                simulated=float(simulated),
                lower=float(min(interval)),
                upper=float(max(interval)),
                size=float(rejections / reps),
                ok=bool(is_consistent and not has_nan),
            )


def _quantile_positions(level: float, reps: int) -> np.ndarray:
    """Where sorted draws hold the critical value, and then the two ends of its 95% interval.

    An order statistic's rank is binomial, which gives an interval free of any distribution.
    """
    centre = reps * (1 - level)
    margin = _Z_95 * np.sqrt(reps * level * (1 - level))
    positions = np.rint([centre, centre - margin, centre + margin])
    return np.clip(positions, 0, reps - 1).astype(int)
