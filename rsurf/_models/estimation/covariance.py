"""Covariances of least-squares coefficients. Leading axes of one time series are samples."""

from __future__ import annotations

from typing import Literal, NamedTuple

import numpy as np

from rsurf._core.checks import choice, count
from rsurf._core.choices import COVARIANCES
from rsurf._core.errors import InputError, WorkLimitError
from rsurf._core.options import option
from rsurf._reports.document import counted

from .coefficients import Coefficients, transposed
from .effects import leverage_of_effects
from .least_squares import Solution
from .regression import Regression

# A row with more leverage is fitted exactly, as by an impulse dummy.
_MAX_LEVERAGE = 1 - 1e-9
_MAX_HAC_LAGS = 1000


class Covariance(NamedTuple):
    """An estimator. "hc0" is White's, which only an asymmetric fit's ``robust`` asks for."""

    kind: Literal["plain", "hc0", "hc3", "hac", "cluster"] = "plain"
    lags: int = 0

    @property
    def is_robust(self) -> bool:
        return self.kind != "plain"

    @property
    def label(self) -> str:
        """For a table's cell."""
        labels = {"plain": "plain", "hac": f"HAC({self.lags})", "cluster": "clustered"}
        return labels.get(self.kind, self.kind.upper())

    def describe(self, is_panel: bool) -> str:
        """As it completes "Standard errors are ..."."""
        authors = "Driscoll-Kraay" if is_panel else "Newey-West"
        return {
            "plain": "plain",
            "hc0": "robust to heteroskedasticity (HC0)",
            "hc3": "robust to heteroskedasticity (HC3)",
            "hac": f"{authors} (HAC) with {counted(self.lags, 'lag')}",
            "cluster": "clustered by unit",
        }[self.kind]

    def reference_df(self, regression: Regression, df: float) -> float:
        """A panel's sums over units, or over periods, have only so many terms."""
        if self.kind == "cluster":
            return regression.extent.units - 1
        if self.kind == "hac" and regression.data.is_panel:
            return _count_periods(regression) - 1
        return df

    def coefficients(
        self, regression: Regression, columns: np.ndarray, solution: Solution, df: float
    ) -> Coefficients:
        """`solution` is that of `columns`, which have the regression's rows and effects."""
        if not self.is_robust:
            return solution.coefficients(df)

        whitened = transposed(solution.root) @ columns[..., :-1, :]
        residuals = solution.residuals
        if self.kind == "hc3":
            leverage = np.sum(whitened**2, axis=-2) + _effects_leverage(regression)
            residuals = _left_out_residuals(residuals, leverage, df)
        scores = whitened * residuals[..., None, :]

        rows = residuals.shape[-1]
        if self.kind == "hac":
            middle = _bartlett_sum(_by_period(scores, regression), self.lags) * rows / df
        elif self.kind == "cluster":
            middle = _clustered(scores, regression)
        else:
            middle = scores @ transposed(scores)
        return Coefficients(solution.params, solution.root @ middle @ transposed(solution.root))


PLAIN = Covariance()
WHITE = Covariance("hc0")


def parse_covariance(cov: object, hac_lags: object, regression: Regression) -> Covariance:
    kind = None if cov is None else choice("cov", cov, COVARIANCES)
    if hac_lags is not None and kind != "hac":
        raise InputError(f"hac_lags goes with {option('cov', 'hac')}")
    if kind is None:
        return PLAIN
    if kind == "cluster" and regression.extent.units < 2:
        raise InputError(
            f"{option('cov', 'cluster')} needs a panel of two or more units: use 'hc3' or 'hac'"
        )
    if kind != "hac":
        return Covariance(kind)

    periods = _count_periods(regression)
    # Newey and West's (1994) rule of thumb.
    lags = int(4 * (periods / 100) ** (2 / 9)) if hac_lags is None else count("hac_lags", hac_lags)
    if lags >= periods or periods < 2:
        raise InputError(f"hac_lags is {lags}, and must be less than the {periods} periods")
    if lags > _MAX_HAC_LAGS:
        raise WorkLimitError(f"hac_lags must be at most {_MAX_HAC_LAGS:,}, not {lags:,}")
    return Covariance(kind, lags)


def _count_periods(regression: Regression) -> int:
    return len(np.unique(regression.data.periods[regression.rows]))


def _effects_leverage(regression: Regression) -> np.ndarray:
    data = regression.data
    rows = regression.rows
    return leverage_of_effects(data.units[rows], data.periods[rows], regression.effects)


def _left_out_residuals(residuals: np.ndarray, leverage: np.ndarray, df: float) -> np.ndarray:
    """A row that is fitted exactly has none, and gets the errors' deviation in its place."""
    is_exact = leverage > _MAX_LEVERAGE
    deviation = np.sqrt(np.sum(residuals**2, axis=-1, keepdims=True) / df)
    return np.where(is_exact, deviation, residuals / np.where(is_exact, 1.0, 1 - leverage))


def _by_period(scores: np.ndarray, regression: Regression) -> np.ndarray:
    """Sum a panel's scores over its units."""
    if not regression.data.is_panel:
        return scores
    periods = regression.data.periods[regression.rows]
    return np.array([np.bincount(periods - periods.min(), column) for column in scores])


def _bartlett_sum(scores: np.ndarray, lags: int) -> np.ndarray:
    total = scores @ transposed(scores)
    for lag in range(1, lags + 1):
        products = scores[..., lag:] @ transposed(scores[..., :-lag])
        total += (1 - lag / (lags + 1)) * (products + transposed(products))
    return np.asarray(total)


def _clustered(scores: np.ndarray, regression: Regression) -> np.ndarray:
    """With Stata's correction, as ``xtpmg`` applies it: effects count as coefficients."""
    extent = regression.extent
    units = regression.data.units[regression.rows]
    sums = np.array([np.bincount(units, column) for column in scores])

    df = regression.df + regression.width - len(scores)
    correction = extent.units / (extent.units - 1) * (extent.rows - 1) / df
    return np.asarray(correction * sums @ sums.T)
