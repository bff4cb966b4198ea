"""A process that regenerates y in all units of a panel."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from rsurf._data.dataset import Dataset
from rsurf._models.estimation import dynamics
from rsurf._models.estimation.regression import Regression
from rsurf._models.spec.columns import Y

from .base import Process, Samples, random_signs


@dataclass(frozen=True, eq=False)
class PanelProcess(Process):
    """y[t] = autoregression'(y[t-1], y[t-2], ...) + forcing[t] + sign[t] residuals[t].

    All units get the same sign in a period. So a draw keeps their variances and their dependence.
    `autoregression` is (lag, row). It and the others are given for the regenerated `rows`.
    """

    data: Dataset
    rows: np.ndarray
    autoregression: np.ndarray
    forcing: np.ndarray
    residuals: np.ndarray

    def shocks(self, generator: np.random.Generator, draws: int) -> np.ndarray:
        return random_signs(generator, draws, int(self._periods.max()) + 1)

    def samples(self, shocks: np.ndarray) -> Samples:
        y = np.repeat(self.data.y[:, None], len(shocks), axis=1)
        y[self.rows] = self.forcing[:, None] + self.residuals[:, None] * shocks.T[self._periods]
        for positions in self._by_depth:
            rows = self.rows[positions]
            for lag, params in enumerate(self.autoregression, start=1):
                y[rows] += params[positions, None] * y[rows - lag]
        return Samples(np.ascontiguousarray(y.T)[None])

    @cached_property
    def _periods(self) -> np.ndarray:
        periods = self.data.periods[self.rows]
        return np.asarray(periods - periods.min())

    @cached_property
    def _by_depth(self) -> list[np.ndarray]:
        """Positions among the rows: each unit's earliest, then its next, and so on."""
        depths = self.data.depth[self.rows]
        order = np.argsort(depths, kind="stable")
        return np.split(order, np.flatnonzero(np.diff(depths[order])) + 1)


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
