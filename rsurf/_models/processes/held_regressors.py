"""Processes for one time series that keep its regressors, and its chosen model, as they are."""

from __future__ import annotations

import numpy as np

from rsurf._models.estimation import dynamics
from rsurf._models.estimation.covariance import Covariance
from rsurf._models.estimation.least_squares import Solution
from rsurf._models.estimation.observations import Observations
from rsurf._models.estimation.regression import Regression
from rsurf._models.estimators.quantile import QuantileRegression
from rsurf._models.inference.wald import Hypothesis
from rsurf._models.spec.columns import Y, change

from .base import Process, Samples


class ResidualProcess(Process):
    """y follows the least-squares fit, restricted by a `null` if there is one.

    The residuals are resampled. With a robust covariance they get random signs instead, which
    rows within its lags share.
    """

    def __init__(
        self, observations: Observations, covariance: Covariance, null: Hypothesis | None = None
    ) -> None:
        regression = observations.regression
        self.data = regression.data
        self._regression = regression
        self._covariance = covariance

        self._params = observations.solution.params
        df = regression.df
        if null is not None:
            self._params = _restricted(observations.solution, _on_coefficients(regression, null))
            df += len(null.matrix)
        residuals = observations.matrix[-1] - self._params @ observations.matrix[:-1]
        self._residuals = (residuals - residuals.mean()) * np.sqrt(len(residuals) / df)

    def shocks(self, generator: np.random.Generator, draws: int) -> np.ndarray:
        residuals = self._residuals
        if not self._covariance.is_robust:
            return generator.choice(residuals, (draws, len(residuals)))

        blocks = np.arange(len(residuals)) // (self._covariance.lags + 1)
        signs = generator.choice([-1.0, 1.0], (draws, blocks[-1] + 1))
        return np.asarray(residuals * signs[:, blocks])

    def samples(self, shocks: np.ndarray) -> Samples:
        return Samples(dynamics.generate(self._regression, self._params, shocks)[None])


def _on_coefficients(regression: Regression, hypothesis: Hypothesis) -> Hypothesis:
    """The same restrictions, on the regression's own coefficients."""
    if not hypothesis.on_long_run:
        return hypothesis
    # R b / -a = r is linear in the coefficients: R b + r a = 0.
    restrictions, width = hypothesis.matrix.shape
    matrix = np.zeros((restrictions, regression.width))
    matrix[:, (regression.x_levels + regression.tested_terms)[:width]] = hypothesis.matrix
    matrix[:, regression.y_level] = hypothesis.values
    return Hypothesis(matrix)


def _restricted(solution: Solution, hypothesis: Hypothesis) -> np.ndarray:
    """The least-squares coefficients that meet the restrictions."""
    matrix = hypothesis.matrix
    whitened = matrix @ solution.root
    norms = np.linalg.norm(whitened, axis=1)
    violations = (matrix @ solution.params - hypothesis.values) / norms
    step, *_ = np.linalg.lstsq(whitened / norms[:, None], violations, rcond=None)
    return np.asarray(solution.params - solution.root @ step)


class WildQuantileProcess(Process):
    """The method of Feng, He and Hu (2011), which draws dy and keeps every other column."""

    def __init__(self, fitted: QuantileRegression) -> None:
        (self._tau,) = fitted.taus
        self.data = fitted.regression.data
        self._rows = fitted.regression.rows

        exog = fitted.columns[:-1]
        self._predicted = fitted.params[0] @ exog
        residuals = fitted.columns[-1] - self._predicted
        leverage = (np.linalg.qr(exog.T)[0] ** 2).sum(axis=1)

        # Interpolated rows count as above the fit, whatever sign rounding has left them with.
        is_below = residuals < -1e-9 * np.abs(residuals).mean()
        scores = np.where(is_below, self._tau - 1, self._tau)
        self._magnitudes = np.abs(residuals + leverage * scores / fitted.density[0])

    def shocks(self, generator: np.random.Generator, draws: int) -> np.ndarray:
        goes_below = generator.random((draws, len(self._rows))) < self._tau
        return np.where(goes_below, -2 * self._tau, 2 * (1 - self._tau))

    def samples(self, shocks: np.ndarray) -> Samples:
        y = np.broadcast_to(self.data.y, (len(shocks), len(self.data.y)))
        dy = np.zeros(y.shape)
        dy[:, self._rows] = self._predicted + self._magnitudes * shocks
        return Samples(y[None], {change(Y, 0): dy})
