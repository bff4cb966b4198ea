"""Panels on which the bootstrap and the estimators are measured. Every parameter may vary by unit.

    dx_j[t] = mu_x + A dx_j[t-1] + feedback dy[t-1] - rho x_j[t-1] + scale (loading_x f[t] + e_j[t])
    dy[t]   = mu_y + a (y[t-1] - theta sum x[t-1] - gamma F[t-1]) + phi dy[t-1]
              + w sum dx[t] + w1 sum dx[t-1] + scale (loading_y f[t] + u[t])

The common factor f is white noise, and F is its sum.
"""

from __future__ import annotations

from types import SimpleNamespace
from typing import NamedTuple

import numpy as np
import pandas as pd
from processes import BURN_IN, regressor_names

# One number for all units, or the ends of a uniform distribution over them.
ByUnit = float | tuple[float, float]


class PanelProcess(NamedTuple):
    a: ByUnit = 0.0
    theta: ByUnit = 1.0
    phi: ByUnit = 0.0
    w: ByUnit = 0.0
    w1: ByUnit = 0.0
    mu_y: ByUnit = 0.0
    mu_x: ByUnit = 0.0
    A: ByUnit = 0.0
    feedback: ByUnit = 0.0
    rho: ByUnit = 0.0
    loading_y: ByUnit = 0.0
    loading_x: ByUnit = 0.0
    log_scale: ByUnit = 0.0
    gamma: ByUnit = 0.0
    late_starts: float = 0.0  # the largest share of its periods that a unit may lack

    def sample(
        self, units: int, periods: int, k: int, generator: np.random.Generator
    ) -> pd.DataFrame:
        """Return the columns unit, year, y, x1, x2 and so on."""

        def by_unit(values: ByUnit) -> np.ndarray:
            low, high = values if isinstance(values, tuple) else (values, values)
            return generator.uniform(low, high, units)

        own = SimpleNamespace(**{name: by_unit(getattr(self, name)) for name in self._fields[:-1]})
        length = BURN_IN + periods
        factor = generator.standard_normal((length, 1))
        factor_level = factor.cumsum(axis=0)
        scale = np.exp(own.log_scale)
        u = scale * (own.loading_y * factor + generator.standard_normal((length, units)))
        e = scale * (
            own.loading_x * factor[:, None] + generator.standard_normal((length, k, units))
        )

        y = np.zeros((length, units))
        x = np.zeros((length, k, units))
        dy = np.zeros(units)
        dx = np.zeros((k, units))
        for t in range(1, length):
            next_dx = own.mu_x + own.A * dx + own.feedback * dy - own.rho * x[t - 1] + e[t]
            error = y[t - 1] - own.theta * x[t - 1].sum(axis=0) - own.gamma * factor_level[t - 1]
            short_run = own.phi * dy + np.sum(own.w * next_dx + own.w1 * dx, axis=0)
            dy = own.mu_y + own.a * error + short_run + u[t]
            dx = next_dx
            y[t] = y[t - 1] + dy
            x[t] = x[t - 1] + dx

        years, unit_numbers = np.indices((periods, units)).reshape(2, -1)
        frame = pd.DataFrame({"unit": unit_numbers, "year": 1900 + years, "y": y[BURN_IN:].ravel()})
        for position, name in enumerate(regressor_names(k)):
            frame[name] = x[BURN_IN:, position].ravel()
        first_years = by_unit((0, self.late_starts * periods)).astype(int)
        return frame[years >= first_years[unit_numbers]]


_FACTOR = PanelProcess(loading_y=(0.5, 1.5), loading_x=(0, 1))
_DYNAMICS = PanelProcess(phi=(-0.3, 0.7), w=(0, 1), w1=(-0.3, 0.3), A=(0, 0.5))
NULLS = {
    "plain": PanelProcess(),
    "common factor": _FACTOR,
    "unequal scales": PanelProcess(log_scale=(-1.5, 1.5), w=0.5),
    "own dynamics": _DYNAMICS,
    "all three, unbalanced": _DYNAMICS._replace(
        loading_y=(0.5, 1.5), loading_x=(0, 1), log_scale=(-1, 1), late_starts=0.4
    ),
}
FURTHER = {
    "common drift": PanelProcess(mu_y=0.5, mu_x=1, w=0.5, phi=0.3),
    "own drifts": PanelProcess(mu_y=(0, 1), mu_x=(0, 1), w=0.5),
    "own drifts in x": PanelProcess(mu_x=(0, 1)),
    "feedback": PanelProcess(feedback=0.3, w=0.3),
    "stationary regressors": PanelProcess(rho=0.5, w=0.5, feedback=0.2),
}
_RELATED = PanelProcess(a=-0.15, w=0.5)
RELATED = {
    "related": _RELATED,
    "related, common factor": _RELATED._replace(loading_y=(0.5, 1.5), loading_x=(0, 1)),
    "related, own drifts": _RELATED._replace(mu_x=(0, 1)),
}
# The mean long run is 1 in each.
_OWN_SPEEDS = PanelProcess(a=(-0.6, -0.2), w=(0, 1), log_scale=(-0.5, 0.5))
ESTIMATED = {
    "common long run": _OWN_SPEEDS,
    "own long runs": _OWN_SPEEDS._replace(theta=(0.5, 1.5)),
    "common factor": _OWN_SPEEDS._replace(loading_y=(0.5, 1.5), loading_x=(0, 1), gamma=(0.5, 1.5)),
}
RELATED["related, own long runs"] = ESTIMATED["own long runs"]
RELATED["related net of a factor"] = ESTIMATED["common factor"]
