"""The times at which periods start."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

if TYPE_CHECKING:
    import pandas as pd


def period_starts(periods: pd.PeriodIndex) -> np.ndarray:
    """As datetime64[s]. Before pandas 3, its own timestamps reach only from 1677 to 2262."""
    return np.asarray(periods.asfreq("s", how="start").asi8).astype("datetime64[s]")
