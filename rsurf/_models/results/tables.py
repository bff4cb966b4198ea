"""Labelled tables of coefficients and intervals."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np
import pandas as pd
from scipy import special

from rsurf._models.estimation.coefficients import Coefficients

BAND_COLUMNS = ["estimate", "lower", "upper"]


def critical_ratio(df: float, level: float) -> float:
    """The two-sided critical value of Student's t, or of the normal where `df` is infinite."""
    if df == math.inf:
        return float(-special.ndtri(level / 2))
    return float(-special.stdtrit(df, level / 2))


def t_test_table(names: Sequence[str], coefficients: Coefficients, df: float) -> pd.DataFrame:
    """Each coefficient with its standard error, t ratio and two-sided p-value."""
    std_errors = coefficients.std_errors
    ratios = coefficients.params / std_errors
    below = -np.abs(ratios)
    tail = special.ndtr(below) if df == math.inf else special.stdtr(df, below)
    columns = {
        "estimate": coefficients.params,
        "std_error": std_errors,
        "statistic": ratios,
        "pvalue": 2 * tail,
    }
    return pd.DataFrame(columns, index=names)


def interval_table(
    names: Sequence[str], coefficients: Coefficients, df: float, level: float
) -> pd.DataFrame:
    """`t_test_table`, with each coefficient's confidence interval."""
    half_width = critical_ratio(df, level) * coefficients.std_errors
    return t_test_table(names, coefficients, df).assign(
        lower=coefficients.params - half_width, upper=coefficients.params + half_width
    )


def banded(estimate: pd.DataFrame, lower: np.ndarray, upper: np.ndarray) -> pd.DataFrame:
    """Interleave three tables of one shape under (column, estimate/lower/upper)."""
    columns = pd.MultiIndex.from_product([estimate.columns, BAND_COLUMNS])
    values = np.stack([estimate, lower, upper], axis=2).reshape(len(estimate), -1)
    return pd.DataFrame(values, index=estimate.index, columns=columns)
