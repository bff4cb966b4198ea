"""Data-generating processes on which the bootstrap's size, power and coverage are measured.

dx_j[t] = mu_j + A dx_j[t-1] + f_j dy[t-1] - rho_j x_j[t-1] + e_j[t]
dy[t]   = a y[t-1] + b'x[t-1] + phi dy[t-1] + w'dx[t] + w1'dx[t-1] + u[t] + theta u[t-1]
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
import pandas as pd

BURN_IN = 30
# The share of the rows, at the start or at the end, in which shocks may be larger.
_TURBULENT_SHARE = 0.3

# One number for all regressors, or the first regressors' values; any further ones get 0.
ByRegressor = float | tuple[float, ...]


class Process(NamedTuple):
    a: float = 0.0
    b: ByRegressor = 0.0
    phi: float = 0.0
    w: ByRegressor = 0.0
    w1: ByRegressor = 0.0
    theta: float = 0.0
    mu: ByRegressor = 0.0
    A: float = 0.0
    f: ByRegressor = 0.0
    rho: ByRegressor = 0.0
    early_scale: float = 1.0  # of all shocks
    late_scale: float = 1.0
    student_df: float | None = None

    def sample(self, rows: int, k: int, generator: np.random.Generator) -> pd.DataFrame:
        """Return the columns y, x1, x2 and so on."""
        b, w, w1, mu, f, rho = (
            _spread(values, k) for values in (self.b, self.w, self.w1, self.mu, self.f, self.rho)
        )
        shocks = self._shocks(rows, k, generator)
        u = shocks[:, 0]
        e = shocks[:, 1:]

        levels = np.zeros_like(shocks)
        dx = np.zeros(k)
        dy = 0.0
        for t in range(1, len(levels)):
            y = levels[t - 1, 0]
            x = levels[t - 1, 1:]
            next_dx = mu + self.A * dx + f * dy - rho * x + e[t]
            short_run = self.phi * dy + w @ next_dx + w1 @ dx
            dy = self.a * y + b @ x + short_run + u[t] + self.theta * u[t - 1]
            dx = next_dx
            levels[t, 0] = y + dy
            levels[t, 1:] = x + dx
        return pd.DataFrame(levels[BURN_IN:], columns=["y", *regressor_names(k)])

    def _shocks(self, rows: int, k: int, generator: np.random.Generator) -> np.ndarray:
        shape = (BURN_IN + rows, 1 + k)
        if self.student_df is None:
            shocks = generator.standard_normal(shape)
        else:
            shocks = generator.standard_t(self.student_df, shape)
        shocks[: BURN_IN + round(_TURBULENT_SHARE * rows)] *= self.early_scale
        shocks[-round(_TURBULENT_SHARE * rows) :] *= self.late_scale
        return shocks


def regressor_names(k: int) -> list[str]:
    return [f"x{number}" for number in range(1, k + 1)]


def _spread(values: ByRegressor, k: int) -> np.ndarray:
    if isinstance(values, tuple):
        return np.append(values, np.zeros(k))[:k]
    return np.full(k, values)


NULLS = {
    "plain": Process(),
    "dynamics": Process(phi=0.5, A=0.4, w=0.6, w1=-0.3),
    "zigzag": Process(phi=-0.5, A=0.3, w1=0.6),
    "moving average": Process(theta=-0.5, w=0.5),
    "feedback": Process(f=(0.5, 0.3, 0), w=(0.5, 0, 0.5), A=0.2),
    "mixed": Process(rho=(1, 0.15, 0), w=0.5, phi=0.3),
    "drift": Process(mu=(1, 0.5, 0), w=0.5, phi=0.3),
    "calmer": Process(w=0.5, early_scale=3),
    "fat": Process(w=0.5, student_df=3),
}
# These show where the test stops holding its level, and that it finds strong relationships.
FURTHER = {
    "weak lagged effects": Process(w=0.3, w1=0.3),
    "stationary regressors": Process(rho=0.3, w=0.5),
    "stationary y": Process(a=-0.35),
    "wilder": Process(w=0.5, late_scale=3),
    "strong moving average": Process(theta=-0.8, w=0.5),
    "ARMA": Process(phi=0.4, theta=-0.7, w=0.5),
    "related, fast": Process(a=-0.7, b=0.4, w=0.5),
    "related, at once": Process(a=-1, b=1, w=1),
}
RELATED = {
    "related": Process(a=-0.35, b=0.2, w=0.5),
    "related, mixed": Process(a=-0.3, b=0.2, w=0.5, phi=0.3, rho=(0.6, 0.15, 0)),
}
