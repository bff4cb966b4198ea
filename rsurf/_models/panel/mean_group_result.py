"""The result of `panel_ardl` where each unit has coefficients of its own."""

from __future__ import annotations

import math
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from rsurf._core.errors import InputError
from rsurf._models.estimation import dynamics, other_forms
from rsurf._models.estimation.coefficients import Coefficients
from rsurf._models.estimation.estimates import adjusts
from rsurf._models.estimation.specification import Specification
from rsurf._models.inference.bounds_test import BoundsTest
from rsurf._models.results import tables
from rsurf._models.results.plotting import Plotters
from rsurf._models.results.verdict import BootstrapChoice
from rsurf._reports import model_plots
from rsurf._reports.canvas import Target
from rsurf._reports.document import Document
from rsurf._reports.result import Report

from . import mean_group_report as report
from .averages import shared_terms
from .estimators import Method
from .mean_group import MeanGroupEstimates, mean_group_of, mean_over_units
from .result import PanelFit

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class MeanGroupFit(PanelFit):
    """A mean group or a pooled mean group. It has all that a `PanelFit` has, except `ols`.

    Its coefficients and multipliers are means over the units, but for a common long run. Its t
    and F tests have one degree of freedom less than there are units.
    """

    _estimates: MeanGroupEstimates

    def __init__(self, pooled: Specification, method: Method) -> None:
        super().__init__(pooled, method)
        self._hausman_sections: dict[BootstrapChoice, Document] = {}
        self._covariance_label = "mean group"
        if method.estimator == "pmg":
            self._covariance_label = "jackknife" if method.is_jackknifed else "likelihood"
        self._absorbed_terms = shared_terms(self._regression) if method.cce else []

    @property
    def unit_coefficients(self) -> pd.DataFrame:
        """Each unit's own estimates, in a row.

        The columns are those of `params`; any long run of its own, such as ``long_run[value]``;
        its intercept ``const``, unless there are averages; and ``adjusts``, which is False where
        its speed of adjustment is outside (0, 2).
        """
        table = self._by_unit("params")
        if self.cce_lags is None:
            table[self._regression.term_name(0)] = self._intercepts
        flag = "(adjusts)" if "adjusts" in table else "adjusts"
        table[flag] = adjusts(self._regression, self._estimates.by_unit)
        return table

    @property
    def unit_std_errors(self) -> pd.DataFrame:
        """The standard errors of the slopes in `unit_coefficients`, given any common long run."""
        return self._by_unit("std_errors")

    @property
    def restricted_error_correction(self) -> pd.DataFrame:
        """The mean short run and adjustment. ``error.L1`` is the lagged equilibrium error."""
        regression = self._regression
        kept = [*other_forms.untested_columns(regression), regression.y_level]
        table = self.error_correction.iloc[kept].drop(columns=["p_i0", "p_i1"])
        return table.set_axis([*table.index[:-1], other_forms.LAGGED_ERROR])

    def _by_unit(self, field: str) -> pd.DataFrame:
        """`field` is an attribute of `Coefficients`."""
        estimates = self._estimates
        names = self._regression.names
        values = getattr(estimates.by_unit, field)
        if estimates.long_run_by_unit is not None:
            names = [*names, *map(report.own_long_run, estimates.long_run_names)]
            values = np.hstack([values, getattr(estimates.long_run_by_unit, field)])
        return pd.DataFrame(values, self._regression.unit_names.rename("unit"), names, copy=True)

    @cached_property
    def _intercepts(self) -> np.ndarray:
        regression = self._regression
        sums = np.add.reduceat(regression.matrix(), regression.unit_starts, axis=1)
        means = (sums / regression.unit_lengths).T
        explained = np.sum(means[:, :-1] * self._estimates.by_unit.params, axis=1)
        return np.asarray(means[:, -1] - explained)

    def _t_tests(self, names: list[str], coefficients: Coefficients) -> pd.DataFrame:
        table = super()._t_tests(names, coefficients)
        table.loc[table.index.isin(self._absorbed_terms)] = math.nan
        return table

    def _short_run_at_t(self) -> pd.DataFrame:
        """With the mean intercept, as ``xtpmg`` prints it."""
        table = super()._short_run_at_t()
        if self.cce_lags is not None:
            return table
        mean = mean_over_units(self._intercepts[:, None])
        intercept = self._t_tests([self._regression.term_name(0)], mean)
        return pd.concat([table, intercept]) if len(table) else intercept

    def _refitted_table(self, regressors: other_forms.Regressors) -> pd.DataFrame:
        if not regressors.names:
            return self._t_tests([], Coefficients(np.empty(0), np.empty((0, 0))))
        return self._t_tests(regressors.names, mean_group_of(self._regression, regressors))

    def _unit_paths(self, params: np.ndarray, horizon: int, cumulative: bool) -> np.ndarray:
        """(unit, part, horizon)."""
        regression = self._regression
        return np.array(
            [dynamics.multipliers(regression, own, horizon, cumulative) for own in params]
        )

    def _multiplier_paths(self, horizon: int, cumulative: bool) -> np.ndarray:
        paths = self._unit_paths(self._estimates.by_unit.params, horizon, cumulative)
        with np.errstate(all="ignore"):  # A unit that does not adjust may overflow.
            return np.asarray(paths.mean(axis=0))

    def _multiplier_std_errors(self, horizon: int, cumulative: bool) -> np.ndarray:
        """From the spread between units, and from the error of any common long run."""
        estimates = self._estimates
        regression = self._regression
        params = estimates.by_unit.params
        paths = self._unit_paths(params, horizon, cumulative)
        with np.errstate(all="ignore"):
            spread = paths.std(axis=0, ddof=1) / math.sqrt(self.units)
            if estimates.long_run_by_unit is not None:
                return np.asarray(spread)

            # A regressor's path is linear in its own long run, and free of the others'.
            errors = estimates.long_run.std_errors[: len(regression.x_levels)]
            shifted = params.copy()
            shifted[:, regression.x_levels] -= np.outer(params[:, regression.y_level], errors)
            shifts = self._unit_paths(shifted, horizon, cumulative) - paths
            return np.asarray(np.hypot(spread, shifts.mean(axis=0)))

    def _main_coefficients(self) -> dict[str, str]:
        """The columns of `unit_coefficients` that a report shows, each with its title."""
        regression = self._regression
        adjustment = regression.names[regression.y_level]
        titles = {adjustment: adjustment}
        if self._estimates.long_run_by_unit is not None:
            titles |= {report.own_long_run(name): name for name in self._estimates.long_run_names}
        return titles

    def _plotters(self) -> Plotters:
        return super()._plotters() | {"units": self._plot_units}

    def _plot_units(self, target: Target) -> Figure:
        estimates = self._estimates
        regression = self._regression
        titles = self._main_coefficients()
        own = self._by_unit("params")[list(titles)].rename(columns=titles)
        std_errors = self.unit_std_errors[list(titles)].to_numpy()
        half_widths = tables.critical_ratio(math.inf, self._settings.level) * std_errors
        bands = tables.banded(own, own.to_numpy() - half_widths, own.to_numpy() + half_widths)
        is_adjusting = adjusts(regression, estimates.by_unit)
        return model_plots.by_unit(bands, is_adjusting, self._settings.level, target)

    def _new_hausman_section(self, choice: BootstrapChoice) -> Document:
        coefficients = len(self._estimates.long_run_names)
        try:
            comparison = self._comparison(None, sigmamore=False)
            test = comparison.test(0 if choice.reps == 0 else None, choice.seed)
        except InputError as error:
            return report.no_hausman_section(str(error) if coefficients else "")
        return report.hausman_section(test, coefficients)

    def _report_with(
        self, test: BoundsTest, choice: BootstrapChoice, full: bool, family: list[Document]
    ) -> Report:
        # Every format of a report shares one run of the Hausman test's draws.
        if choice not in self._hausman_sections:
            self._hausman_sections[choice] = self._new_hausman_section(choice)

        titles = self._main_coefficients()
        own = [
            report.absorbed_section(self._absorbed_terms),
            self._hausman_sections[choice],
            report.peaks_section(self._estimates),
            report.units_section(self.unit_coefficients, self.unit_std_errors, titles),
        ]
        return super()._report_with(test, choice, full, [*family, *own])
