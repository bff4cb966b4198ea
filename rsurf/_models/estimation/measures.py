"""Measures of how well the error-correction regression fits dy."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from .regression import Regression


class Measures(NamedTuple):
    """The fields are named as in statsmodels, and are the keys of a report's JSON."""

    rsquared: float
    rsquared_adj: float
    rmse: float
    llf: float
    aic: float
    bic: float
    durbin_watson: float


def least_squares_measures(
    regression: Regression, dy: np.ndarray, residuals: np.ndarray, df: float
) -> Measures:
    """`dy` has any effects taken out, so that a panel's R² is the one within them."""
    rows = len(dy)
    has_intercept = 0 in regression.powers
    centred = dy - dy.mean() if has_intercept else dy
    effects = rows - regression.df - regression.width
    baseline_df = rows - 1 if has_intercept else rows - effects

    squares = residuals @ residuals
    llf = -rows / 2 * (1 + math.log(2 * math.pi * squares / rows))
    return _measures(regression, residuals, df, squares / (centred @ centred), baseline_df, llf)


def quantile_measures(
    regression: Regression, dy: np.ndarray, residuals: np.ndarray, tau: float
) -> Measures:
    """Koenker and Machado's (1999) pseudo R², and the asymmetric Laplace likelihood."""

    def loss(errors: np.ndarray) -> float:
        return float(errors @ np.where(errors < 0, tau - 1, tau))

    rows = len(dy)
    has_intercept = 0 in regression.powers
    centred = dy - np.quantile(dy, tau, method="inverted_cdf") if has_intercept else dy
    baseline_df = rows - 1 if has_intercept else rows

    llf = rows * (math.log(tau * (1 - tau) * rows / loss(residuals)) - 1)
    unexplained = loss(residuals) / loss(centred)
    return _measures(regression, residuals, regression.df, unexplained, baseline_df, llf)


def _measures(
    regression: Regression,
    residuals: np.ndarray,
    df: float,
    unexplained: float,
    baseline_df: float,
    llf: float,
) -> Measures:
    rows = len(residuals)
    coefficients = rows - df
    squares = residuals @ residuals
    is_within_unit = np.diff(regression.data.units[regression.rows]) == 0
    changes = np.diff(residuals)[is_within_unit]
    return Measures(
        rsquared=float(1 - unexplained),
        rsquared_adj=float(1 - unexplained * baseline_df / df),
        rmse=math.sqrt(squares / df),
        llf=llf,
        aic=2 * coefficients - 2 * llf,
        bic=math.log(rows) * coefficients - 2 * llf,
        durbin_watson=float(changes @ changes / squares),
    )
