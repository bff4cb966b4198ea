"""Tests of dependence between a panel's units."""

from __future__ import annotations

import math

import numpy as np
from scipy.special import ndtr

from rsurf._models.estimation.regression import Regression
from rsurf._models.inference.diagnostics import Assumption, Check

_MAX_PAIRED_UNITS = 40
_MIN_PAIRED_UNITS = 3
_MIN_OVERLAP = 5
_ROTATIONS = 199


def cross_section_dependence(regression: Regression, residuals: np.ndarray) -> Check:
    units = _numbered(regression.data.units[regression.rows])
    periods = _numbered(regression.data.periods[regression.rows])
    unit_means = np.bincount(units, residuals) / np.bincount(units)
    centred = residuals - unit_means[units]

    # Time effects fix the sum of the correlations at a negative constant, which blinds CD.
    if regression.effects == "twoway":
        statistic, pvalue = _squared_correlations(units, periods, centred)
        return Check.of(Assumption.INDEPENDENT_UNITS, "LM", statistic, pvalue)
    statistic, pvalue = _summed_correlations(units, periods, centred)
    return Check.of(Assumption.INDEPENDENT_UNITS, "Pesaran's CD", statistic, pvalue)


def _numbered(codes: np.ndarray) -> np.ndarray:
    """Renumber from 0, with no number unused."""
    _, numbers = np.unique(codes, return_inverse=True)
    return numbers


def _summed_correlations(
    units: np.ndarray, periods: np.ndarray, residuals: np.ndarray
) -> tuple[float, float]:
    """Pesaran's CD statistic and its p-value."""
    deviations = np.sqrt(np.bincount(units, residuals**2) / np.bincount(units))
    scores = residuals / np.where(deviations > 0, deviations, np.inf)[units]
    cross_products = (np.bincount(periods, scores) ** 2).sum() - scores @ scores

    present = np.bincount(periods)
    pairs = (present * (present - 1)).sum()
    statistic = float(cross_products / math.sqrt(2 * pairs)) if pairs else math.nan
    return statistic, float(2 * ndtr(-abs(statistic)))


def _squared_correlations(
    units: np.ndarray, periods: np.ndarray, residuals: np.ndarray
) -> tuple[float, float]:
    """Breusch and Pagan's LM statistic for evenly spaced units, and its p-value.

    The p-value comes from rotating each unit's residuals in time, which keeps their variance
    and autocorrelation but ends any dependence between units.
    """
    stride = units.max() // _MAX_PAIRED_UNITS + 1
    chosen = units % stride == 0
    units = units[chosen] // stride
    residuals = residuals[chosen]
    pairs = _UnitPairs(units, periods[chosen])
    if not pairs.are_enough:
        return math.nan, math.nan

    lengths = np.bincount(units)
    first_rows = (np.cumsum(lengths) - lengths)[units]
    depths = np.arange(len(units)) - first_rows
    observed = pairs.lm_statistic(residuals)
    exceeding = 0
    for turns in np.random.RandomState(0).randint(lengths, size=(_ROTATIONS, len(lengths))):
        rotated = residuals[first_rows + (depths + turns[units]) % lengths[units]]
        if pairs.lm_statistic(rotated) >= observed:
            exceeding += 1
    return observed, (1 + exceeding) / (1 + _ROTATIONS)


class _UnitPairs:
    """The pairs of units that share enough periods to have a correlation."""

    def __init__(self, units: np.ndarray, periods: np.ndarray) -> None:
        self._cells = (units, periods)
        self._present = np.zeros((units.max() + 1, periods.max() + 1))
        self._present[self._cells] = 1
        self._units_by_period = np.maximum(self._present.sum(axis=0), 1)

        overlap = self._present @ self._present.T
        self._is_pair = np.triu(overlap >= _MIN_OVERLAP, 1)
        self._overlap = overlap[self._is_pair]
        self.are_enough = len(self._present) >= _MIN_PAIRED_UNITS and bool(self._is_pair.any())

        # Removing period means makes independent units correlate by this much.
        shares = self._present / np.maximum(self._units_by_period - 1, 1)
        self._expected = -(shares @ self._present.T)[self._is_pair] / self._overlap

    def lm_statistic(self, residuals: np.ndarray) -> float:
        values = np.zeros_like(self._present)
        values[self._cells] = residuals
        values -= self._present * (values.sum(axis=0) / self._units_by_period)

        norms = np.sqrt(values**2 @ self._present.T)  # of each unit, where the other is present
        correlations = values @ values.T / np.maximum(norms * norms.T, 1e-300)
        return float(self._overlap @ (correlations[self._is_pair] - self._expected) ** 2)
