"""One set of estimates as labelled tables, in each form of the model. Every table is a new one."""

from __future__ import annotations

import math

import numpy as np
import pandas as pd

from rsurf._core.checks import count
from rsurf._core.errors import InputError
from rsurf._models.estimation import dynamics, other_forms
from rsurf._models.estimation.coefficients import Coefficients
from rsurf._models.estimators.base import Estimates, Estimator

from . import tables
from .verdict import RelationshipTests

MAX_HORIZON = 10_000


class Forms:
    """`Fit` describes the tables. An estimator whose tables differ has a subclass."""

    def __init__(
        self, estimator: Estimator, estimates: Estimates, tests: RelationshipTests, level: float
    ) -> None:
        self._estimator = estimator
        self._estimates = estimates
        self._regression = estimates.observations.regression
        self._tests = tests
        self._level = level

    @property
    def long_run(self) -> pd.DataFrame:
        estimates = self._estimates
        return tables.interval_table(
            estimates.long_run_names, estimates.long_run, estimates.reference_df, self._level
        )

    @property
    def error_correction(self) -> pd.DataFrame:
        regression = self._regression
        table = self._t_tests(regression.names, self._estimates.coefficients)
        tested = ["statistic", "pvalue", "p_i0", "p_i1"]
        table = table.reindex(columns=["estimate", "std_error", *tested])

        levels = [regression.y_level, *regression.x_levels]
        if self._tests.are_of_the_fit:
            rows = ["t", *(f"tx[{name}]" for name in regression.level_names)]
            t_ratios = self._tests.bounds.table.loc[rows]
            table.iloc[levels, 2:] = t_ratios.reindex(columns=tested).to_numpy()
        else:
            table.iloc[levels, table.columns.get_loc("pvalue")] = np.nan
        return table

    @property
    def adjustment(self) -> pd.Series:
        row = self.error_correction.iloc[self._regression.y_level]
        row = row.reindex(["estimate", "std_error", "statistic", "p_i0", "p_i1"])
        row["estimate"] = -row["estimate"]  # a speed is positive when y returns
        return row.rename("speed of adjustment")

    @property
    def half_life(self) -> float:
        return other_forms.half_life(self._estimates.coefficients.params[self._regression.y_level])

    @property
    def short_run(self) -> pd.DataFrame:
        untested = other_forms.untested_columns(self._regression)
        return self.error_correction.iloc[untested].drop(columns=["p_i0", "p_i1"])

    @property
    def levels(self) -> pd.DataFrame:
        coefficients = dynamics.levels_form(self._regression, self._estimates.coefficients)
        return self._t_tests(dynamics.levels_names(self._regression), coefficients)

    @property
    def restricted_error_correction(self) -> pd.DataFrame:
        estimates = self._estimates
        regressors = other_forms.restricted_regressors(
            self._regression, estimates.observations.matrix, estimates.long_run.params
        )
        table = self._refitted(regressors)
        table.loc[other_forms.LAGGED_ERROR, "pvalue"] = np.nan
        return table

    @property
    def stata_form(self) -> pd.DataFrame:
        regression = self._regression
        adjustment = self.adjustment.to_frame(regression.names[regression.y_level]).T
        adjustment["estimate"] = -adjustment["estimate"]

        groups = {"ADJ": adjustment, "LR": self.long_run, "SR": self._short_run_at_t()}
        table = pd.concat({name: group for name, group in groups.items() if len(group)})
        return table.reindex(
            columns=["estimate", "std_error", "statistic", "pvalue", "p_i0", "p_i1"]
        )

    @property
    def in_differences(self) -> pd.DataFrame:
        return self._refitted(other_forms.regressors_in_differences(self._regression))

    @property
    def equilibrium_error(self) -> pd.Series:
        index = self._regression.data.labels(slice(None))
        error = self._estimates.equilibrium_error
        return pd.Series(error, index, name="equilibrium error", copy=True)

    def multipliers(self, horizon: int, cumulative: bool) -> pd.DataFrame:
        paths = self._multiplier_paths(checked_horizon(horizon), cumulative)
        names = self._regression.data.part_names
        return pd.DataFrame(paths.T, columns=names).rename_axis("horizon")

    def multiplier_bands(self, horizon: int, cumulative: bool) -> pd.DataFrame:
        paths = self.multipliers(horizon, cumulative)
        std_errors = self._multiplier_std_errors(checked_horizon(horizon), cumulative)
        half_widths = (
            tables.critical_ratio(self._estimates.reference_df, self._level) * std_errors.T
        )
        return tables.banded(paths, paths - half_widths, paths + half_widths)

    def _multiplier_paths(self, horizon: int, cumulative: bool) -> np.ndarray:
        params = self._estimates.coefficients.params
        return dynamics.multipliers(self._regression, params, horizon, cumulative)

    def _multiplier_std_errors(self, horizon: int, cumulative: bool) -> np.ndarray:
        coefficients = self._estimates.coefficients
        return dynamics.multiplier_std_errors(self._regression, coefficients, horizon, cumulative)

    def _t_tests(
        self, names: list[str], coefficients: Coefficients, df: float | None = None
    ) -> pd.DataFrame:
        return tables.t_test_table(names, coefficients, df or self._estimates.reference_df)

    def _short_run_at_t(self) -> pd.DataFrame:
        regression = self._regression
        names = [regression.names[column] for column in other_forms.untested_columns(regression)]
        short_run = other_forms.short_run_at_t(regression, self._estimates.coefficients)
        return self._t_tests(names, short_run)

    def _refitted(self, regressors: other_forms.Regressors) -> pd.DataFrame:
        if not regressors.names:
            return self._t_tests([], Coefficients(np.empty(0), np.empty((0, 0))), math.inf)
        return self._t_tests(regressors.names, *self._estimator.refit(self._regression, regressors))


def checked_horizon(horizon: int) -> int:
    periods = count("horizon", horizon)
    if periods > MAX_HORIZON:
        raise InputError(f"horizon must be at most {MAX_HORIZON:,}, not {periods:,}")
    return periods
