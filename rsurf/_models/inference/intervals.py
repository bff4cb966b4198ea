"""Symmetric bootstrap-t intervals, with the searches repeated in every draw.

Data are regenerated from a process that has the fitted level relationship. An interval is the
estimate, give or take its standard error times a quantile of the draws' absolute t ratios.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from rsurf._models.estimation.covariance import PLAIN
from rsurf._models.estimation.observations import Observations
from rsurf._models.estimators.base import Estimator
from rsurf._models.estimators.two_step import TwoStep
from rsurf._models.processes.series_related import FittedProcess, with_relationship
from rsurf._models.resampling.draws import Draws
from rsurf._models.resampling.limits import check_work, critical_rank
from rsurf._models.resampling.loop import resample
from rsurf._models.resampling.statistics import ErrorRatios, Values
from rsurf._models.results.tables import critical_ratio
from rsurf._models.search.model import Model

INTERVAL_REPS = 999


class Intervals(NamedTuple):
    table: pd.DataFrame
    notes: list[str]


@dataclass(frozen=True)
class _LongRunRatios:
    """How many standard errors the long run of each part lies from the truth."""

    truth: np.ndarray

    def __call__(self, estimator: Estimator, observations: Observations) -> Values:
        params, std_errors = _parts_long_run(estimator, observations)
        return {"ratios": np.abs(params - self.truth) / std_errors}


def _parts_long_run(
    estimator: Estimator, observations: Observations
) -> tuple[np.ndarray, np.ndarray]:
    """Without standard errors, the errors themselves are bootstrapped."""
    long_run = estimator.long_run(observations).first(len(observations.regression.x_levels))
    return long_run.params, np.nan_to_num(long_run.std_errors, nan=1.0)


def check_intervals(model: Model, reps: int) -> None:
    """Refuse them if they are past a limit of work."""
    statistic = _LongRunRatios if isinstance(model.estimator, TwoStep) else ErrorRatios
    check_work(model.with_covariance(PLAIN), statistic, reps)


def bootstrap_intervals(model: Model, level: float, reps: int, seed: int) -> Intervals:
    """For the long run and the error-correction form; after two steps, for the parts' long run."""
    check_intervals(model, reps)
    # The draws' t ratios have plain standard errors, so the intervals must scale those.
    model = model.with_covariance(PLAIN)
    regression = model.regression
    truth = with_relationship(model)
    ratios = ErrorRatios(regression, truth.params)

    if isinstance(model.estimator, TwoStep):
        statistic = _LongRunRatios(ratios.truth[: len(regression.x_levels)])
        draws = resample(truth.process, model.procedure, statistic, reps, seed)
        labels = [("long_run", name) for name in regression.level_names]
        return _intervals(
            labels, *_parts_long_run(model.estimator, model.observations), draws, level
        )

    draws = resample(truth.process, model.procedure, ratios, reps, seed, workers=None)
    estimates = model.estimates()
    labels = [("long_run", name) for name in estimates.long_run_names]
    labels += [("error_correction", name) for name in regression.names]
    params = np.append(estimates.long_run.params, estimates.coefficients.params)
    std_errors = np.append(estimates.long_run.std_errors, estimates.coefficients.std_errors)

    table, notes = _intervals(labels, params, std_errors, draws, level)
    if model.procedure.lag_models > 1:
        table = _widened(table, truth, level)
    return Intervals(table, notes)


def _widened(table: pd.DataFrame, largest: FittedProcess, level: float) -> pd.DataFrame:
    """Stretch the error-correction form's intervals over those of the search's largest model.

    Where the search drops a weak term by mistake, the draws' term is weaker still, so they show
    too little of the bias. That matters for these coefficients, though hardly for their ratios.
    """
    # Without degrees of freedom the standard errors are infinite, whatever the ratio.
    half_widths = critical_ratio(max(largest.df, 1), level) * largest.std_errors
    rows = table.index.get_level_values("form") == "error_correction"
    table.loc[rows, "lower"] = np.minimum(table.loc[rows, "lower"], largest.params - half_widths)
    table.loc[rows, "upper"] = np.maximum(table.loc[rows, "upper"], largest.params + half_widths)
    return table


def _intervals(
    labels: list[tuple[str, str]],
    params: np.ndarray,
    std_errors: np.ndarray,
    draws: Draws,
    level: float,
) -> Intervals:
    ratios = draws.checked().values["ratios"].T
    half_widths = np.array([_bootstrap_ratio(row, level) for row in ratios]) * std_errors
    table = pd.DataFrame(
        {"estimate": params, "lower": params - half_widths, "upper": params + half_widths},
        index=pd.MultiIndex.from_tuples(labels, names=["form", "name"]),
    )
    return Intervals(table, draws.notes)


def _bootstrap_ratio(ratios: np.ndarray, level: float) -> float:
    """From the draws whose model has the term; infinite if they are too few for the level."""
    ordered = np.sort(ratios[~np.isnan(ratios)])
    rank = critical_rank(level, len(ordered))
    return float(ordered[-rank]) if rank else math.inf
