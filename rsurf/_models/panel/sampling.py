"""What a panel's simulated tests share: a few of its units, seeded draws, and p-values."""

from __future__ import annotations

import numpy as np

from rsurf._data.dataset import Dataset

DRAWS = 199
SEED = 0
_MAX_ROWS = 20_000


def spread_of_units(data: Dataset, units: np.ndarray, max_units: int) -> Dataset | None:
    """Evenly spaced ones among `units`, as many as is quick. None if one alone is too long."""
    longest = np.bincount(data.units)[units].max(initial=1)
    count = min(len(units), max_units, _MAX_ROWS // longest)
    if not count:
        return None
    chosen = units[np.linspace(0, len(units) - 1, count).round().astype(int)]
    return data.of_rows(np.isin(data.units, chosen))


def upper_pvalue(statistics: np.ndarray) -> float:
    """The first statistic is the data's, and the others are those of the draws."""
    return float(np.mean(statistics >= statistics[0]))
