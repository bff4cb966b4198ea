"""Tests of dependence between a panel's units."""

from __future__ import annotations

import math

import numpy as np
from scipy.special import ndtr

from rsurf._models.estimation.regression import Regression
from rsurf._models.inference.diagnostics import Check

_MOST_PAIRED_UNITS = 40
_ROTATIONS = 199
_LEAST_OVERLAP = 5


def cross_section_dependence(regression: Regression, residuals: np.ndarray) -> Check:
    series = regression.series
    units, periods = (
        np.unique(codes[regression.rows], return_inverse=True)[1]
        for codes in (series.units, series.periods)
    )
    centred = residuals - (np.bincount(units, residuals) / np.bincount(units))[units]
    # Time effects force the sum of the correlations to a negative constant, which leaves CD nothing
    # to see.
    name, test = (
        ("LM", _squared_correlations)
        if regression.effects == "twoway"
        else ("Pesaran's CD", _summed_correlations)
    )
    statistic, pvalue = test(units, periods, centred)
    return Check(f"Cross-sectional dependence ({name})", statistic, pvalue, pvalue < 0.05)


def _summed_correlations(
    units: np.ndarray, periods: np.ndarray, residuals: np.ndarray
) -> tuple[float, float]:
    deviations, present = (
        np.sqrt(np.bincount(units, residuals**2) / np.bincount(units)),
        np.bincount(periods),
    )
    scores = residuals / np.where(deviations > 0, deviations, np.inf)[units]
    total, pairs = (
        (np.bincount(periods, scores) ** 2).sum() - scores @ scores,
        (present * (present - 1)).sum(),
    )
    statistic = float(total / math.sqrt(2 * pairs)) if pairs else math.nan
    return statistic, float(2 * ndtr(-abs(statistic)))


def _squared_correlations(
    units: np.ndarray, periods: np.ndarray, residuals: np.ndarray
) -> tuple[float, float]:
    """Breusch and Pagan's LM statistic, around the correlation that removing period means creates.

    Its p-value comes from rotating each unit's residuals in time, which keeps their variance
    and autocorrelation but ends any dependence between units.
    """
    stride = units.max() // _MOST_PAIRED_UNITS + 1
    chosen = units % stride == 0
    units, periods, residuals = units[chosen] // stride, periods[chosen], residuals[chosen]
    present = np.zeros((units.max() + 1, periods.max() + 1))
    present[units, periods] = 1
    counts, overlap = np.maximum(present.sum(axis=0), 1), present @ present.T
    pairs = np.triu(overlap >= _LEAST_OVERLAP, 1)
    if len(present) < 3 or not pairs.any():
        return math.nan, math.nan
    created = -(present / np.maximum(counts - 1, 1) @ present.T)[pairs] / overlap[pairs]

    def statistic(rows: np.ndarray) -> float:
        values = np.zeros_like(present)
        values[units, periods] = residuals[rows]
        values -= present * (values.sum(axis=0) / counts)
        squares = values**2 @ present.T
        correlation = (values @ values.T)[pairs] / np.maximum(
            np.sqrt(squares) * np.sqrt(squares.T), 1e-300
        )[pairs]
        return float(overlap[pairs] @ (correlation - created) ** 2)

    lengths, rows = np.bincount(units), np.arange(len(units))
    starts = (np.cumsum(lengths) - lengths)[units]
    turns = np.random.RandomState(0).randint(lengths, size=(_ROTATIONS, len(lengths)))
    observed = statistic(rows)
    exceeding = sum(
        statistic(starts + (rows - starts + turn[units]) % lengths[units]) >= observed
        for turn in turns
    )
    return observed, (1 + exceeding) / (1 + _ROTATIONS)
