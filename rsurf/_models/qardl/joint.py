"""The result of `qardl` at several quantiles."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import TYPE_CHECKING, Any, Generic, TypeVar

import pandas as pd
from numpy.typing import ArrayLike

from rsurf._core.choices import Decision, Folder, QuantileSet
from rsurf._models.estimators.quantile import QuantileRegression
from rsurf._models.inference.diagnostics import Diagnostics
from rsurf._models.inference.two_bounds import TwoBoundTest
from rsurf._models.inference.unit_roots import Trend
from rsurf._models.inference.wald import Restrictions, WaldTest
from rsurf._models.resampling.limits import DEFAULT_REPS
from rsurf._models.results.by_quantile import in_rows, member_at, stacked
from rsurf._models.results.plots import PlotKind, Plotters, draw
from rsurf._models.results.verdict import BootstrapChoice, Verdict
from rsurf._models.search.model import Model
from rsurf._models.search.specification import Names
from rsurf._models.sections.base import Subject
from rsurf._models.sections.report import ModelReport, requested_report
from rsurf._models.spec.settings import Settings
from rsurf._reports import model_plots
from rsurf._reports.canvas import Target, UserAxes
from rsurf._reports.result import Report, Result

from . import hypotheses, intervals
from .hypotheses import Group
from .joint_evidence import QuantileEvidence
from .joint_test import QuantileBootstrapTests, QuantileBoundsTests
from .result import QARDLFit
from .rolling import plot_rolling, rolling_table

if TYPE_CHECKING:
    from matplotlib.figure import Figure


Combined = TypeVar("Combined")


class _ByQuantile(Generic[Combined]):
    """An attribute that gathers the members' attribute of the same name."""

    def __init__(self, combine: Callable[[dict[float, Any]], Combined]) -> None:
        self._combine = combine

    def __set_name__(self, owner: type, name: str) -> None:
        self._name = name
        self.__doc__ = f"The `{name}` of each quantile's `QARDLFit`."

    def __get__(self, joint: JointQARDLFit, owner: type) -> Combined:
        if joint is None:
            return self
        return self._combine({tau: getattr(joint[tau], self._name) for tau in joint})


def _in_columns(series: dict[float, pd.Series]) -> pd.DataFrame:
    return pd.DataFrame(series).rename_axis(columns="quantile")


def _as_series(numbers: dict[float, float]) -> pd.Series:
    return pd.Series(numbers).rename_axis("quantile")


class JointQARDLFit(Result):
    """The model at several quantiles, with all that a `QARDLFit` has. ``fit[0.5]`` is one of those.

    A table has the quantile as the first level of its rows. `params`, `bse` and `adjustment` have
    a row a quantile, `resid` and `equilibrium_error` a column, and a single number such as `aic`
    becomes a Series.

    Attributes
    ----------
    quantiles
        Those fitted, in ascending order.
    name, kind, y_name, cov_type, lags, case, nobs, sample, selection, breaks, fourier
        As in a `Fit`. All quantiles share them.
    """

    long_run = _ByQuantile(stacked)
    short_run = _ByQuantile(stacked)
    error_correction = _ByQuantile(stacked)
    levels = _ByQuantile(stacked)
    restricted_error_correction = _ByQuantile(stacked)
    stata_form = _ByQuantile(stacked)
    in_differences = _ByQuantile(stacked)
    params = _ByQuantile(in_rows)
    bse = _ByQuantile(in_rows)
    adjustment = _ByQuantile(in_rows)
    resid = _ByQuantile(_in_columns)
    equilibrium_error = _ByQuantile(_in_columns)
    half_life = _ByQuantile(_as_series)
    rsquared = _ByQuantile(_as_series)
    rsquared_adj = _ByQuantile(_as_series)
    rmse = _ByQuantile(_as_series)
    llf = _ByQuantile(_as_series)
    aic = _ByQuantile(_as_series)
    bic = _ByQuantile(_as_series)
    durbin_watson = _ByQuantile(_as_series)

    def __init__(self, model: Model, settings: Settings, fitted: QuantileRegression) -> None:
        diagnostics = Diagnostics(model)
        self._settings = settings
        self._fitted = fitted
        self._members = {
            tau: QARDLFit(model, settings, member, diagnostics)
            for tau, member in fitted.members().items()
        }
        self._first = self._members[fitted.taus[0]]

        first = self._first
        self.quantiles = fitted.taus
        self.name = first.name
        self.kind = first.name
        self.y_name = first.y_name
        self.cov_type = first.cov_type
        self.lags = first.lags
        self.case = first.case
        self.nobs = first.nobs
        self.sample = first.sample
        self.selection = first.selection
        self.breaks = first.breaks
        self.fourier = first.fourier

    def __getitem__(self, quantile: float) -> QARDLFit:
        return member_at(self._members, quantile)

    def __iter__(self) -> Iterator[float]:
        return iter(self.quantiles)

    @property
    def notes(self) -> list[str]:
        """What was done to the data."""
        return list(self._fitted.regression.data.notes)

    @property
    def shares(self) -> pd.DataFrame:
        """The shares of rises, falls and no change in each split regressor."""
        return self._first.shares

    def multipliers(self, horizon: int = 20, *, cumulative: bool = True) -> pd.DataFrame:
        """Give each quantile's `Fit.multipliers`.

        Returns
        -------
        DataFrame
            Rows are (quantile, horizon).
        """
        return stacked({tau: self[tau].multipliers(horizon, cumulative=cumulative) for tau in self})

    def multiplier_bands(self, horizon: int = 20, *, cumulative: bool = True) -> pd.DataFrame:
        """Give each quantile's `Fit.multiplier_bands`.

        Returns
        -------
        DataFrame
            Rows are (quantile, horizon).
        """
        bands = {tau: self[tau].multiplier_bands(horizon, cumulative=cumulative) for tau in self}
        return stacked(bands)

    def bounds_test(
        self, *, surfaces: Folder = None, strict: bool | None = None
    ) -> QuantileBoundsTests:
        """Test for a level relationship at each quantile.

        Parameters
        ----------
        surfaces, strict
            As in `critical_values`. By default they are the fit's.

        Returns
        -------
        QuantileBoundsTests
        """
        tests = {
            tau: fit.bounds_test(surfaces=surfaces, strict=strict)
            for tau, fit in self._members.items()
        }
        return QuantileBoundsTests(tests)

    def bootstrap_test(
        self, reps: int = DEFAULT_REPS, seed: int = 0, workers: int | None = None
    ) -> QuantileBootstrapTests:
        """Run `Fit.bootstrap_test` at each quantile.

        Returns
        -------
        QuantileBootstrapTests
        """
        tests = {tau: fit.bootstrap_test(reps, seed, workers) for tau, fit in self._members.items()}
        return QuantileBootstrapTests(tests, self._settings.level)

    def evidence(
        self, reps: int = DEFAULT_REPS, seed: int = 0, workers: int | None = None
    ) -> QuantileEvidence:
        """Give `Fit.evidence` at each quantile.

        Returns
        -------
        QuantileEvidence
        """
        tests = {tau: fit.evidence(reps, seed, workers) for tau, fit in self._members.items()}
        return QuantileEvidence(tests, self._settings.level)

    def by_lags(
        self, reps: int = DEFAULT_REPS, seed: int = 0, workers: int | None = None
    ) -> pd.DataFrame:
        """Give each quantile's `Fit.by_lags`.

        Returns
        -------
        DataFrame
            Rows are (quantile, lags).
        """
        return stacked({tau: self[tau].by_lags(reps, seed, workers) for tau in self})

    def power(
        self, speed: float | Sequence[float] = (0.1, 0.3), *, samples: int = 400, seed: int = 0
    ) -> pd.DataFrame:
        """Give each quantile's `Fit.power`.

        Returns
        -------
        DataFrame
            Rows are (quantile, speed).
        """
        return stacked({tau: self[tau].power(speed, samples=samples, seed=seed) for tau in self})

    def verdict(self, level: float | None = None) -> dict[float, Decision]:
        """Give the decisions that the report leads with.

        Returns
        -------
        dict
            Each quantile's `Fit.verdict` at `level`, by default the fit's.
        """
        return {tau: fit.verdict(level) for tau, fit in self._members.items()}

    def verdict_details(self, level: float | None = None) -> dict[float, Verdict]:
        """Give each quantile's `Fit.verdict_details`.

        Returns
        -------
        dict
        """
        return {tau: fit.verdict_details(level) for tau, fit in self._members.items()}

    def report(self, *, bootstrap: int | None = None, seed: int = 0, full: bool = False) -> Report:
        """Give the model's report with a choice of bootstrap, as `Fit.report` does.

        Returns
        -------
        Report
        """
        return requested_report(self._subject(BootstrapChoice.checked(bootstrap, seed)), full)

    def unit_roots(self, trend: Trend | None = None, *, lags: int | None = None) -> pd.DataFrame:
        """Test each series for a unit root, as `Fit.unit_roots` does.

        Returns
        -------
        DataFrame
        """
        return self._first.unit_roots(trend, lags=lags)

    def equality_test(
        self,
        quantiles: QuantileSet | Sequence[float] | None = None,
        *,
        surfaces: Folder = None,
        strict: bool | None = None,
    ) -> TwoBoundTest:
        """Test by bounds that the levels' coefficients are equal across quantiles.

        Parameters
        ----------
        quantiles
            ``"quartiles"``, ``"deciles"`` or a sequence, and by default the fit's own.
        surfaces, strict
            As in `bounds_test`.

        Returns
        -------
        TwoBoundTest
            ``Wyx`` tests all levels, ``Wy`` that of y and ``Wx`` those of the regressors.
        """
        settings = self._settings.overridden(surfaces, strict)
        return hypotheses.equality_test(self._fitted, quantiles, settings)

    def wald(
        self, restrictions: Restrictions, values: ArrayLike = 0.0, *, on: Group = "long_run"
    ) -> WaldTest:
        """Test linear restrictions within or across quantiles, given a level relationship.

        Parameters
        ----------
        restrictions
            Dictionaries of weights keyed by (quantile, name); or a matrix over the coefficients,
            one quantile after another.
        values, on
            As in `QARDLFit.wald`.

        Returns
        -------
        WaldTest
        """
        return hypotheses.wald(self._fitted, restrictions, values, on)

    def wald_across(self, on: Group = "long_run", names: Names | None = None) -> WaldTest:
        """Test that coefficients are equal at all the fit's quantiles, given a level relationship.

        Parameters
        ----------
        on
            The kind of coefficient, as in `QARDLFit.wald`.
        names
            Those of that kind to test. By default all.

        Returns
        -------
        WaldTest
        """
        return hypotheses.wald_across(self._fitted, on, names)

    def symmetry_tests(self) -> pd.DataFrame:
        """Test each split regressor's long-run and short-run symmetry.

        Returns
        -------
        DataFrame
            Rows are (quantile, regressor, symmetry), and columns ``statistic``, ``df``, ``pvalue``.
        """
        return pd.concat([fit.symmetry_tests() for fit in self._members.values()])

    def bootstrap_intervals(self, bootstrap: int = 999, *, seed: int = 0) -> pd.DataFrame:
        """Give percentile intervals at the fit's level, from `bootstrap` wild draws.

        Returns
        -------
        DataFrame
            Rows are (quantile, ``"long_run"`` or ``"error_correction"``, name), and columns
            ``estimate``, ``lower`` and ``upper``.
        """
        return intervals.bootstrap_intervals(self._fitted, bootstrap, seed, self._settings.level)

    def rolling(self, window: int, *, step: int = 1) -> pd.DataFrame:
        """Refit with the same lags on runs of `window` rows, `step` rows apart.

        Returns
        -------
        DataFrame
            Rows are (last date, quantile), and columns (coefficient, ``estimate``/``lower``/
            ``upper``). ``("equal long run", "pvalue")`` is from `wald_across`.
        """
        return rolling_table(self._fitted, window, step, self._settings.level)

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
        """Draw the coefficients. This needs the ``plot`` extra.

        Parameters
        ----------
        kind
            ``"quantiles"`` (the default) draws them against the quantile, and ``"rolling"``
            against time.
        ax, panel
            As in `Fit.plot`.
        options
            For ``"rolling"``, ``window`` and ``step``.

        Returns
        -------
        matplotlib.figure.Figure
        """
        return draw(self._plotters(), kind, Target(ax, panel), options)

    def _plotters(self) -> Plotters:
        rolling = partial(plot_rolling, self._fitted, self._settings.level)
        return {"quantiles": self._plot_quantiles, "rolling": rolling}

    def _plot_quantiles(self, target: Target) -> Figure:
        level = self._settings.level
        return model_plots.by_quantile(
            intervals.coefficient_bands(self._fitted, level), level, target
        )

    def _subject(self, choice: BootstrapChoice) -> Subject:
        members = [fit._analysis for fit in self._members.values()]
        return Subject(members, self._plotters(), choice, joint=self._fitted)

    def _document(self) -> ModelReport:
        return ModelReport(self._subject(BootstrapChoice()))
