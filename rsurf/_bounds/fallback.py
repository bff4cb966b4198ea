"""Null distributions by simulation, for the designs that no surface covers."""

from __future__ import annotations

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from rsurf._core.design import Design

from .simulation.runner import check_work, core_seconds, draw_statistics
from .surfaces.curve import INNER_SCORES, TO_KNOTS, Curve
from .surfaces.scale import Scale
from .surfaces.scores import from_ranks, kept_ranks

# An answer aims at the first amount of work, and is refused beyond the second.
_TARGET_CORE_SECONDS = 10
_MAX_CORE_SECONDS = 200
_MIN_REPS = 5_000
_MAX_REPS = 400_000
# A model with held columns is simulated as a matter of course. So it gets less work, as long as
# that leaves the second number of draws, for which a p-value of 0.05 has an error of 0.001.
_HELD_CORE_SECONDS = 0.5
_WANTED_HELD_REPS = 50_000
# Fixed, so that the same question always gets the same answer.
_SEED = (2001, 2)


class SimulatedCurves(NamedTuple):
    reps: int
    curves: dict[str, Curve]  # by statistic


@lru_cache(maxsize=256)
def simulate_curves(design: Design, errors: str, reps: int | None = None) -> SimulatedCurves:
    """Estimate the distributions of all of a design's statistics, from one simulation."""
    reps = reps or _choose_reps(design, errors)
    advice = "use a smaller design, or rsurf.simulate with fewer reps"
    check_work(design, reps, errors, _MAX_CORE_SECONDS, advice)

    keys = [(stat, design.case) for stat in design.stats()]
    draws = draw_statistics(design, keys, errors, _SEED, reps)

    positions = kept_ranks(reps) - 1
    to_knots = (TO_KNOTS @ from_ranks(reps, INNER_SCORES)).T
    curves = {}
    for (stat, _), values in draws.items():
        scale = Scale.of(stat, design)
        order_statistics = np.sort(scale.score(values))[:, positions]
        curves[stat] = Curve(scale, order_statistics @ to_knots)
    return SimulatedCurves(reps, curves)


def _choose_reps(design: Design, errors: str) -> int:
    """Return the draws, in whole thousands, that take about the target's work."""
    draw_seconds = core_seconds(design, 1, errors)
    affordable = _TARGET_CORE_SECONDS / draw_seconds
    if design.held:
        affordable = min(affordable, max(_HELD_CORE_SECONDS / draw_seconds, _WANTED_HELD_REPS))
    reps = int(round(affordable, -3))
    return min(max(reps, _MIN_REPS), _MAX_REPS)
