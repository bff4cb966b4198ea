"""CUSUM and CUSUM of squares of the recursive residuals."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from .diagnostics import standardised_model

_FAINT = 1e-4


class BandedPath(NamedTuple):
    """A statistic after each row, between its 5% lines."""

    path: np.ndarray
    lower: np.ndarray
    upper: np.ndarray


def recursive_paths(columns: np.ndarray) -> dict[str, BandedPath]:
    residuals = _recursive_residuals(columns)
    return {"CUSUM": _cusum(residuals), "CUSUM of squares": _cusum_of_squares(residuals)}


def _recursive_residuals(columns: np.ndarray) -> np.ndarray:
    from statsmodels.regression.linear_model import OLS
    from statsmodels.stats.diagnostic import recursive_olsresiduals

    width = len(columns) - 1
    model = standardised_model(columns, has_constant=False)
    # Faint extra rows carry the recursion through periods in which a dummy has not yet been on.
    endog = np.append(np.zeros(width), model.endog)
    exog = np.vstack([_FAINT * np.eye(width), model.exog])
    _, _, _, _, scaled, *_ = recursive_olsresiduals(OLS(endog, exog).fit(), skip=width)
    return np.asarray(scaled[2 * width :])


def _cusum(residuals: np.ndarray) -> BandedPath:
    """With the lines of Brown, Durbin and Evans (1975)."""
    root = math.sqrt(len(residuals))
    steps = np.arange(1, len(residuals) + 1)
    wedge = 0.948 * (root + 2 * steps / root)
    return BandedPath(np.cumsum(residuals) / residuals.std(ddof=1), -wedge, wedge)


def _cusum_of_squares(residuals: np.ndarray) -> BandedPath:
    """With the lines of Edgerton and Wells (1994)."""
    half = max(len(residuals) / 2 - 1, 1)
    band = 1.3581015 / half**0.5 - 0.6701218 / half - 0.8858694 / half**1.5
    expected = np.arange(1, len(residuals) + 1) / len(residuals)
    path = np.cumsum(residuals**2) / np.sum(residuals**2)
    return BandedPath(path, expected - band, expected + band)
