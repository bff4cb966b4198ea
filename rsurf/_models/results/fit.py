"""A model with one set of coefficients: its forms, long run, multipliers and bounds test."""

from __future__ import annotations

from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from rsurf._core.cases import CASES
from rsurf._core.checks import count
from rsurf._core.choices import Decision, Folder
from rsurf._core.errors import DataWarning, InputError, warn
from rsurf._models.bootstrap.api import run_bootstrap_test
from rsurf._models.bootstrap.limits import DEFAULT_REPS
from rsurf._models.bootstrap.result import BootstrapTest
from rsurf._models.estimation import dynamics, other_forms
from rsurf._models.estimation.coefficients import Coefficients
from rsurf._models.estimation.estimates import Estimates
from rsurf._models.estimation.specification import Settings, Specification
from rsurf._models.estimation.splitting import shares_of_changes
from rsurf._models.inference.bounds_test import PLAIN_STATISTICS, BoundsTest, after_a_search
from rsurf._models.inference.decision import RELATIONSHIP
from rsurf._models.inference.diagnostics import Diagnostics
from rsurf._models.inference.symmetry import SYMMETRY_INDEX, symmetry_tests
from rsurf._models.inference.unit_roots import Trend, unit_root_report, unit_root_table
from rsurf._models.inference.wald import Form, Restrictions, WaldTest, model_hypothesis, wald_table
from rsurf._reports import model_plots
from rsurf._reports.canvas import Target, UserAxes
from rsurf._reports.document import Document, Table
from rsurf._reports.result import Report, Result

from . import forms, sections, tables
from .plotting import PlotKind, Plotters, draw, pictures
from .verdict import (
    BootstrapChoice,
    Verdict,
    bootstrap_section,
    doubting_the_bounds,
    reach_verdict,
    verdict_section,
)

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from rsurf._models.bootstrap.null_draws import QuantileRefit

MAX_HORIZON = 10_000


class Fit(Result):
    """A fitted model: the base of the linear, asymmetric, quantile and panel results.

    Attributes
    ----------
    lags
        p, then q for each regressor in the order given; two for one that is split, rises first.
    case
        The deterministic terms, 1 to 11.
    nobs
        Rows in the regression.
    sample
        The first and last date of the estimation sample.
    selection
        The lag search as a `Selection`, or None if every order was given.
    breaks, fourier
        The dates of the steps, and the Fourier frequency or None, whether given or found.
    rsquared, rsquared_adj, rmse, llf, aic, bic, durbin_watson
        Measures of how the error-correction regression fits the change in y, as statsmodels'
        OLS defines them. `rmse` divides by the degrees of freedom. A panel's R² is that within
        its effects, and a quantile's is Koenker and Machado's pseudo R².
    """

    def __init__(
        self,
        name: str,
        specification: Specification,
        estimates: Estimates,
        diagnostics: Diagnostics,
    ) -> None:
        self._name = name
        self._label = name  # of its kind, in a comparison
        self._covariance_label = specification.covariance.label
        self._specification = specification
        self._regression = specification.regression
        self._data = specification.regression.data
        self._settings = specification.settings
        self._estimates = estimates
        self._diagnostics = diagnostics
        # The regression that is tested for a relationship. Only a panel's can be another one.
        self._tested_specification = specification
        self._tested_estimates = estimates
        self._last_bootstrap: BootstrapTest | None = None

        self.lags = self._regression.lags
        self.case = self._regression.case
        self.nobs = len(self._regression.rows)
        self.sample = self._regression.dates
        self.selection = specification.selection
        self.breaks = [event.date for event in self._data.terms.breaks]
        self.fourier = self._data.terms.fourier

        measures = estimates.measures
        self.rsquared = measures.rsquared
        self.rsquared_adj = measures.rsquared_adj
        self.rmse = measures.rmse
        self.llf = measures.llf
        self.aic = measures.aic
        self.bic = measures.bic
        self.durbin_watson = measures.durbin_watson

    @property
    def notes(self) -> list[str]:
        """What was done to the data, and what is in doubt."""
        return [*self._data.notes, *self._diagnostics.notes, *self._estimates.notes]

    @property
    def shares(self) -> pd.DataFrame:
        """The shares of rises, falls and no change in each split regressor."""
        return shares_of_changes(self._data)

    @property
    def params(self) -> pd.Series:
        """The coefficients of the error-correction form."""
        return pd.Series(self._estimates.coefficients.params, self._regression.names, copy=True)

    @property
    def bse(self) -> pd.Series:
        """Their standard errors."""
        return pd.Series(self._estimates.coefficients.std_errors, self._regression.names)

    @property
    def resid(self) -> pd.Series:
        """The residuals, by date."""
        index = self._data.labels(self._regression.rows)
        return pd.Series(self._estimates.residuals, index, name="resid", copy=True)

    @property
    def error_correction(self) -> pd.DataFrame:
        """The error-correction form.

        The levels have the bounds test's statistics, which are plain whatever the covariance, and
        its p-values ``p_i0`` and ``p_i1`` in place of Student's. Where a panel's test is that of
        another regression, they have no p-value.
        """
        regression = self._regression
        table = self._t_tests(regression.names, self._estimates.coefficients)
        tested = ["statistic", "pvalue", "p_i0", "p_i1"]
        table = table.reindex(columns=["estimate", "std_error", *tested])

        levels = [regression.y_level, *regression.x_levels]
        if self._is_tested:
            t_ratios = self._test.table.loc[["t", *(f"tx[{x}]" for x in self._data.part_names)]]
            table.iloc[levels, 2:] = t_ratios.reindex(columns=tested).to_numpy()
        else:
            table.iloc[levels, table.columns.get_loc("pvalue")] = np.nan
        return table

    @property
    def levels(self) -> pd.DataFrame:
        """The same model with y, its lags and the regressors' lags in levels."""
        coefficients = dynamics.levels_form(self._regression, self._estimates.coefficients)
        return self._t_tests(dynamics.levels_names(self._regression), coefficients)

    @property
    def restricted_error_correction(self) -> pd.DataFrame:
        """The form that EViews and R's ``recm`` print, with the long run taken as known.

        ``error.L1`` is the lagged equilibrium error. Its t ratio has neither Student's
        distribution nor that of the bounds, and so gets no p-value.
        """
        regressors = other_forms.restricted_regressors(
            self._regression, self._specification.columns, self._estimates.long_run.params
        )
        table = self._refitted_table(regressors)
        table.loc[other_forms.LAGGED_ERROR, "pvalue"] = np.nan
        return table

    @property
    def stata_form(self) -> pd.DataFrame:
        """The form that Stata's ``ardl, ec`` prints, with the regressors' levels dated t.

        Its rows are grouped as ``"ADJ"``, ``"LR"`` and ``"SR"``.
        """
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
        """The short-run model, for when there is no level relationship.

        It is refitted on the same rows without the levels and the restricted terms. A regressor
        with q = 0 keeps its current change.
        """
        return self._refitted_table(other_forms.regressors_in_differences(self._regression))

    @property
    def half_life(self) -> float:
        """The periods until half of an equilibrium error is gone: log(0.5) / log|1 + a|.

        It leaves the short-run terms out, and is infinite if y does not return.
        """
        return other_forms.half_life(self._estimates.coefficients.params[self._regression.y_level])

    @property
    def adjustment(self) -> pd.Series:
        """The speed of adjustment, with the t test's statistic and bounds p-values."""
        row = self.error_correction.iloc[self._regression.y_level]
        row = row.reindex(["estimate", "std_error", "statistic", "p_i0", "p_i1"])
        row["estimate"] = -row["estimate"]  # a speed is positive when y returns
        return row.rename("speed of adjustment")

    @property
    def long_run(self) -> pd.DataFrame:
        """The long-run coefficients of the regressors, and then of the restricted terms.

        Intervals are at the fit's level. They mean something only if there is a level relationship.
        """
        estimates = self._estimates
        return tables.interval_table(
            estimates.long_run_names,
            estimates.long_run,
            estimates.reference_df,
            self._settings.level,
        )

    @property
    def equilibrium_error(self) -> pd.Series:
        """y less its long-run value. Terms that `long_run` does not list stay in it."""
        index = self._data.labels(slice(None))
        error = self._estimates.equilibrium_error
        return pd.Series(error, index, name="equilibrium error", copy=True)

    def multipliers(self, horizon: int = 20, *, cumulative: bool = True) -> pd.DataFrame:
        """Trace y's response to a unit rise in each regressor.

        Parameters
        ----------
        horizon
            The last period after the rise.
        cumulative
            Whether the rise lasts, or is undone after one period.

        Returns
        -------
        DataFrame
            A row a period, from 0, and a column a regressor.
        """
        paths = self._multiplier_paths(checked_horizon(horizon), cumulative)
        return pd.DataFrame(paths.T, columns=self._data.part_names).rename_axis("horizon")

    def multiplier_bands(self, horizon: int = 20, *, cumulative: bool = True) -> pd.DataFrame:
        """Give `multipliers` with delta-method intervals at the fit's level.

        Returns
        -------
        DataFrame
            Columns are (regressor, ``estimate``/``lower``/``upper``).
        """
        paths = self.multipliers(horizon, cumulative=cumulative)
        std_errors = self._multiplier_std_errors(checked_horizon(horizon), cumulative)
        ratio = tables.critical_ratio(self._estimates.reference_df, self._settings.level)
        return tables.banded(paths, paths - ratio * std_errors.T, paths + ratio * std_errors.T)

    def wald(
        self, restrictions: Restrictions, values: ArrayLike = 0.0, *, on: Form | None = None
    ) -> WaldTest:
        """Test that linear combinations of coefficients equal `values`, with the fit's covariance.

        A test on the long run holds given a level relationship.

        Parameters
        ----------
        restrictions
            One or more dictionaries of weights, such as ``{"lry": 1}`` or ``{"D.ibo.L0": 1,
            "D.ibo.L1": 1}``; or a matrix with a column a coefficient.
        values
            What the weighted sums equal under the null.
        on
            ``"long_run"``, or ``"short_run"`` for the coefficients of `error_correction`. By
            default the names decide, and a matrix is on the long run.

        Returns
        -------
        WaldTest
            In its chi-squared and its F form.

        Examples
        --------
        >>> import rsurf
        >>> fit = rsurf.ardl("danish_data", "lrm", ["lry", "ibo", "ide"], lags=(3, 1, 3, 2))
        >>> round(fit.wald({"lry": 1}, 1).f_pvalue, 2)
        0.98
        """
        estimates = self._estimates
        hypothesis = model_hypothesis(
            restrictions, values, on, self._regression, estimates.long_run_names
        )
        tested = estimates.long_run if hypothesis.on_long_run else estimates.coefficients
        return hypothesis.test(tested, estimates.reference_df)

    def unit_roots(self, trend: Trend | None = None, *, lags: int | None = None) -> pd.DataFrame:
        """Run the ADF, Phillips-Perron and KPSS tests on each series, in levels and in changes.

        The first two have a unit root as their null hypothesis, and KPSS has stationarity.

        Parameters
        ----------
        trend
            ``"c"`` gives the tests of levels an intercept, and ``"ct"`` a trend too. By default
            they have a trend if the model's case has one. Tests of changes have an intercept.
        lags
            The lags of ADF and the bandwidth of the other two. By default each has its own rule.

        Returns
        -------
        DataFrame
            Rows such as ``"lrm"`` and ``"D.lrm"``, and the columns ``adf``, ``adf_pvalue``,
            ``pp``, ``pp_pvalue``, ``kpss`` and ``kpss_pvalue``.
        """
        return unit_root_table(self._regression, trend, lags)

    def bounds_test(self, *, surfaces: Folder = None, strict: bool | None = None) -> BoundsTest:
        """Test for a level relationship.

        Parameters
        ----------
        surfaces, strict
            As in `critical_values`. By default they are the fit's.

        Returns
        -------
        BoundsTest
        """
        settings = self._settings.overridden(surfaces, strict)
        return self._test if settings == self._settings else self._test_with(settings)

    def bootstrap_test(
        self, reps: int = DEFAULT_REPS, seed: int = 0, workers: int | None = None
    ) -> BootstrapTest:
        """Test for a level relationship by a bootstrap of the whole procedure.

        Every series is regenerated with no level relationship, and each draw goes through the
        same searches and fit as the data. So the test holds its level after a search, and
        under heteroskedasticity, where the bounds do not. A panel's regressors are held fixed, and
        its draws keep the units' variances and their dependence.

        Parameters
        ----------
        reps
            The number of draws.
        seed
            Fixes the draws, whatever the number of `workers` (threads; by default all cores).

        Returns
        -------
        BootstrapTest

        Raises
        ------
        WorkLimitError
            If the draws would take more than about a minute of one core's time.
        """
        return run_bootstrap_test(
            self._tested_specification,
            self._tested_estimates,
            reps,
            seed,
            workers,
            self._quantile_refit(),
        )

    def verdict(self, level: float | None = None) -> Decision:
        """Give the decision that the report leads with.

        For one time series it is that of `bounds_test` if nothing was searched, no
        heteroskedasticity is flagged and the bounds are conclusive. Otherwise it is that of
        `bootstrap_test`. Where that cannot run, it is the bounds' with a `DataWarning`.

        Parameters
        ----------
        level
            By default the fit's, which is 0.05 unless another was given.

        Returns
        -------
        str
            ``"no level relationship"``, ``"level relationship"`` or ``"degenerate"``; with the
            warning, it may be ``"inconclusive"``.
        """
        verdict = self._verdict(self._settings.level_or(level), BootstrapChoice())
        if verdict.warning:
            warn(verdict.warning, DataWarning)
        return verdict.decision

    def report(self, *, bootstrap: int | None = None, seed: int = 0, full: bool = False) -> Report:
        """Give the model's report with a choice of bootstrap.

        Parameters
        ----------
        bootstrap
            The number of draws, or 0 for none. By default there is a bootstrap where `verdict`
            needs one.
        seed
            Fixes the draws.
        full
            Also show the model's other forms, the best models of a search, and unit-root tests.

        Returns
        -------
        Report
            With ``summary()``, ``to_latex()``, ``save()`` and the like.
        """
        choice = BootstrapChoice.checked(bootstrap, seed)
        return self._report_with(self._test, choice, full, self._family_sections())

    @property
    def plot_kinds(self) -> list[PlotKind]:
        """The pictures that `plot` can draw of this model."""
        return list(self._plotters())

    def plot(
        self,
        kind: PlotKind | None = None,
        *,
        ax: UserAxes = None,
        panel: str | None = None,
        **options: float,
    ) -> Figure:
        """Draw a picture of the model. This needs the ``plot`` extra.

        Parameters
        ----------
        kind
            One of `plot_kinds`: ``"test"`` (the default), ``"multipliers"`` or ``"equilibrium"``;
            ``"stability"`` for one time series at the mean; ``"rolling"`` for a quantile;
            ``"units"`` for a mean group.
        ax
            matplotlib axes to draw in, one for each panel. By default there is a new figure.
        panel
            Draw only this panel: a statistic, a regressor or a test, as its title names it.
        options
            For ``"multipliers"``, the arguments of `multiplier_bands`. For ``"rolling"``,
            ``window`` and ``step``.

        Returns
        -------
        matplotlib.figure.Figure
        """
        return draw(self._plotters(), kind, Target(ax, panel), options)

    @property
    def _is_tested(self) -> bool:
        return self._tested_estimates is self._estimates

    @cached_property
    def _test(self) -> BoundsTest:
        return self._test_with(self._settings)

    def _test_with(self, settings: Settings, conventional: bool = False) -> BoundsTest:
        searched = self._specification.searched
        notes = self._scope_notes()
        if searched:
            notes.append(after_a_search(searched))
        if self._specification.covariance.is_robust:
            notes.append(PLAIN_STATISTICS)
        return BoundsTest(self._tested_estimates, settings, self._diagnostics, notes, conventional)

    def _scope_notes(self) -> list[str]:
        """Which regression is tested, if it is not the fitted one."""
        return []

    def _multiplier_paths(self, horizon: int, cumulative: bool) -> np.ndarray:
        params = self._estimates.coefficients.params
        return dynamics.multipliers(self._regression, params, horizon, cumulative)

    def _multiplier_std_errors(self, horizon: int, cumulative: bool) -> np.ndarray:
        coefficients = self._estimates.coefficients
        return dynamics.multiplier_std_errors(self._regression, coefficients, horizon, cumulative)

    def _unit_root_report(self) -> Table:
        return unit_root_report(self._regression)

    def _t_tests(self, names: list[str], coefficients: Coefficients) -> pd.DataFrame:
        return tables.t_test_table(names, coefficients, self._estimates.reference_df)

    def _short_run(self) -> pd.DataFrame:
        """The rows of `error_correction` that the bounds do not test."""
        regression = self._regression
        untested = [regression.names[column] for column in other_forms.untested_columns(regression)]
        table = self.error_correction
        return table[table.index.isin(untested)]

    def _short_run_at_t(self) -> pd.DataFrame:
        regression = self._regression
        names = [regression.names[column] for column in other_forms.untested_columns(regression)]
        short_run = other_forms.short_run_at_t(regression, self._estimates.coefficients)
        return self._t_tests(names, short_run)

    def _refitted_table(self, regressors: other_forms.Regressors) -> pd.DataFrame:
        """Fit dy on other regressors, by this model's estimator."""
        return tables.least_squares_table(self._specification, regressors)

    def _quantile_refit(self) -> QuantileRefit | None:
        """How a draw's statistics are computed, if not by least squares."""
        return None

    def _verdict(self, level: float, choice: BootstrapChoice) -> Verdict:
        return reach_verdict(
            level,
            choice,
            # A panel has a reason of its own to prefer the bootstrap.
            searched="" if self._data.is_panel else self._specification.searched,
            diagnostics=self._diagnostics,
            bounds=lambda: self._test,
            bootstrap=self._remembered_bootstrap,
        )

    def _remembered_bootstrap(self, reps: int, seed: int) -> BootstrapTest:
        """The verdict and every format of the report share one run."""
        last = self._last_bootstrap
        if last is None or (last.reps, last.seed) != (reps, seed):
            last = self.bootstrap_test(reps, seed)
            self._last_bootstrap = last
        return last

    def _symmetry_table(self) -> pd.DataFrame:
        estimates = self._estimates
        tests = symmetry_tests(
            self._regression, estimates.coefficients, estimates.long_run, estimates.reference_df
        )
        return wald_table(tests, SYMMETRY_INDEX)

    def _plotters(self) -> Plotters:
        plotters: Plotters = {"test": self._plot_test}
        if self._data.x_names:
            plotters["multipliers"] = self._plot_multipliers
        plotters["equilibrium"] = self._plot_equilibrium
        return plotters

    def _plot_test(self, target: Target) -> Figure:
        return self._test.plot(ax=target.ax, panel=target.panel)

    def _plot_multipliers(
        self, target: Target, horizon: int = 20, cumulative: bool = True, **draws: int
    ) -> Figure:
        bands = self.multiplier_bands(horizon, cumulative=cumulative, **draws)
        long_run = self.long_run["estimate"].to_dict() if cumulative else {}
        # Only an asymmetric fit's bands have the difference between a regressor's parts.
        split = [name for name in self._data.x_names if f"{name}+ - {name}-" in bands]
        y_name = self._data.y_name
        return model_plots.multipliers(bands, long_run, y_name, self._settings.level, target, split)

    def _plot_equilibrium(self, target: Target) -> Figure:
        error = self.equilibrium_error
        # An unrestricted intercept or a unit's effect leaves its share in the error.
        is_centred = 0 in CASES[self.case].free
        if is_centred:
            groups = (
                self._data.units if self._regression.effects != "none" else np.zeros(len(error))
            )
            error -= error.groupby(groups).transform("mean")
        data = self._data
        return model_plots.equilibrium_error(
            error, data.y_name, is_centred, data.break_labels, target
        )

    def _interval_sections(self, choice: BootstrapChoice, is_related: bool) -> list[Document]:
        """Intervals for the long run that allow for a search, where the model has them."""
        return []

    def _family_sections(self) -> list[Document]:
        """What this kind of model reports after its coefficients."""
        return [sections.symmetry_section(self._symmetry_table())] if self._data.splits else []

    def _document(self) -> Document:
        return self.report()._document()

    def _report_with(
        self, test: BoundsTest, choice: BootstrapChoice, full: bool, family: list[Document]
    ) -> Report:
        """The first screen has the model, the verdict, any doubts about it, and the long run."""
        specification = self._specification
        estimates = self._estimates
        verdict = self._verdict(self._settings.level, choice)
        doubts = [*self._data.notes, *self._estimates.notes, *self._diagnostics.cautions]
        doubts += test._held_notes if test._substitution else []
        doubts += verdict.bootstrap.notes if verdict.bootstrap else []
        notes = [*self._data.notes, *test.notes, *estimates.notes]

        plotters = self._plotters()
        if verdict.source == "bootstrap":  # Its own picture is the one that matters.
            del plotters["test"]

        is_related = verdict.decision == RELATIONSHIP
        document = sections.joined(
            [
                sections.opening(
                    specification, self._name, estimates.method, self.nobs, estimates.df
                ),
                verdict_section(verdict, test, self._data),
                sections.cautions([*self._scope_notes(), *doubts]),
                forms.long_run_section(self, specification, estimates, is_related),
                *self._interval_sections(choice, is_related),
                forms.regression_section(self, specification, estimates, verdict.decision),
                *family,
                sections.facts(notes=list(dict.fromkeys(notes))),
                test._section(),
                bootstrap_section(verdict),
                sections.choices_section(specification),
                forms.unit_root_section(self._unit_root_report),
                sections.of_blocks(*pictures(plotters)),
            ]
        )
        document = doubting_the_bounds(document, [verdict])
        return Report(document.in_full() if full else document)


def checked_horizon(horizon: int) -> int:
    periods = count("horizon", horizon)
    if periods > MAX_HORIZON:
        raise InputError(f"horizon must be at most {MAX_HORIZON:,}, not {periods:,}")
    return periods
