"""Repeat the user's whole procedure on data that are regenerated under the null."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable
from functools import partial
from typing import NamedTuple

import numpy as np

from .engine import Batch, Engine
from .losses import Losses
from .null_process import null_process
from .procedure import Procedure
from .process import Variables
from .read_off import least_squares_statistics, request_for_test

# An estimator's statistics for a batch of regenerated series, with NaN where it has none.
Refit = Callable[[Procedure, Batch], dict[str, np.ndarray]]


class QuantileRefit(NamedTuple):
    """What a quantile model brings to the bootstrap."""

    quantile: float
    statistics: Refit


class NullDraws(NamedTuple):
    """The usable draws, in order."""

    models: np.ndarray  # the number of the one that each draw's search chose
    choices: np.ndarray  # of its search for a break or a frequency
    statistics: dict[str, np.ndarray]
    losses: Losses
    is_damped: bool


def draw_under_null(
    procedure: Procedure, reps: int, seed: int, workers: int | None, refit: QuantileRefit | None
) -> NullDraws:
    variables = Variables(procedure.fitted.data)
    process = null_process(procedure, variables, refit.quantile if refit else None)
    request = request_for_test(procedure.largest, wants_levels=refit is not None)
    engine = Engine(procedure, variables, request)

    def summarise(batch: Batch) -> NullDraws:
        if refit:
            statistics = refit.statistics(procedure, batch)
        else:
            df = procedure.degrees_of_freedom(batch.models)
            y_centre = engine.centres[procedure.largest.y_level]
            statistics = least_squares_statistics(
                batch.factors, df, procedure.fitted.case, y_centre
            )
        draws = NullDraws(batch.models, batch.choices, statistics, batch.losses, process.is_damped)
        return _finite(draws)

    return _gathered(engine.run(process, summarise, reps, seed, workers), reps)


def _finite(draws: NullDraws) -> NullDraws:
    """A draw without one of its statistics counts as singular."""
    is_finite = np.isfinite(list(draws.statistics.values())).all(axis=0)
    lacking = Losses(singular=int(np.count_nonzero(~is_finite)))
    return draws._replace(
        models=draws.models[is_finite],
        choices=draws.choices[is_finite],
        statistics={name: values[is_finite] for name, values in draws.statistics.items()},
        losses=draws.losses.plus(lacking),
    )


def _gathered(batches: Iterable[NullDraws], reps: int) -> NullDraws:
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
