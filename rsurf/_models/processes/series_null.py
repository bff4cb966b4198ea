"""A process that is like the data, but has no level relationship."""

from __future__ import annotations

import numpy as np

from rsurf._core.cases import CASES
from rsurf._models.search.model import Model
from rsurf._models.spec.columns import Y, change

from .damping import damped
from .equations import Sample
from .regressors import regressor_equations
from .series import Equation, SeriesProcess
from .short_run import choose_short_run


def without_relationship(model: Model) -> SeriesProcess:
    sample = Sample(model)
    equations = [*regressor_equations(sample, model.procedure.case), _y_equation(model, sample)]
    return damped(SeriesProcess(sample.data, sample.rows, equations), sample)


def _y_equation(model: Model, sample: Sample) -> Equation:
    largest = model.candidates.largest
    quantile = model.estimator.quantile
    free_powers = CASES[largest.case].free
    # Where no intercept is free, a quantile's null says that this quantile of the errors is zero.
    # The mean is then not, so the fit needs an intercept, which the null then replaces.
    is_shifted = quantile is not None and 0 not in free_powers
    powers = (0, *free_powers) if is_shifted else free_powers

    # Every current dx stays in, whatever the user's orders: with q = 0 the level stands in for it.
    current = [change(part, 0) for part in largest.part_series]
    exogenous = sample.exogenous(Y, powers, current)
    short_run = choose_short_run(sample, sample.columns(exogenous, current), largest.lags)
    terms = current + short_run.lagged_changes
    fitted = sample.regress(Y, exogenous, terms, short_run.theta)

    exogenous_params, params = np.split(fitted.params, [len(exogenous)])
    if quantile is not None and is_shifted:
        shocks = np.append(fitted.residuals, -fitted.residuals)
        exogenous_params[0] = -np.quantile(shocks, quantile)
    forcing = exogenous_params @ exogenous
    return Equation(Y, terms, params, forcing, fitted.residuals, short_run.theta)
