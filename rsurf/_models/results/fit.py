"""A model with one set of coefficients: its forms, long run, multipliers and bounds test."""

from __future__ import annotations

from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from rsurf._core.checks import count
from rsurf._core.choices import Decision, Folder
from rsurf._core.errors import DataWarning, InputError, warn
from rsurf._models.bootstrap.api import run_bootstrap_test
from rsurf._models.bootstrap.limits import DEFAULT_REPS
from rsurf._models.bootstrap.result import BootstrapTest
from rsurf._models.estimation import dynamics
from rsurf._models.estimation.estimates import Estimates
from rsurf._models.estimation.specification import Settings, Specification
from rsurf._models.estimation.splitting import shares_of_changes
from rsurf._models.inference.bounds_test import BoundsTest, after_a_search
from rsurf._models.inference.diagnostics import Diagnostics
from rsurf._models.inference.symmetry import SYMMETRY_INDEX, symmetry_tests
from rsurf._models.inference.wald import wald_table
from rsurf._reports import plots
from rsurf._reports.document import Document
from rsurf._reports.result import Report, Result

from . import sections, tables
from .plotting import PlotKind, Plotters, draw
from .verdict import BootstrapChoice, Verdict, bootstrap_section, reach_verdict, verdict_section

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
    """

    def __init__(
        self,
        name: str,
        specification: Specification,
        estimates: Estimates,
        diagnostics: Diagnostics,
    ) -> None:
        self._name = name
        self._specification = specification
        self._regression = specification.regression
        self._data = specification.regression.data
        self._settings = specification.settings
        self._estimates = estimates
        self._diagnostics = diagnostics
        self._last_bootstrap: BootstrapTest | None = None

        self.lags = self._regression.lags
        self.case = self._regression.case
        self.nobs = len(self._regression.rows)
        self.sample = self._regression.dates
        self.selection = specification.selection
        self.breaks = [event.date for event in self._data.terms.breaks]
        self.fourier = self._data.terms.fourier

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

        The levels have bounds p-values, ``p_i0`` and ``p_i1``, in place of Student's.
        """
        regression = self._regression
        estimates = self._estimates
        table = tables.t_test_table(
            regression.names, estimates.coefficients, estimates.reference_df
        )

        bounds = np.full((regression.width, 2), np.nan)
        t_ratios = ["t", *(f"tx[{name}]" for name in self._data.part_names)]
        pvalues = self._test.table.loc[t_ratios, ["p_i0", "p_i1"]]
        bounds[[regression.y_level, *regression.x_levels]] = pvalues
        table[["p_i0", "p_i1"]] = bounds
        table["pvalue"] = table["pvalue"].where(table["p_i0"].isna())
        return table

    @property
    def levels(self) -> pd.DataFrame:
        """The same model with y, its lags and the regressors' lags in levels."""
        coefficients = dynamics.levels_form(self._regression, self._estimates.coefficients)
        return tables.estimate_table(dynamics.levels_names(self._regression), coefficients)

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
        params = self._estimates.coefficients.params
        paths = dynamics.multipliers(self._regression, params, checked_horizon(horizon), cumulative)
        return pd.DataFrame(paths.T, columns=self._data.part_names).rename_axis("horizon")

    def multiplier_bands(self, horizon: int = 20, *, cumulative: bool = True) -> pd.DataFrame:
        """Give `multipliers` with delta-method intervals at the fit's level.

        Returns
        -------
        DataFrame
            Columns are (regressor, ``estimate``/``lower``/``upper``).
        """
        paths = self.multipliers(horizon, cumulative=cumulative)
        std_errors = dynamics.multiplier_std_errors(
            self._regression, self._estimates.coefficients, checked_horizon(horizon), cumulative
        )
        ratio = tables.critical_ratio(self._estimates.reference_df, self._settings.level)
        return tables.banded(paths, paths - ratio * std_errors.T, paths + ratio * std_errors.T)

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
        under heteroskedasticity, where the bounds do not. It is for one time series.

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
            self._specification, self._estimates, reps, seed, workers, self._quantile_refit()
        )

    def verdict(self, level: float | None = None) -> Decision:
        """Give the decision that the report leads with.

        It is that of `bounds_test` if nothing was searched, no heteroskedasticity is flagged and
        the bounds are conclusive. Otherwise it is that of `bootstrap_test`. Where that cannot
        run, it is the bounds' with a `DataWarning`.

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

    def report(self, *, bootstrap: int | None = None, seed: int = 0) -> Report:
        """Give the model's report with a choice of bootstrap.

        Parameters
        ----------
        bootstrap
            The number of draws, or 0 for none. By default there is a bootstrap where `verdict`
            needs one.
        seed
            Fixes the draws.

        Returns
        -------
        Report
            With ``summary()``, ``to_latex()``, ``save()`` and the like.
        """
        choice = BootstrapChoice.checked(bootstrap, seed)
        return Report(self._report_with(self._test, choice, self._family_sections(choice)))

    @property
    def plot_kinds(self) -> list[PlotKind]:
        """The pictures that `plot` can draw of this model."""
        return list(self._plotters())

    def plot(self, kind: PlotKind | None = None, **options: float) -> Figure:
        """Draw a picture of the model. This needs the ``plot`` extra.

        Parameters
        ----------
        kind
            One of `plot_kinds`: ``"test"`` (the default), ``"multipliers"`` or ``"equilibrium"``;
            ``"stability"`` for one time series at the mean; ``"rolling"`` for a quantile.
        options
            For ``"multipliers"``, the arguments of `multiplier_bands`. For ``"rolling"``,
            ``window`` and ``step``.

        Returns
        -------
        matplotlib.figure.Figure
        """
        return draw(self._plotters(), kind, options)

    @cached_property
    def _test(self) -> BoundsTest:
        return self._test_with(self._settings)

    def _test_with(self, settings: Settings, conventional: bool = False) -> BoundsTest:
        searched = self._specification.searched
        note = after_a_search(searched) if searched else None
        return BoundsTest(self._estimates, settings, self._diagnostics, note, conventional)

    def _quantile_refit(self) -> QuantileRefit | None:
        """How a draw's statistics are computed, if not by least squares."""
        return None

    def _verdict(self, level: float, choice: BootstrapChoice) -> Verdict:
        return reach_verdict(
            level,
            choice,
            searched=self._specification.searched,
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
        tests = symmetry_tests(self._regression, estimates.coefficients, estimates.long_run)
        return wald_table(tests, SYMMETRY_INDEX)

    def _plotters(self) -> Plotters:
        plotters: Plotters = {"test": self._plot_test}
        if self._data.x_names:
            plotters["multipliers"] = self._plot_multipliers
        plotters["equilibrium"] = self._plot_equilibrium
        return plotters

    def _plot_test(self) -> Figure:
        return self._test.plot()

    def _plot_multipliers(self, horizon: int = 20, cumulative: bool = True) -> Figure:
        bands = self.multiplier_bands(horizon, cumulative=cumulative)
        return plots.multipliers(bands, self._data.y_name, self._settings.level)

    def _plot_equilibrium(self) -> Figure:
        return plots.equilibrium_error(
            self.equilibrium_error, self._data.y_name, self._data.break_labels
        )

    def _family_sections(self, choice: BootstrapChoice) -> list[Document]:
        """What this kind of model reports between the coefficients and the tests."""
        return [sections.symmetry_section(self._symmetry_table())] if self._data.split else []

    def _document(self) -> Document:
        return self.report()._document()

    def _report_with(
        self, test: BoundsTest, choice: BootstrapChoice, family_sections: list[Document]
    ) -> Document:
        verdict = self._verdict(self._settings.level, choice)
        coefficients = sections.coefficient_section(
            dependent_name=self._regression.dependent_name,
            levels=self.levels,
            error_correction=self.error_correction,
            adjustment=self.adjustment,
            long_run=self.long_run,
            level=self._settings.level,
            searched=self._specification.searched,
        )
        return sections.joined(
            [
                sections.heading(self._regression, self._name),
                verdict_section(verdict, test.decision()),
                sections.model_section(self._specification, self._estimates.method, self.nobs),
                coefficients,
                *family_sections,
                sections.facts(notes=[*self._data.notes, *test.notes]),
                test._document(),
                bootstrap_section(verdict),
            ]
        )


def checked_horizon(horizon: int) -> int:
    periods = count("horizon", horizon)
    if periods > MAX_HORIZON:
        raise InputError(f"horizon must be at most {MAX_HORIZON:,}, not {periods:,}")
    return periods
