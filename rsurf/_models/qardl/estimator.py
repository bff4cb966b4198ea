"""The error-correction regression at several quantiles, with the inference of Cho, Kim and
Shin (2015).
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from rsurf._core.cases import CASES
from rsurf._core.errors import InputError
from rsurf._kernels.quantile_inference import QuantileFit, estimate, score_covariance, statistic
from rsurf._kernels.simplex import fit_quantiles
from rsurf._models.estimation import dynamics
from rsurf._models.estimation.least_squares import Estimates, factor_of
from rsurf._models.estimation.regression import Regression

_CELLS_AT_ONCE = 2_000_000
_LEAST_UNTIED = 0.75


@dataclass(frozen=True, eq=False)
class QuantileRegression:
    regression: Regression
    taus: tuple[float, ...]
    columns: np.ndarray
    params: np.ndarray  # (quantile, column)
    inverse: np.ndarray  # of X'X
    density: np.ndarray  # (quantile,)

    @classmethod
    def fit(
        cls, regression: Regression, columns: np.ndarray, taus: tuple[float, ...]
    ) -> QuantileRegression:
        with np.errstate(all="ignore"):
            (found,) = estimate(columns[None], [regression.width], taus)
        # The bounds assume continuous errors, under which only the basic rows are fitted exactly.
        is_off_the_fit = (
            np.abs(columns[-1] - found.params[0] @ columns[:-1]) > 1e-9 * columns[-1].std()
        )
        for tau, others in zip(taus, is_off_the_fit.sum(axis=1), strict=True):
            if others < _LEAST_UNTIED * regression.design.df:
                raise InputError(
                    f"at quantile {tau:g}, {1 - others / columns.shape[1]:.0%} of the changes of "
                    f"{regression.series.y_name!r} are tied on the fit, so the errors have no "
                    "density there: choose another quantile, or use rsurf.ardl"
                )
        return cls(regression, taus, columns, found.params[0], found.inverse[0], found.density[0])

    @property
    def across(self) -> np.ndarray:
        """The covariance between quantiles that multiplies `inverse`."""
        across: np.ndarray = score_covariance(self.taus) / np.outer(self.density, self.density)
        return across

    def at(self, which: int) -> Estimates:
        return Estimates(self.params[which], self.across[which, which] * self.inverse)

    def stacked(self, matrix: np.ndarray) -> Estimates:
        """`matrix` times each quantile's coefficients, one quantile after another."""
        return Estimates(
            (self.params @ matrix.T).ravel(), np.kron(self.across, matrix @ self.inverse @ matrix.T)
        )

    def long_run(self) -> Estimates:
        """Stacked like `stacked`, with the covariance of the paper's theorem 4, which takes
        every x to be I(1).
        """
        regression = self.regression
        levels = regression.x_levels + regression.tested_terms
        own = [regression.y_level, *regression.changes(0)]
        others = [at for at in range(regression.width) if at not in levels + own]
        root = np.linalg.inv(factor_of(self.columns[others + levels])[len(others) :, len(others) :])
        adjustment = self.params[:, regression.y_level]
        ratios = -self.params[:, levels] / adjustment[:, None]
        return Estimates(
            ratios.ravel(), np.kron(self.across / np.outer(adjustment, adjustment), root @ root.T)
        )

    def statistic(self, stat: str, case: int) -> np.ndarray:
        """Through the very code that the simulations use."""
        regression = self.regression
        order = [*regression.x_levels, regression.y_level, *range(CASES[case].terms)]
        sizes = np.sqrt(self.inverse.diagonal()[order])
        fit = QuantileFit(
            self.params[None, :, order] / sizes,
            (self.inverse[np.ix_(order, order)] / np.outer(sizes, sizes))[None],
            self.density[None],
        )
        values: np.ndarray = statistic(fit, stat, case, len(regression.x_levels), self.taus)[0]
        return values

    def only(self, which: int) -> QuantileRegression:
        one = slice(which, which + 1)
        return QuantileRegression(
            self.regression,
            self.taus[one],
            self.columns,
            self.params[one],
            self.inverse,
            self.density[one],
        )

    def wild_bootstrap(self, which: int, reps: int, seed: int) -> np.ndarray:
        """Return (draw, long-run coefficients and then the regression's), by Feng, He and Hu
        (2011).
        """
        tau, exog, width = self.taus[which], self.columns[:-1], self.regression.width
        fitted = self.params[which] @ exog
        residuals = self.columns[-1] - fitted
        leverage = (np.linalg.qr(exog.T)[0] ** 2).sum(axis=1)
        # Interpolated rows count as above the fit, whatever sign rounding has left them with.
        below = residuals < -1e-9 * np.abs(residuals).mean()
        sizes = np.abs(residuals + leverage * (tau - below) / self.density[which])
        generator, draws = np.random.default_rng(seed), []
        batch = max(_CELLS_AT_ONCE // self.columns.size, 1)
        for done in range(0, reps, batch):
            data = np.tile(self.columns, (min(batch, reps - done), 1, 1))
            data[:, -1] = fitted + sizes * np.where(
                generator.random(data[:, -1].shape) < tau, -2 * tau, 2 * (1 - tau)
            )
            factors, coordinates, _ = fit_quantiles(data, [width], (tau,))
            draws.append(np.linalg.solve(factors, coordinates[:, 0, 0, :, None])[..., 0])
        params = np.concatenate(draws)
        return np.hstack(
            [dynamics.long_run(self.regression, Estimates(params, self.inverse)).params, params]
        )
