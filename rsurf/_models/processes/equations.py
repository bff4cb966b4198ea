"""Fit one equation of a process to the data, by least squares."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.linalg.lapack import dtbtrs

from rsurf._models.estimation.regression import Regression, lagged_values
from rsurf._models.spec.columns import Column, change

# The regressors' equations need one lagged change, which takes two rows.
_MIN_PRESAMPLE = 2
# Directions of the regressors that are this much weaker than the strongest are collinear.
_RANK_TOLERANCE = 1e-9
# A dummy fits its row exactly. This keeps that row's residual at zero rather than at 0/0.
_MAX_LEVERAGE = 0.99
# A fixed regressor with a higher autocorrelation is like a step or a slow wave.
_PERSISTENT = 0.5
_PERSISTENT_T_RATIO = 3.5


class LeastSquares(NamedTuple):
    params: np.ndarray
    std_errors: np.ndarray  # infinite where there are no degrees of freedom
    residuals: np.ndarray  # scaled up for their leverage
    df: int

    @property
    def t_ratios(self) -> np.ndarray:
        """Zero in an exact fit, which says nothing about any one term."""
        return np.asarray(self.params / np.where(self.std_errors > 0, self.std_errors, np.inf))


def unit_scaled(columns: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return (column, row) with each at length 1, unless it is all zero, and the divisors."""
    norms = np.linalg.norm(columns, axis=1)
    norms[norms == 0] = 1.0
    return columns / norms[:, None], norms


def least_squares(columns: np.ndarray, target: np.ndarray) -> LeastSquares:
    """Regress on (column, row). These may be collinear: a user never sees this regression."""
    scaled, norms = unit_scaled(columns)
    left, strengths, basis = np.linalg.svd(scaled, full_matrices=False)
    is_kept = strengths > _RANK_TOLERANCE
    root = left[:, is_kept] / strengths[is_kept]
    basis = basis[is_kept]

    coordinates = basis @ target
    params = root @ coordinates
    residuals = target - coordinates @ basis

    df = len(target) - len(basis)
    std_errors = np.full(len(columns), np.inf)
    if df > 0:
        std_errors = np.linalg.norm(root, axis=1) * np.linalg.norm(residuals) / np.sqrt(df)

    leverage = np.minimum((basis**2).sum(axis=0), _MAX_LEVERAGE)
    return LeastSquares(params / norms, std_errors / norms, residuals / np.sqrt(1 - leverage), df)


def without_moving_average(columns: np.ndarray, theta: float) -> np.ndarray:
    """Divide each of (column, row) by 1 + theta L, starting from rest."""
    bands = np.full((2, columns.shape[1]), theta, order="F")
    filtered, _ = dtbtrs(bands, columns.T, uplo="L", diag="U")
    return np.asarray(filtered.T)


class Sample:
    """The rows to which a process is fitted, and which it regenerates: the search's own."""

    def __init__(self, largest: Regression, trend: np.ndarray) -> None:
        self.data = largest.data
        self.rows = largest.rows[largest.rows >= _MIN_PRESAMPLE]
        self.fixed = self.data.fixed[:, self.rows]
        self._trend = trend[self.rows]
        self._values: dict[Column, np.ndarray] = {}

    def values(self, column: Column) -> np.ndarray:
        if column not in self._values:
            self._values[column] = lagged_values(self.data.series, column, self.rows)
        return self._values[column]

    def target(self, series: int) -> np.ndarray:
        return self.values(change(series, 0))

    def columns(self, exogenous: np.ndarray, terms: Sequence[Column]) -> np.ndarray:
        return np.array([*exogenous, *map(self.values, terms)]).reshape(-1, len(self.rows))

    def deterministic(self, powers: Sequence[int]) -> np.ndarray:
        return np.asarray(self._trend ** np.array(powers)[:, None])

    def exogenous(self, series: int, powers: Sequence[int], terms: Sequence[Column]) -> np.ndarray:
        """The powers of t, and the fixed regressors that belong in a series' equation.

        The estimate for a step or a slow wave would give every draw a false drift. So such a
        column stays out, unless its effect is beyond doubt in a regression on `terms`.
        """
        deterministic = self.deterministic(powers)
        if not len(self.fixed):
            return deterministic

        fitted = self.regress(series, np.vstack([self.fixed, deterministic]), terms)
        t_ratios = fitted.t_ratios[: len(self.fixed)]
        belongs = ~_is_persistent(self.fixed) | (np.abs(t_ratios) > _PERSISTENT_T_RATIO)
        return np.vstack([deterministic, self.fixed[belongs]])

    def regress(
        self, series: int, exogenous: np.ndarray, terms: Sequence[Column], theta: float = 0.0
    ) -> LeastSquares:
        """A series' change on `exogenous` and then `terms`, given its errors' moving average."""
        columns = np.vstack([self.columns(exogenous, terms), self.target(series)])
        filtered = without_moving_average(columns, theta)
        return least_squares(filtered[:-1], filtered[-1])


def _is_persistent(columns: np.ndarray) -> np.ndarray:
    centred = columns - columns.mean(axis=1, keepdims=True)
    autocovariances = (centred[:, 1:] * centred[:, :-1]).sum(axis=1)
    return np.asarray(autocovariances > _PERSISTENT * (centred**2).sum(axis=1))
