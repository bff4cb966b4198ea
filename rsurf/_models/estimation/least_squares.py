"""Least squares and Wald statistics that do not depend on the units of the columns."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from rsurf._core.errors import InputError

from .regression import Regression

# A column is collinear when this little of its variation, or of its size, is its own.
_OF_VARIATION, _OF_SIZE = 1e-7, 1e-13


class Estimates(NamedTuple):
    """Leading axes, where there are any, are samples."""

    params: np.ndarray
    cov: np.ndarray

    @property
    def errors(self) -> np.ndarray:
        errors: np.ndarray = np.sqrt(np.abs(np.diagonal(self.cov, axis1=-2, axis2=-1)))
        return errors

    def first(self, count: int) -> Estimates:
        return Estimates(self.params[..., :count], self.cov[..., :count, :count])

    def mapped(self, matrix: np.ndarray, params: np.ndarray | None = None) -> Estimates:
        """A linear function of the estimates; or, given its `params`, one whose Jacobian is
        `matrix`.
        """
        values = (matrix @ self.params[..., None])[..., 0] if params is None else params
        return Estimates(values, matrix @ self.cov @ np.swapaxes(matrix, -1, -2))

    def wald(self, values: Any = 0.0) -> np.ndarray:
        """The Wald statistic for `params` = `values`."""
        errors = self.errors
        ratios = (self.params - values) / errors
        correlation = self.cov / errors[..., :, None] / errors[..., None, :]
        statistic: np.ndarray = (
            ratios * np.linalg.solve(correlation, ratios[..., None])[..., 0]
        ).sum(axis=-1)
        return statistic


class Solution(NamedTuple):
    params: np.ndarray
    root: np.ndarray  # the inverse of X'X is root @ root.T
    residuals: np.ndarray

    def estimates(self, df: float) -> Estimates:
        variance = (self.residuals**2).sum(axis=-1)[..., None, None] / df
        return Estimates(self.params, variance * (self.root @ np.swapaxes(self.root, -1, -2)))

    def robust_estimates(self, columns: np.ndarray) -> Estimates:
        """With White's covariance (HC0)."""
        influence = (
            self.root
            @ (np.swapaxes(self.root, -1, -2) @ columns[..., :-1, :])
            * self.residuals[..., None, :]
        )
        return Estimates(self.params, influence @ np.swapaxes(influence, -1, -2))


def factor_of(columns: np.ndarray) -> np.ndarray:
    """R of the QR decomposition, which treats each column in its own units."""
    return np.asarray(np.linalg.qr(np.swapaxes(columns, -1, -2), mode="r"))


def solve(columns: np.ndarray, factor: np.ndarray | None = None) -> Solution:
    """Regress the last of (..., column, row) on the others."""
    factor = factor_of(columns) if factor is None else factor
    root = np.linalg.inv(factor[..., :-1, :-1])
    params = (root @ factor[..., :-1, -1:])[..., 0]
    return Solution(
        params, root, columns[..., -1, :] - (params[..., None, :] @ columns[..., :-1, :])[..., 0, :]
    )


def checked_columns(regression: Regression) -> tuple[np.ndarray, np.ndarray]:
    """Return the regression's columns, effects absorbed, and their factor; or name the column
    that makes it singular.
    """
    series, columns = regression.series, regression.columns()
    variables = [series.y_name, *series.part_names, *series.fixed_names]
    for name, at in zip(
        variables, [regression.y_level, *regression.x_levels, *regression.fixed], strict=True
    ):
        if np.ptp(columns[at]) == 0:
            raise InputError(
                f"column {name!r} is constant over the estimation sample: leave it out; the case "
                "sets the intercept"
            )
        if not 1e-100 < np.abs(columns[at]).max() < 1e100:
            raise InputError(
                f"column {name!r} is of order {np.abs(columns[at]).max():.0e}: rescale it to "
                "between 1e-100 and 1e100"
            )
    floor = np.sqrt(columns.shape[1]) * np.array(
        [max(_OF_VARIATION * c.std(), _OF_SIZE * np.abs(c).max()) for c in columns]
    )
    factor = factor_of(regression.absorbed(columns))
    names = [*regression.names, f"D.{series.y_name}"]
    for at in np.flatnonzero(np.abs(factor.diagonal()) <= floor)[:1]:
        shares = np.abs(np.linalg.solve(factor[:at, :at], factor[:at, at])) * np.linalg.norm(
            factor[:, :at], axis=0
        )
        others = [repr(names[other]) for other in np.flatnonzero(shares > 100 * floor[at])]
        partners = (
            ", ".join(others + ["the effects"] * (regression.effects != "none"))
            or "nothing: it is all zero"
        )
        if at == regression.width:
            raise InputError(
                f"the changes of {series.y_name!r} are fitted exactly by {partners}, which leaves "
                "no error to test against"
            )
        raise InputError(
            f"the term {names[at]!r} is collinear with {partners}: leave out a variable, or use "
            "fewer lags"
        )
    return columns, factor


def statsmodels_result(
    columns: np.ndarray,
    names: list[str],
    y_name: str,
    index: pd.Index,
    df: float,
    has_constant: bool,
) -> Any:
    """statsmodels' OLS result for these columns, the last being the dependent one."""
    from statsmodels.regression.linear_model import OLS, OLSResults, RegressionResultsWrapper

    exog = pd.DataFrame(columns[:-1].T, index=index, columns=names)
    model = OLS(pd.Series(columns[-1], index=index, name=y_name), exog, hasconst=has_constant)
    # OLS.fit drops columns that are tiny beside others, so the result gets an exact inverse.
    orthonormal, factor = np.linalg.qr(exog.to_numpy())
    root = np.linalg.inv(factor)
    model.pinv_wexog, model.normalized_cov_params = root @ orthonormal.T, root @ root.T
    model.rank, model.wexog_singular_values = len(names), np.linalg.svd(factor, compute_uv=False)
    model.df_resid, model.df_model = df, len(names) - has_constant
    result = OLSResults(
        model, model.pinv_wexog @ columns[-1], model.normalized_cov_params, use_t=True
    )
    return RegressionResultsWrapper(result)
