"""Least squares that does not depend on the units of the columns.

`columns` is always (..., column, row), with the dependent variable last.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

import numpy as np
import pandas as pd

from .coefficients import Coefficients, matrix_times_vector, transposed, weighted_sum

if TYPE_CHECKING:
    from statsmodels.regression.linear_model import RegressionResultsWrapper


class Solution(NamedTuple):
    params: np.ndarray
    root: np.ndarray  # the inverse of X'X is root @ root.T
    residuals: np.ndarray

    def coefficients(self, df: float) -> Coefficients:
        """With the classical covariance."""
        variance = (self.residuals**2).sum(axis=-1)[..., None, None] / df
        return Coefficients(self.params, variance * (self.root @ transposed(self.root)))


def factor_of(columns: np.ndarray) -> np.ndarray:
    """R of the QR decomposition, which treats each column in its own units."""
    return np.asarray(np.linalg.qr(transposed(columns), mode="r"))


def solve(columns: np.ndarray, factor: np.ndarray | None = None) -> Solution:
    """Regress the last column on the others. `factor` saves work if it is at hand."""
    if factor is None:
        factor = factor_of(columns)
    root = np.linalg.inv(factor[..., :-1, :-1])
    params = matrix_times_vector(root, factor[..., :-1, -1])
    residuals = columns[..., -1, :] - weighted_sum(params, columns[..., :-1, :])
    return Solution(params, root, residuals)


class Equation(NamedTuple):
    """One least-squares regression, with all that statsmodels needs to show it."""

    columns: np.ndarray
    names: list[str]
    dependent_name: str
    df: float
    has_constant: bool

    def in_statsmodels(self, index: pd.Index) -> RegressionResultsWrapper:
        from statsmodels.regression.linear_model import OLS, OLSResults, RegressionResultsWrapper

        endog = pd.Series(self.columns[-1], index=index, name=self.dependent_name, copy=True)
        exog = pd.DataFrame(self.columns[:-1].T, index=index, columns=self.names, copy=True)
        model = OLS(endog, exog, hasconst=self.has_constant)

        # OLS.fit drops columns that are tiny beside others, so the model gets an exact inverse.
        orthonormal, factor = np.linalg.qr(exog.to_numpy())
        root = np.linalg.inv(factor)
        model.pinv_wexog = root @ orthonormal.T
        model.normalized_cov_params = root @ root.T
        model.wexog_singular_values = np.linalg.svd(factor, compute_uv=False)
        model.rank = len(self.names)
        model.df_resid = self.df
        model.df_model = model.rank - 1 if self.has_constant else model.rank

        params = model.pinv_wexog @ self.columns[-1]
        result = OLSResults(model, params, model.normalized_cov_params, use_t=True)
        return RegressionResultsWrapper(result)
