"""What a test's draws leave behind: their models and statistics, gathered batch by batch."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from functools import partial
from typing import NamedTuple

import numpy as np

from .losses import Losses


class NullDraws(NamedTuple):
    """The usable draws, in order."""

    models: np.ndarray  # the number of the one that each draw's search chose
    choices: np.ndarray  # of its search for a break or a frequency
    statistics: dict[str, np.ndarray]
    losses: Losses
    is_damped: bool


def only_finite(draws: NullDraws) -> NullDraws:
    """A draw without one of its statistics counts as singular."""
    is_finite = np.isfinite(list(draws.statistics.values())).all(axis=0)
    lacking = Losses(singular=int(np.count_nonzero(~is_finite)))
    return draws._replace(
        models=draws.models[is_finite],
        choices=draws.choices[is_finite],
        statistics={name: values[is_finite] for name, values in draws.statistics.items()},
        losses=draws.losses.plus(lacking),
    )


def gathered(batches: Iterable[NullDraws], reps: int) -> NullDraws:
    models = np.empty(reps, np.int32)
    choices = np.empty(reps, np.int32)
    statistics: dict[str, np.ndarray] = defaultdict(partial(np.empty, reps))
    losses = Losses()
    usable = 0
    for batch in batches:
        places = slice(usable, usable + len(batch.models))
        models[places] = batch.models
        choices[places] = batch.choices
        for name, values in batch.statistics.items():
            statistics[name][places] = values
        losses = losses.plus(batch.losses)
        usable = places.stop

    losses.check(reps)
    kept = {name: values[:usable] for name, values in statistics.items()}
    return NullDraws(models[:usable], choices[:usable], kept, losses, batch.is_damped)
