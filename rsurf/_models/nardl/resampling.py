"""An asymmetric model's Wald tests and multipliers, bootstrapped with x and the lags held fixed."""

from __future__ import annotations

import math

import numpy as np
import pandas as pd

from rsurf._core.checks import count
from rsurf._core.errors import WorkLimitError
from rsurf._models.estimation import dynamics
from rsurf._models.estimation.coefficients import Coefficients
from rsurf._models.estimation.covariance import PLAIN, WHITE
from rsurf._models.estimation.observations import Observations
from rsurf._models.estimation.regression import MAX_CELLS
from rsurf._models.estimators.base import Estimator
from rsurf._models.inference.symmetry import SYMMETRY_INDEX, symmetry_hypotheses
from rsurf._models.inference.wald import Hypothesis, WaldTest, wald_table
from rsurf._models.processes.held_regressors import ResidualProcess
from rsurf._models.resampling.draws import Draws
from rsurf._models.resampling.limits import check_refits, checked_draws
from rsurf._models.resampling.loop import resample
from rsurf._models.resampling.plain import HeldModel
from rsurf._models.resampling.statistics import Statistic, Values
from rsurf._models.results.analysis import Analysis
from rsurf._models.search.model import Model


def wald_test(
    model: Model, hypothesis: Hypothesis, df: float, robust: bool, bootstrap: int, seed: int
) -> WaldTest:
    """With a bootstrap p-value, if one is asked for and there is a statistic."""
    if robust:
        model = model.with_covariance(WHITE)
    test = hypothesis.test(_tested(hypothesis, model.estimator, model.observations), df)
    if count("bootstrap", bootstrap) == 0 or math.isnan(test.statistic):
        return test

    def statistic(estimator: Estimator, observations: Observations) -> Values:
        return {"wald": hypothesis.statistic(_tested(hypothesis, estimator, observations))}

    null = ResidualProcess(model.observations, model.estimator.covariance, hypothesis)
    draws = _resampled(null, model, statistic, checked_draws("bootstrap", bootstrap), seed)
    exceeding = int(np.count_nonzero(draws.values["wald"] >= test.statistic))
    return WaldTest.of(test.statistic, test.df, (1 + exceeding) / (1 + draws.usable), df)


def _tested(
    hypothesis: Hypothesis, estimator: Estimator, observations: Observations
) -> Coefficients:
    estimate = estimator.long_run if hypothesis.on_long_run else estimator.coefficients
    return estimate(observations)


def bootstrapped_symmetry(
    analysis: Analysis, robust: bool, bootstrap: int, seed: int
) -> pd.DataFrame:
    def run() -> pd.DataFrame:
        df = analysis.estimates.reference_df
        tests = {
            label: wald_test(analysis.model, hypothesis, df, robust, bootstrap, seed)
            for label, hypothesis in symmetry_hypotheses(analysis.regression).items()
        }
        return wald_table(tests, SYMMETRY_INDEX)

    bootstrap = count("bootstrap", bootstrap)
    seed = count("seed", seed) if bootstrap else 0
    return analysis.memory.recall("symmetry", (bool(robust), bootstrap, seed), run).copy()


def bootstrap_multipliers(
    model: Model, horizon: int, cumulative: bool, reps: int, seed: int
) -> np.ndarray:
    """Return (draw, part, horizon)."""
    cells = reps * len(model.regression.data.parts) * (horizon + 1)
    if cells > MAX_CELLS:
        raise WorkLimitError(
            f"bootstrap times horizon times the regressors is {cells:,}, and the limit is "
            f"{MAX_CELLS:,}: lower one of the first two"
        )

    def paths(estimator: Estimator, observations: Observations) -> Values:
        params = estimator.coefficients(observations).params
        return {"paths": dynamics.multipliers(observations.regression, params, horizon, cumulative)}

    process = ResidualProcess(model.observations, model.estimator.covariance)
    return _resampled(process, model.with_covariance(PLAIN), paths, reps, seed).values["paths"]


def _resampled(
    process: ResidualProcess, model: Model, statistic: Statistic, reps: int, seed: int
) -> Draws:
    regression = model.regression
    check_refits(reps, len(regression.data.y) * (regression.width + 1))
    held = HeldModel(model.estimator, regression)
    return resample(process, held, statistic, reps, count("seed", seed)).checked()
