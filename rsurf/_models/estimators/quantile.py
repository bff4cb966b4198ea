"""The error-correction regression at several quantiles, after Cho, Kim and Shin (2015)."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

import numpy as np

from rsurf._core.cases import CASES
from rsurf._core.choices import Stat
from rsurf._core.design import check_quantiles
from rsurf._core.errors import InputError
from rsurf._kernels import quantile_inference
from rsurf._models.estimation import dynamics
from rsurf._models.estimation.coefficients import Coefficients
from rsurf._models.estimation.least_squares import factor_of
from rsurf._models.estimation.measures import quantile_measures
from rsurf._models.estimation.observations import Observations
from rsurf._models.estimation.other_forms import Regressors
from rsurf._models.estimation.regression import Regression
from rsurf._models.estimation.statistics import BoundsRow, bounds_rows
from rsurf._models.spec.columns import Y

from .base import Estimates, Estimator, adjustment_notes

# Of the rows that a fit need not pass through, at least this share must lie off it.
_MIN_UNTIED_SHARE = 0.75

_LONG_RUN_NOTE = (
    "The s.e. is Cho, Kim and Shin's, which takes every regressor to be I(1). The delta method's "
    "holds for stationary ones too."
)


@dataclass(frozen=True, eq=False)
class QuantileRegression:
    """Results that cover several quantiles are stacked, one quantile after another."""

    observations: Observations
    taus: tuple[float, ...]
    params: np.ndarray  # (quantile, column)
    inverse: np.ndarray  # of X'X
    density: np.ndarray  # of the errors, at each quantile

    @property
    def regression(self) -> Regression:
        return self.observations.regression

    @property
    def columns(self) -> np.ndarray:
        return self.observations.matrix

    @property
    def _cov_across(self) -> np.ndarray:
        """The covariance between quantiles that multiplies `inverse`."""
        scores = quantile_inference.score_covariance(self.taus)
        return np.asarray(scores / np.outer(self.density, self.density))

    def members(self) -> dict[float, QuantileRegression]:
        """The regression at each quantile alone."""
        return {
            tau: replace(self, taus=(tau,), params=self.params[[row]], density=self.density[[row]])
            for row, tau in enumerate(self.taus)
        }

    def coefficients(self, matrix: np.ndarray | None = None) -> Coefficients:
        """Each quantile's coefficients, or `matrix` times them."""
        if matrix is None:
            return Coefficients(self.params.ravel(), np.kron(self._cov_across, self.inverse))
        params = self.params @ matrix.T
        cov = np.kron(self._cov_across, matrix @ self.inverse @ matrix.T)
        return Coefficients(params.ravel(), cov)

    def long_run(self) -> Coefficients:
        """With the covariance of the paper's theorem 4, which takes every x to be I(1)."""
        regression = self.regression
        levels = regression.x_levels + regression.tested_terms
        own_lags = [regression.y_level, *regression.changes(Y)]
        others = [column for column in range(regression.width) if column not in levels + own_lags]
        factor = factor_of(self.columns[others + levels])
        root = np.linalg.inv(factor[len(others) :, len(others) :])

        adjustment = self.params[:, regression.y_level]
        ratios = -self.params[:, levels] / adjustment[:, None]
        cov = np.kron(self._cov_across / np.outer(adjustment, adjustment), root @ root.T)
        return Coefficients(ratios.ravel(), cov)

    def statistic(self, stat: Stat, case: int) -> np.ndarray:
        batch = quantile_inference.QuantileEstimates(
            self.params[None], self.inverse[None], self.density[None]
        )
        return np.asarray(_batch_statistic(self.regression, batch, self.taus, stat, case)[0])


def _batch_statistic(
    regression: Regression,
    fits: quantile_inference.QuantileEstimates,
    taus: tuple[float, ...],
    stat: Stat,
    case: int,
) -> np.ndarray:
    """A row a sample, computed by the very code that the simulations use."""
    order = [*regression.x_levels, regression.y_level, *range(CASES[case].terms)]
    inverse = fits.inverse[:, order][:, :, order]
    scales = np.sqrt(inverse.diagonal(axis1=1, axis2=2))
    standardised = quantile_inference.QuantileEstimates(
        params=fits.params[:, :, order] / scales[:, None, :],
        inverse=inverse / (scales[:, :, None] * scales[:, None, :]),
        density=fits.density,
    )
    return quantile_inference.statistic(standardised, stat, case, len(regression.x_levels), taus)


def _fit_batch(
    regression: Regression, matrices: np.ndarray, taus: tuple[float, ...]
) -> quantile_inference.QuantileEstimates:
    for tau in taus:
        check_quantiles(regression.design._replace(quantile=tau))
    with np.errstate(all="ignore"):  # Ties can leave no density.
        (fits,) = quantile_inference.estimate(matrices, [matrices.shape[1] - 1], taus)
    return fits


def fit_quantile_regression(
    observations: Observations, taus: tuple[float, ...]
) -> QuantileRegression:
    fits = _fit_batch(observations.regression, observations.matrix[None], taus)
    fitted = QuantileRegression(
        observations, taus, fits.params[0], fits.inverse[0], fits.density[0]
    )
    _check_ties(fitted)
    return fitted


def _check_ties(fitted: QuantileRegression) -> None:
    """The bounds assume continuous errors, under which only the basic rows are fitted exactly."""
    dy = fitted.columns[-1]
    for tau, params in zip(fitted.taus, fitted.params, strict=True):
        residuals = dy - params @ fitted.columns[:-1]
        untied = np.count_nonzero(np.abs(residuals) > 1e-9 * dy.std())
        if untied < _MIN_UNTIED_SHARE * fitted.regression.df:
            raise InputError(
                f"at quantile {tau:g}, {1 - untied / len(dy):.0%} of the changes of "
                f"{fitted.regression.data.y_name!r} are tied on the fit, so the errors have no "
                "density there: choose another quantile, or use rsurf.ardl"
            )


def quantile_estimates(fitted: QuantileRegression) -> Estimates:
    """The finished numbers of a regression at one quantile."""
    (tau,) = fitted.taus
    regression = fitted.regression
    coefficients = fitted.coefficients()
    long_run = fitted.long_run()
    residuals = fitted.columns[-1] - coefficients.params @ fitted.columns[:-1]
    return Estimates(
        method=f"Quantile regression at {tau:g}",
        observations=fitted.observations,
        coefficients=coefficients,
        long_run=long_run,
        long_run_names=dynamics.long_run_names(regression),
        df=regression.df,
        reference_df=math.inf,
        statistics=bounds_rows(regression, fitted.statistic),
        measures=quantile_measures(regression, fitted.columns[-1], residuals, tau),
        residuals=residuals,
        equilibrium_error=dynamics.equilibrium_error(regression, long_run.params),
        notes=adjustment_notes(regression, coefficients),
    )


@dataclass(frozen=True, kw_only=True)
class Quantile(Estimator):
    """Its covariance is the one that the simulations use, so `covariance` stays plain."""

    tau: float

    def estimates(self, observations: Observations) -> Estimates:
        return quantile_estimates(fit_quantile_regression(observations, (self.tau,)))

    def refit(self, regression: Regression, regressors: Regressors) -> tuple[Coefficients, float]:
        fits = _fit_batch(regression, regressors.columns[None], (self.tau,))
        variance = self.tau * (1 - self.tau) / fits.density[0, 0] ** 2
        return Coefficients(fits.params[0, 0], variance * fits.inverse[0]), math.inf

    def coefficients(self, observations: Observations) -> Coefficients:
        fits, samples = self._fit(observations)
        variances = self.tau * (1 - self.tau) / fits.density[:, :, None] ** 2
        cov = variances * fits.inverse
        return Coefficients(
            fits.params.reshape(*samples, -1), cov.reshape(*samples, *cov.shape[1:])
        )

    def long_run(self, observations: Observations) -> Coefficients:
        """With the delta method's covariance, where `estimates` has the paper's."""
        return dynamics.long_run(observations.regression, self.coefficients(observations))

    def statistics(self, observations: Observations) -> dict[str, BoundsRow]:
        regression = observations.regression
        fits, samples = self._fit(observations)

        def compute(stat: Stat, case: int) -> np.ndarray:
            values = _batch_statistic(regression, fits, (self.tau,), stat, case)
            return values.reshape(*samples, -1)

        return bounds_rows(regression, compute)

    def takes_batches(self, with_regressors: bool) -> bool:
        return True

    @property
    def quantile(self) -> float:
        return self.tau

    @property
    def long_run_note(self) -> str:
        return _LONG_RUN_NOTE

    def _fit(
        self, observations: Observations
    ) -> tuple[quantile_inference.QuantileEstimates, list[int]]:
        """Return the fits along one axis, and the shape that the samples had."""
        *samples, columns, rows = observations.matrix.shape
        matrices = observations.matrix.reshape(-1, columns, rows)
        return _fit_batch(observations.regression, matrices, (self.tau,)), samples
