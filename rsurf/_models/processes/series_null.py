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
from .short_run import ShortRun, choose_short_run


def without_relationship(model: Model) -> SeriesProcess:
    largest = model.candidates.largest
    sample = Sample(largest, model.regression.trend)
    null = NoLevels(sample, largest.case, model.estimator.quantile)
    short_run = choose_short_run(sample, sample.columns(null.exogenous, null.current), largest.lags)
    equations = [*regressor_equations(sample, largest.case), null.equation(short_run)]
    return damped(SeriesProcess(sample.data, sample.rows, equations), sample)


class NoLevels:
    """Equations for dy with no level, and none of the deterministic terms that the case tests."""

    def __init__(self, sample: Sample, case: int, quantile: float | None) -> None:
        self._sample = sample
        free_powers = CASES[case].free
        # Where no intercept is free, a quantile's null says that this quantile of the errors is
        # zero. The mean is then not, so the fit needs an intercept, which the null then replaces.
        self._zero_quantile = None if 0 in free_powers else quantile
        powers = free_powers if self._zero_quantile is None else (0, *free_powers)

        # Every current dx stays in, whatever the user's orders: with q = 0 the level stands for it.
        self.current = [change(part, 0) for part in range(1, 1 + len(sample.data.parts))]
        self.exogenous = sample.exogenous(Y, powers, self.current)

    def equation(self, short_run: ShortRun) -> Equation:
        terms = self.current + short_run.lagged_changes
        fitted = self._sample.regress(Y, self.exogenous, terms, short_run.theta)

        exogenous_params, params = np.split(fitted.params, [len(self.exogenous)])
        if self._zero_quantile is not None:
            shocks = np.append(fitted.residuals, -fitted.residuals)
            exogenous_params[0] = -np.quantile(shocks, self._zero_quantile)
        forcing = exogenous_params @ self.exogenous
        return Equation(Y, terms, params, forcing, fitted.residuals, short_run.theta)
