"""The public face of a model with one set of coefficients. Its `Analysis` does the work."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

import pandas as pd
from numpy.typing import ArrayLike

from rsurf._core.checks import count
from rsurf._core.choices import Decision, Folder
from rsurf._core.errors import DataWarning, warn
from rsurf._models.inference.bootstrap_test import BootstrapTest
from rsurf._models.inference.bounds_test import BoundsTest
from rsurf._models.inference.decision import is_within
from rsurf._models.inference.evidence import Evidence
from rsurf._models.inference.robustness import parse_speeds
from rsurf._models.inference.unit_roots import Trend, unit_root_table
from rsurf._models.inference.wald import Form, Restrictions, WaldTest, model_hypothesis
from rsurf._models.resampling.limits import DEFAULT_REPS, checked_draws
from rsurf._models.search.splitting import shares_of_changes
from rsurf._models.sections.base import Subject
from rsurf._models.sections.report import ModelReport, requested_report
from rsurf._reports.canvas import Target, UserAxes
from rsurf._reports.result import Report, Result

from .analysis import Analysis
from .plots import PlotKind, Plotters, common_plotters, draw
from .verdict import BootstrapChoice, Verdict, checked_options

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class Fit(Result):
    """A fitted model: the base of the linear, asymmetric, quantile and panel results.

    Attributes
    ----------
    name, kind, y_name, cov_type
        Words for a table of your own, such as ``"QARDL"``, ``"QARDL at 0.25"``, the explained
        variable, and ``"HC3"``.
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

    def __init__(self, analysis: Analysis) -> None:
        self._analysis = analysis
        regression = analysis.regression
        data = analysis.data
        selection = analysis.model.selection

        self.name = analysis.name
        self.kind = analysis.name
        self.y_name = data.y_name
        self.cov_type = analysis.estimator.covariance_label
        self.lags = regression.lags
        self.case = regression.case
        self.nobs = analysis.nobs
        self.sample = regression.dates
        self.selection = selection._replace(best=selection.best.copy()) if selection else None
        self.breaks = [event.date for event in data.terms.breaks]
        self.fourier = data.terms.fourier

        measures = analysis.estimates.measures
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
        analysis = self._analysis
        return [*analysis.data.notes, *analysis.diagnostics.notes, *analysis.estimates.notes]

    @property
    def shares(self) -> pd.DataFrame:
        """The shares of rises, falls and no change in each split regressor."""
        return shares_of_changes(self._analysis.data)

    @property
    def params(self) -> pd.Series:
        """The coefficients of the error-correction form."""
        analysis = self._analysis
        return pd.Series(
            analysis.estimates.coefficients.params, analysis.regression.names, copy=True
        )

    @property
    def bse(self) -> pd.Series:
        """Their standard errors."""
        analysis = self._analysis
        return pd.Series(analysis.estimates.coefficients.std_errors, analysis.regression.names)

    @property
    def resid(self) -> pd.Series:
        """The residuals, by date."""
        analysis = self._analysis
        index = analysis.data.labels(analysis.regression.rows)
        return pd.Series(analysis.estimates.residuals, index, name="resid", copy=True)

    @property
    def error_correction(self) -> pd.DataFrame:
        """The error-correction form.

        The levels have the bounds test's statistics, which are plain whatever the covariance, and
        its p-values ``p_i0`` and ``p_i1`` in place of Student's. Where a panel's test is that of
        another regression, they have no p-value.
        """
        return self._analysis.forms.error_correction

    @property
    def short_run(self) -> pd.DataFrame:
        """The rows of `error_correction` that are no part of the level relationship."""
        return self._analysis.forms.short_run

    @property
    def levels(self) -> pd.DataFrame:
        """The same model with y, its lags and the regressors' lags in levels."""
        return self._analysis.forms.levels

    @property
    def restricted_error_correction(self) -> pd.DataFrame:
        """The form that EViews and R's ``recm`` print, with the long run taken as known.

        ``error.L1`` is the lagged equilibrium error. Its t ratio has neither Student's
        distribution nor that of the bounds, and so gets no p-value.
        """
        return self._analysis.forms.restricted_error_correction

    @property
    def stata_form(self) -> pd.DataFrame:
        """The form that Stata's ``ardl, ec`` prints, with the regressors' levels dated t.

        Its rows are grouped as ``"ADJ"``, ``"LR"`` and ``"SR"``.
        """
        return self._analysis.forms.stata_form

    @property
    def in_differences(self) -> pd.DataFrame:
        """The short-run model, for when there is no level relationship.

        It is refitted on the same rows without the levels and the restricted terms. A regressor
        with q = 0 keeps its current change.
        """
        return self._analysis.forms.in_differences

    @property
    def half_life(self) -> float:
        """The periods until half of an equilibrium error is gone: log(0.5) / log|1 + a|.

        It leaves the short-run terms out, and is infinite if y does not return.
        """
        return self._analysis.forms.half_life

    @property
    def adjustment(self) -> pd.Series:
        """The speed of adjustment, with the t test's statistic and bounds p-values."""
        return self._analysis.forms.adjustment

    @property
    def long_run(self) -> pd.DataFrame:
        """The long-run coefficients of the regressors, and then of the restricted terms.

        Intervals are at the fit's level. They mean something only if there is a level relationship.
        """
        return self._analysis.forms.long_run

    @property
    def equilibrium_error(self) -> pd.Series:
        """y less its long-run value. Terms that `long_run` does not list stay in it."""
        return self._analysis.forms.equilibrium_error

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
        return self._analysis.forms.multipliers(horizon, cumulative)

    def multiplier_bands(self, horizon: int = 20, *, cumulative: bool = True) -> pd.DataFrame:
        """Give `multipliers` with delta-method intervals at the fit's level.

        Returns
        -------
        DataFrame
            Columns are (regressor, ``estimate``/``lower``/``upper``).
        """
        return self._analysis.forms.multiplier_bands(horizon, cumulative)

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
        estimates = self._analysis.estimates
        hypothesis = model_hypothesis(
            restrictions, values, on, self._analysis.regression, estimates.long_run_names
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
        return unit_root_table(self._analysis.regression, trend, lags)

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
        analysis = self._analysis
        settings = analysis.settings.overridden(surfaces, strict)
        tests = analysis.tests
        return tests.bounds if settings == analysis.settings else tests.bounds_with(settings)

    def bootstrap_test(
        self, reps: int = DEFAULT_REPS, seed: int = 0, workers: int | None = None
    ) -> BootstrapTest:
        """Test the chosen model's F, t and Fx by a bootstrap of the whole procedure.

        Every series is regenerated with no level relationship, and each draw goes through the
        same searches and fit as the data. It holds its level, but after a lag search `evidence`
        finds far more true relationships. A panel's regressors are held fixed, and its draws keep
        the units' variances and their dependence.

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
            If the draws would take more than a few minutes of one core's time.
        """
        return self._analysis.tests.bootstrap(reps, seed, workers)

    def evidence(
        self, reps: int = DEFAULT_REPS, seed: int = 0, workers: int | None = None
    ) -> Evidence:
        """Give one p-value for a level relationship in one time series.

        It needs y to adjust and the regressors' levels to matter, and bootstraps each claim under
        its own null. The best models with and without those levels are compared, so the answer
        does not depend on `ic` or on the chosen lags. Lags that were given are used as they are.

        Parameters
        ----------
        reps, seed, workers
            As in `bootstrap_test`, whose limits hold too. Each null gets `reps` draws.

        Returns
        -------
        Evidence
            With ``pvalue``, ``decision()`` and ``table``. There is a `DataWarning` if errors with
            a strong moving average could account for a relationship that it finds.

        Examples
        --------
        >>> import rsurf
        >>> rsurf.ardl("macrodata", "tbilrate", "infl").evidence().decision()
        'level relationship'
        """
        evidence = self._analysis.tests.evidence(reps, seed, workers)
        self._warn_of_a_moving_average(evidence.pvalue, self._analysis.settings.level)
        return evidence

    def by_lags(
        self, reps: int = DEFAULT_REPS, seed: int = 0, workers: int | None = None
    ) -> pd.DataFrame:
        """Give the `evidence` with each common lag order fixed in advance, all on the same rows.

        It shows whether the answer is robust. The least of its p-values is no valid test.

        Returns
        -------
        DataFrame
            A row for each order from 1 to the largest, with ``pvalue`` and those of its parts. An
            order that the rows cannot bear has NaN.
        """
        return self._analysis.by_lags(*checked_options(reps, seed, workers))

    def power(
        self, speed: float | Sequence[float] = (0.1, 0.3), *, samples: int = 400, seed: int = 0
    ) -> pd.DataFrame:
        """Measure how often `evidence` would find a relationship, in data like these.

        This assumes that the true long run is the estimated one, and that the short run, the
        errors and the regressors are as fitted. So unlike the evidence it depends on the chosen
        lags. The test is at the fit's level.

        Parameters
        ----------
        speed
            One or more speeds of adjustment: the share of a gap that y closes in a period.
        samples, seed
            How many data sets to simulate and test for each speed, and what fixes them.

        Returns
        -------
        DataFrame
            A row a speed, with ``power`` and the ``std_error`` of its simulation.
        """
        samples = checked_draws("samples", samples)
        return self._analysis.power(parse_speeds(speed), samples, count("seed", seed))

    def verdict(self, level: float | None = None) -> Decision:
        """Give the decision that the report leads with.

        For one time series it is that of `bounds_test` if nothing was searched, no
        heteroskedasticity is flagged and the bounds are conclusive. Otherwise it is that of
        `evidence`, and in a panel that of `bootstrap_test`. Where those cannot run, it is the
        bounds' with a `DataWarning`.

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
        verdict = self.verdict_details(level)
        if verdict.warning:
            warn(verdict.warning, DataWarning)
        self._warn_of_a_moving_average(verdict.pvalue, verdict.level)
        return verdict.decision

    def verdict_details(self, level: float | None = None) -> Verdict:
        """Give the `verdict` with the test that decided it, and any warning in place of raising it.

        Returns
        -------
        Verdict
        """
        tests = self._analysis.tests
        level = self._analysis.settings.level_or(level)
        return tests.verdict(tests.ruling(level, BootstrapChoice()))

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
        return requested_report(Subject([self._analysis], self._plotters(), choice), full)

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

    def _warn_of_a_moving_average(self, pvalue: float, level: float) -> None:
        if is_within(pvalue, level):
            for note in self._analysis.tests.moving_average_notes(pvalue):
                warn(note, DataWarning)

    def _plotters(self) -> Plotters:
        return common_plotters(self._analysis, self.multiplier_bands)

    def _document(self) -> ModelReport:
        return ModelReport(Subject([self._analysis], self._plotters()))
