"""Confidence intervals for a quantile model: from its covariance, and by a wild bootstrap."""

from __future__ import annotations

import math

import numpy as np
import pandas as pd

from rsurf._core.checks import count
from rsurf._kernels.simplex import fit_quantiles
from rsurf._models.bootstrap.limits import batch_sizes, check_refits, checked_draws
from rsurf._models.estimation import dynamics
from rsurf._models.estimation.coefficients import Coefficients
from rsurf._models.results import tables

from .estimator import QuantileRegression


def coefficient_bands(fitted: QuantileRegression, level: float) -> pd.DataFrame:
    """A row a quantile, with the speed of adjustment, the long run and the short run."""
    regression = fitted.regression
    identity = np.eye(regression.width)
    variables = range(len(regression.lags))
    short_run = [column for variable in variables for column in regression.changes(variable)]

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
        params = _wild_draws(member, reps, seed)
        long_run = dynamics.long_run(regression, Coefficients(params, member.inverse)).params
        lower, upper = np.quantile(
            np.hstack([long_run, params]), [level / 2, 1 - level / 2], axis=0
        )
        estimate = np.append(member.long_run().params, member.params)
        intervals[tau] = pd.DataFrame(
            {"estimate": estimate, "lower": lower, "upper": upper},
            index=pd.MultiIndex.from_tuples(labels),
        )
    return pd.concat(intervals, names=["quantile", "form", "name"])


def _wild_draws(member: QuantileRegression, reps: int, seed: int) -> np.ndarray:
    """(draw, coefficient) at one quantile, by the method of Feng, He and Hu (2011)."""
    (tau,) = member.taus
    exog = member.columns[:-1]
    predicted = member.params[0] @ exog
    residuals = member.columns[-1] - predicted
    leverage = (np.linalg.qr(exog.T)[0] ** 2).sum(axis=1)

    # Interpolated rows count as above the fit, whatever sign rounding has left them with.
    is_below = residuals < -1e-9 * np.abs(residuals).mean()
    scores = np.where(is_below, tau - 1, tau)
    magnitudes = np.abs(residuals + leverage * scores / member.density[0])

    generator = np.random.default_rng(seed)
    draws = []
    for size in batch_sizes(reps, member.columns.size):
        goes_below = generator.random((size, len(residuals))) < tau
        samples = np.tile(member.columns, (size, 1, 1))
        samples[:, -1] = predicted + magnitudes * np.where(goes_below, -2 * tau, 2 * (1 - tau))
        factors, coordinates, _ = fit_quantiles(samples, [len(exog)], (tau,))
        draws.append(np.linalg.solve(factors, coordinates[:, 0, 0, :, None])[..., 0])
    return np.concatenate(draws)
