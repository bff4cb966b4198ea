"""Confidence intervals for a quantile model: from its covariance, and by a wild bootstrap."""

from __future__ import annotations

import math

import numpy as np
import pandas as pd

from rsurf._core.checks import count
from rsurf._models.estimation import dynamics
from rsurf._models.estimation.observations import Observations
from rsurf._models.estimators.base import Estimator
from rsurf._models.estimators.quantile import Quantile, QuantileRegression
from rsurf._models.processes.held_regressors import WildQuantileProcess
from rsurf._models.resampling.limits import check_refits, checked_draws
from rsurf._models.resampling.loop import resample
from rsurf._models.resampling.plain import HeldModel
from rsurf._models.resampling.statistics import Values
from rsurf._models.results import tables


def coefficient_bands(fitted: QuantileRegression, level: float) -> pd.DataFrame:
    """A row a quantile, with the speed of adjustment, the long run and the short run."""
    regression = fitted.regression
    identity = np.eye(regression.width)
    short_run = regression.all_changes

    names = ["speed of adjustment"]
    names += [f"long run: {name}" for name in dynamics.long_run_names(regression)]
    names += [regression.names[column] for column in short_run]
    groups = [
        fitted.coefficients(-identity[[regression.y_level]]),
        fitted.long_run(),
        fitted.coefficients(identity[short_run]),
    ]

    by_quantile = (len(fitted.taus), -1)
    params = np.hstack([group.params.reshape(by_quantile) for group in groups])
    std_errors = np.hstack([group.std_errors.reshape(by_quantile) for group in groups])
    half_width = tables.critical_ratio(math.inf, level) * std_errors
    estimates = pd.DataFrame(params, index=pd.Index(fitted.taus, name="quantile"), columns=names)
    return tables.banded(estimates, params - half_width, params + half_width)


def bootstrap_intervals(
    fitted: QuantileRegression, bootstrap: int, seed: int, level: float
) -> pd.DataFrame:
    regression = fitted.regression
    reps = checked_draws("bootstrap", bootstrap)
    seed = count("seed", seed)
    check_refits(reps, len(fitted.taus) * len(regression.rows) * regression.width)

    labels = [("long_run", name) for name in dynamics.long_run_names(regression)]
    labels += [("error_correction", name) for name in regression.names]
    intervals = {}
    for tau, member in fitted.members().items():
        held = HeldModel(Quantile(tau=tau), regression)
        draws = resample(WildQuantileProcess(member), held, _params, reps, seed).checked()
        lower, upper = np.quantile(draws.values["params"], [level / 2, 1 - level / 2], axis=0)
        estimate = np.append(member.long_run().params, member.params)
        intervals[tau] = pd.DataFrame(
            {"estimate": estimate, "lower": lower, "upper": upper},
            index=pd.MultiIndex.from_tuples(labels),
        )
    return pd.concat(intervals, names=["quantile", "form", "name"])


def _params(estimator: Estimator, observations: Observations) -> Values:
    """The long run, and then the error-correction form."""
    coefficients = estimator.coefficients(observations)
    long_run = dynamics.long_run(observations.regression, coefficients)
    return {"params": np.concatenate([long_run.params, coefficients.params], axis=-1)}
