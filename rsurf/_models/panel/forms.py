"""The tables of a mean group: means over the units, and each unit's own estimates."""

from __future__ import annotations

import math
from functools import cached_property

import numpy as np
import pandas as pd

from rsurf._models.estimation import dynamics, other_forms
from rsurf._models.estimation.coefficients import Coefficients
from rsurf._models.estimators.base import adjusts
from rsurf._models.estimators.cce import CCE, shared_terms
from rsurf._models.estimators.mean_group import MeanGroupEstimates, mean_over_units
from rsurf._models.results.forms import Forms


class MeanGroupForms(Forms):
    _estimates: MeanGroupEstimates

    @cached_property
    def absorbed_terms(self) -> list[str]:
        """Those whose mean effect the averages take."""
        return shared_terms(self._regression) if self._has_averages else []

    @property
    def is_adjusting(self) -> np.ndarray:
        return adjusts(self._regression, self._estimates.by_unit)

    @property
    def unit_coefficients(self) -> pd.DataFrame:
        table = self._by_unit("params")
        if not self._has_averages:
            table[self._regression.term_name(0)] = self._intercepts
        flag = "(adjusts)" if "adjusts" in table else "adjusts"
        table[flag] = self.is_adjusting
        return table

    @property
    def unit_std_errors(self) -> pd.DataFrame:
        return self._by_unit("std_errors")

    @property
    def main_coefficients(self) -> dict[str, str]:
        """The columns of `unit_coefficients` that a report shows, each with its title."""
        adjustment = self._regression.names[self._regression.y_level]
        return {adjustment: adjustment, **self._own_long_runs}

    @property
    def restricted_error_correction(self) -> pd.DataFrame:
        """The mean short run and adjustment."""
        regression = self._regression
        kept = [*other_forms.untested_columns(regression), regression.y_level]
        table = self.error_correction.iloc[kept].drop(columns=["p_i0", "p_i1"])
        return table.set_axis([*table.index[:-1], other_forms.LAGGED_ERROR])

    @property
    def _has_averages(self) -> bool:
        return isinstance(self._estimator, CCE)

    @property
    def _own_long_runs(self) -> dict[str, str]:
        if self._estimates.long_run_by_unit is None:
            return {}
        return {f"long_run[{name}]": name for name in self._estimates.long_run_names}

    def _by_unit(self, field: str) -> pd.DataFrame:
        """`field` is an attribute of `Coefficients`."""
        estimates = self._estimates
        names = [*self._regression.names, *self._own_long_runs]
        values = getattr(estimates.by_unit, field)
        if estimates.long_run_by_unit is not None:
            values = np.hstack([values, getattr(estimates.long_run_by_unit, field)])
        return pd.DataFrame(values, self._regression.unit_names.rename("unit"), names, copy=True)

    @cached_property
    def _intercepts(self) -> np.ndarray:
        regression = self._regression
        sums = np.add.reduceat(regression.matrix(), regression.unit_starts, axis=1)
        means = (sums / regression.unit_lengths).T
        explained = np.sum(means[:, :-1] * self._estimates.by_unit.params, axis=1)
        return np.asarray(means[:, -1] - explained)

    def _t_tests(
        self, names: list[str], coefficients: Coefficients, df: float | None = None
    ) -> pd.DataFrame:
        table = super()._t_tests(names, coefficients, df)
        table.loc[table.index.isin(self.absorbed_terms)] = math.nan
        return table

    def _short_run_at_t(self) -> pd.DataFrame:
        """With the mean intercept, as ``xtpmg`` prints it."""
        table = super()._short_run_at_t()
        if self._has_averages:
            return table
        mean = mean_over_units(self._intercepts[:, None])
        intercept = self._t_tests([self._regression.term_name(0)], mean)
        return pd.concat([table, intercept]) if len(table) else intercept

    def _multiplier_paths(self, horizon: int, cumulative: bool) -> np.ndarray:
        params = self._estimates.by_unit.params
        paths = dynamics.multipliers(self._regression, params, horizon, cumulative)
        with np.errstate(all="ignore"):  # A unit that does not adjust may overflow.
            return np.asarray(paths.mean(axis=0))

    def _multiplier_std_errors(self, horizon: int, cumulative: bool) -> np.ndarray:
        """From the spread between units, and from the error of any common long run."""
        estimates = self._estimates
        regression = self._regression
        params = estimates.by_unit.params
        paths = dynamics.multipliers(regression, params, horizon, cumulative)
        with np.errstate(all="ignore"):
            spread = paths.std(axis=0, ddof=1) / math.sqrt(len(params))
            if estimates.long_run_by_unit is not None:
                return np.asarray(spread)

            # A regressor's path is linear in its own long run, and free of the others'.
            errors = estimates.long_run.std_errors[: len(regression.x_levels)]
            shifted = params.copy()
            shifted[:, regression.x_levels] -= np.outer(params[:, regression.y_level], errors)
            shifts = dynamics.multipliers(regression, shifted, horizon, cumulative) - paths
            return np.asarray(np.hypot(spread, shifts.mean(axis=0)))
