"""What a panel's simulated tests share: a few of its units, seeded draws, and p-values."""

from __future__ import annotations

import numpy as np

from rsurf._data.dataset import Dataset
from rsurf._models.bootstrap.panel.process import PanelProcess
from rsurf._models.estimation import dynamics
from rsurf._models.estimation.regression import Regression
from rsurf._models.spec.columns import Y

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


def fitted_process(
    regression: Regression, params: np.ndarray, residuals: np.ndarray, scale: float = 1.0
) -> PanelProcess:
    """A fitted model, with all but y held fixed. `params` may have a row for each unit.

    The draws' shocks are the residuals times `scale`.
    """
    by_unit = np.broadcast_to(params, (len(regression.unit_starts), regression.width))
    own_lags = -dynamics.autoregression(regression, by_unit)[:, 1:]
    by_row = np.repeat(own_lags.T, regression.unit_lengths, axis=1)

    rows = regression.rows
    y = regression.data.y
    lagged = np.array([y[rows - lag] for lag in range(1, regression.lags[Y] + 1)])
    forcing = y[rows] - np.sum(by_row * lagged, axis=0) - residuals
    return PanelProcess(regression.data, rows, by_row, forcing, scale * residuals)


def upper_pvalue(statistics: np.ndarray) -> float:
    """The first statistic is the data's, and the others are those of the draws."""
    return float(np.mean(statistics >= statistics[0]))
