"""Repeat the user's whole procedure on data that are regenerated under the null."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from .engine import Batch, Engine, Request
from .null_process import null_process
from .outcomes import NullDraws, gathered, only_finite
from .procedure import Procedure
from .process import Variables
from .read_off import least_squares_statistics, order_for_test

# An estimator's statistics for a batch of regenerated series, with NaN where it has none.
Refit = Callable[[Procedure, Batch], dict[str, np.ndarray]]


class QuantileRefit(NamedTuple):
    """What a quantile model brings to the bootstrap."""

    quantile: float
    statistics: Refit


def draw_under_null(
    procedure: Procedure, reps: int, seed: int, workers: int | None, refit: QuantileRefit | None
) -> NullDraws:
    variables = Variables(procedure.fitted.data)
    process = null_process(procedure, variables, refit.quantile if refit else None)
    order, tested = order_for_test(procedure.largest)
    engine = Engine(procedure, variables, Request(order, tested, wants_levels=refit is not None))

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
        return only_finite(draws)

    return gathered(engine.run(process, summarise, reps, seed, workers), reps)
