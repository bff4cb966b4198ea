"""A process that regenerates y in all units of a panel."""

from __future__ import annotations

from functools import cached_property

import numpy as np

from rsurf._data.dataset import Dataset
from rsurf._models.bootstrap.signs import random_signs


class PanelProcess:
    """y[t] = autoregression'(y[t-1], y[t-2], ...) + forcing[t] + sign[t] residuals[t].

    All units get the same sign in a period. So a draw keeps their variances and their dependence.
    `autoregression` is (lag, row). It and the others are given for the regenerated `rows`.
    """

    def __init__(
        self,
        data: Dataset,
        rows: np.ndarray,
        autoregression: np.ndarray,
        forcing: np.ndarray,
        residuals: np.ndarray,
    ) -> None:
        self._data = data
        self._rows = rows
        self._autoregression = autoregression
        self._forcing = forcing
        self._residuals = residuals

    def draw(self, seed: int, first: int, draws: int) -> np.ndarray:
        """Return y as (draw, row of the data), for draws `first` onward."""
        periods = self._data.periods[self._rows]
        periods = periods - periods.min()
        signs = random_signs(seed, first, draws, int(periods.max()) + 1).T

        y = np.repeat(self._data.y[:, None], draws, axis=1)
        y[self._rows] = self._forcing[:, None] + self._residuals[:, None] * signs[periods]
        for positions in self._by_depth:
            rows = self._rows[positions]
            for lag, params in enumerate(self._autoregression, start=1):
                y[rows] += params[positions, None] * y[rows - lag]
        return np.ascontiguousarray(y.T)

    @cached_property
    def _by_depth(self) -> list[np.ndarray]:
        """Positions among the rows: each unit's earliest, then its next, and so on."""
        depths = self._data.depth[self._rows]
        order = np.argsort(depths, kind="stable")
        return np.split(order, np.flatnonzero(np.diff(depths[order])) + 1)
