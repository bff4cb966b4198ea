"""Periods as numbers, and the times at which they start."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

if TYPE_CHECKING:
    import pandas as pd


def ticks_of(index: pd.PeriodIndex | pd.TimedeltaIndex) -> np.ndarray:
    """Each entry as a count of its own units. A missing one is the number of numpy's NaT."""
    return np.asarray(index.array.astype(np.int64))


def period_starts(periods: pd.PeriodIndex) -> np.ndarray:
    """As datetime64[s]. Before pandas 3, its own timestamps reach only from 1677 to 2262."""
    return ticks_of(periods.asfreq("s", how="start")).astype("datetime64[s]")
