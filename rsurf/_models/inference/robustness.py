"""How far the evidence can be trusted: at other lag orders, and against slow adjustment."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import count as counting
from numbers import Real

import numpy as np
import pandas as pd

from rsurf._core.checks import is_sequence
from rsurf._core.errors import InputError, WorkLimitError
from rsurf._models.estimation.observations import Observations
from rsurf._models.estimators.base import Estimator
from rsurf._models.processes.series_related import adjusting_at
from rsurf._models.resampling.cost import draw_seconds
from rsurf._models.resampling.limits import MAX_CORE_SECONDS, MAX_REPS
from rsurf._models.resampling.loop import resample
from rsurf._models.resampling.plain import HeldModel
from rsurf._models.resampling.statistics import BoundsStatistics, Values
from rsurf._models.search.candidates import Candidates
from rsurf._models.search.model import Model
from rsurf._models.spec.lag_orders import OrderRange, highest_orders

from .decision import is_within
from .trial import Trial, after_lags, check_one_series

# A sample in a study of power has this many draws under each null, or more if the level needs
# them to leave so many in its tail.
_POWER_REPS = 99
_POWER_DRAWS_IN_TAIL = 5
# Fitting the nulls takes about these seconds, plus the time of so many draws.
_TRIAL_SECONDS = 0.004
_TRIAL_DRAWS = 100


def _trial_seconds(candidates: Candidates, reps: int) -> float:
    a_draw = draw_seconds(candidates.procedure, candidates, BoundsStatistics)
    return _TRIAL_SECONDS + (2 * reps + _TRIAL_DRAWS) * a_draw


def _check_seconds(seconds: float, remedy: str) -> None:
    if seconds > MAX_CORE_SECONDS:
        raise WorkLimitError(
            f"this would take about {seconds:,.0f} core-seconds, and the limit is "
            f"{MAX_CORE_SECONDS}: {remedy}"
        )


def evidence_by_lags(model: Model, reps: int, seed: int, workers: int | None) -> pd.DataFrame:
    """An order that the common rows cannot bear has a row of NaN."""
    procedure = model.procedure
    check_one_series(model.regression.data)
    highest = max(highest_orders(procedure.ranges))
    data = after_lags(model.regression.data, highest)
    if reps > MAX_REPS:
        raise WorkLimitError(f"a bootstrap may have {MAX_REPS:,} draws, not {reps:,}")

    at_order = {}
    refusals = {}
    for order in range(1, highest + 1):
        pinned = replace(procedure, ranges=(OrderRange(order, order),) * len(procedure.ranges))
        try:
            at_order[order] = Candidates(pinned, data)
        except InputError as error:
            refusals[order] = error
    seconds = sum(_trial_seconds(each, reps) for each in at_order.values())
    _check_seconds(seconds, "lower max_lags, or ask for fewer draws")

    rows = {}
    for order, candidates in at_order.items():
        try:
            rows[order] = _pvalues(Trial(candidates.procedure, data), reps, seed, workers)
        except InputError as error:
            refusals[order] = error
    if not rows:
        raise InputError(f"no common lag order can be tested. At order 1, {refusals[1]}")
    table = pd.DataFrame.from_dict(rows, orient="index")
    return table.reindex(pd.RangeIndex(1, highest + 1, name="lags"))


def _pvalues(trial: Trial, reps: int, seed: int, workers: int | None) -> dict[str, float]:
    parts = {
        claim.value: trial.test(claim, reps, seed, workers).placing.pvalue for claim in trial.claims
    }
    return {"pvalue": max(parts.values()), **parts}


def parse_speeds(speed: object) -> list[float]:
    given = list(speed) if is_sequence(speed) else []
    return [_parse_speed(each) for each in given or [speed]]


def _parse_speed(speed: object) -> float:
    if isinstance(speed, Real) and not isinstance(speed, bool) and 0 < float(speed) <= 1:
        return float(speed)
    raise InputError(
        "speed is the share of a gap that closes in one period (minus the adjustment), so each "
        f"must be above 0 and at most 1, unlike {speed!r}"
    )


def _power_reps(level: float) -> int:
    return max(_POWER_REPS, math.ceil(_POWER_DRAWS_IN_TAIL / level) - 1)


def power_seconds(model: Model, level: float, samples: int) -> float:
    """For one speed."""
    return samples * _trial_seconds(model.candidates, _power_reps(level))


def power_table(
    model: Model,
    long_run: np.ndarray,
    speeds: Sequence[float],
    level: float,
    samples: int,
    seed: int,
) -> pd.DataFrame:
    """Run the whole test, the fit of its nulls included, on samples that have a relationship."""
    check_one_series(model.regression.data)
    if samples > MAX_REPS:
        raise WorkLimitError(f"samples may be {MAX_REPS:,}, not {samples:,}")
    _check_seconds(len(speeds) * power_seconds(model, level, samples), "ask for fewer samples")
    Trial(model.procedure, model.regression.data)  # If the data cannot be tested, this says why.

    rows = []
    for speed in speeds:
        process = adjusting_at(model, long_run[: len(model.regression.x_levels)], speed)
        # The bare estimator takes no batches, so each sample comes with a data set of its own.
        held = HeldModel(Estimator(), model.regression)
        draws = resample(process, held, _Finds(model, level, seed), samples, seed)
        if draws.are_mostly_lost:
            raise InputError(
                f"power cannot be measured at speed {speed:g}. Of {samples:,} samples with the "
                f"fitted short run, {draws.explosive:,} were explosive and {draws.singular:,} "
                "could not be tested: y may be I(2), or a series may hardly ever change"
            )
        power = float(draws.values["found"].mean())
        rows.append((power, math.sqrt(power * (1 - power) / draws.usable)))
    return pd.DataFrame(rows, pd.Index(speeds, name="speed"), ["power", "std_error"])


class _Finds:
    """Whether the evidence in a sample is within the level. Each sample gets the next seed."""

    def __init__(self, model: Model, level: float, seed: int) -> None:
        self._procedure = model.procedure
        self._level = level
        self._seeds = counting(seed + 1)

    def __call__(self, estimator: Estimator, observations: Observations) -> Values:
        seed = next(self._seeds)
        trial = Trial(self._procedure, observations.regression.data)
        reps = _power_reps(self._level)
        pvalues = (
            trial.test(claim, reps, seed, workers=1).placing.pvalue for claim in trial.claims
        )
        return {"found": np.array(all(is_within(pvalue, self._level) for pvalue in pvalues))}
