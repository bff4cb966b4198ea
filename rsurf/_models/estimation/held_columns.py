"""Decide which fixed regressors the null may take for white noise, and hold the others fixed."""

from __future__ import annotations

import math

import numpy as np

from rsurf._core.design import Design
from rsurf._core.terms import HeldColumns

from .regression import Regression

# White noise passes each of these three limits with a chance of about 0.998.
_MAX_AUTOCORRELATION_RATIO = 3.0
_MIN_PEAK_PVALUE = 0.0005
_MAX_ABSORPTION = 6.5
# The periodogram is padded by this factor, so that no wave falls between its frequencies.
_PADDING = 4
# A column with so few values is a dummy, in one coding or another.
_MAX_DUMMY_VALUES = 3

# In a longer series only a slow column matters: one that absorbs this share of a random walk.
_LONG_SERIES = 2000
_MAX_ABSORBED_SHARE = 0.001


def design_of_test(regression: Regression, quantile: float | None = None) -> Design:
    """The regression's design, with the values of those fixed regressors that it must hold."""
    design = regression.design._replace(quantile=quantile)
    data = regression.data
    if not data.fixed_names:
        return design

    assert design.nobs is not None
    columns = data.fixed[:, regression.rows]
    is_held = np.array([not is_like_white_noise(column, design.nobs) for column in columns])
    if design.nobs <= _LONG_SERIES:
        # Seasons act together, though in a short sample one of them may look like an impulse.
        first_season = len(data.user_fixed_names)
        is_held[first_season : first_season + max(data.terms.seasonal - 1, 0)] = True
    if not is_held.any():
        return design

    names = [name for name, held in zip(data.fixed_names, is_held, strict=True) if held]
    values = columns[is_held][:, regression.rows_by_span()]
    return design._replace(held=HeldColumns.of(names, values))


def is_like_white_noise(column: np.ndarray, periods: int) -> bool:
    """Whether white noise in a column's place would leave the null distributions as they are.

    An impulse passes: like white noise, it costs one degree of freedom and little else.
    """
    _, counts = np.unique(column, return_counts=True)
    if counts.max() >= len(column) - 1:
        return True

    centred = column - column.mean()
    centred /= np.linalg.norm(centred)
    if periods > _LONG_SERIES:
        return _absorption(centred) <= max(_MAX_ABSORPTION, _MAX_ABSORBED_SHARE * periods)

    autocorrelation = centred[1:] @ centred[:-1]
    return bool(
        len(counts) > _MAX_DUMMY_VALUES
        and abs(autocorrelation) * math.sqrt(len(column)) <= _MAX_AUTOCORRELATION_RATIO
        and _absorption(centred) <= _MAX_ABSORPTION
        and _peak_pvalue(centred) >= _MIN_PEAK_PVALUE
    )


def _absorption(centred: np.ndarray) -> float:
    """How much of a random walk a column of length 1 explains, over what white noise does."""
    return float(6 * np.mean(np.cumsum(centred) ** 2))


def _peak_pvalue(centred: np.ndarray) -> float:
    """Fisher's test of the highest peak of the periodogram, for a column of length 1."""
    rows = len(centred)
    peak = np.abs(np.fft.rfft(centred, _PADDING * rows)).max()
    share = min(2 * peak**2 / rows, 1.0)
    frequencies = rows // 2
    return float(frequencies * (1 - share) ** (frequencies - 1))
