"""The result of `qardl` at several quantiles."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import partial
from typing import TYPE_CHECKING

import pandas as pd
from numpy.typing import ArrayLike

from rsurf._core.choices import Decision, Folder, QuantileSet
from rsurf._core.design import EQUALITY_CASES
from rsurf._models.bootstrap.limits import DEFAULT_REPS
from rsurf._models.estimation.specification import Names, Specification
from rsurf._models.estimation.splitting import shares_of_changes
from rsurf._models.inference.diagnostics import Diagnostics
from rsurf._models.inference.two_bounds import TwoBoundTest
from rsurf._models.inference.unit_roots import Trend, unit_root_report, unit_root_table
from rsurf._models.inference.wald import Restrictions, WaldTest, wald_table
from rsurf._models.results import forms, sections
from rsurf._models.results.plotting import PlotKind, Plotters, draw, pictures
from rsurf._models.results.verdict import BootstrapChoice, doubting_the_bounds
from rsurf._reports import model_plots
from rsurf._reports.canvas import Target, UserAxes
from rsurf._reports.document import Document
from rsurf._reports.result import Report, Result

from . import hypotheses, intervals, joint_report
from .by_quantile import member_at, merged_notes, stacked
from .estimator import QuantileRegression
from .hypotheses import Group
from .joint_bootstrap import QuantileBootstrapTests
from .joint_test import QuantileBoundsTests
from .result import QARDLFit, model_name
from .rolling import plot_rolling, rolling_table

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class JointQARDLFit(Result):
    """The model at several quantiles.

    ``fit[0.5]`` is the `QARDLFit` at one of them. Tables are those of a `QARDLFit`, with the
    quantile as the first level of their rows.

    Attributes
    ----------
    quantiles
        Those fitted, in ascending order.
    lags, case, nobs, sample, selection, breaks, fourier
        As in a `Fit`. All quantiles share them.
    """

    def __init__(self, specification: Specification, fitted: QuantileRegression) -> None:
        self._specification = specification
        self._data = specification.regression.data
        self._settings = specification.settings
        self._fitted = fitted
        self._diagnostics = Diagnostics(specification)
        self._members = {
            tau: QARDLFit(specification, member, self._diagnostics)
            for tau, member in fitted.members().items()
        }

        regression = specification.regression
        self.quantiles = fitted.taus
        self.lags = regression.lags
        self.case = regression.case
        self.nobs = len(regression.rows)
        self.sample = regression.dates
        self.selection = specification.selection
        self.breaks = [event.date for event in self._data.terms.breaks]
        self.fourier = self._data.terms.fourier

    def __getitem__(self, quantile: float) -> QARDLFit:
        return member_at(self._members, quantile)

    def __iter__(self) -> Iterator[float]:
        return iter(self.quantiles)

    @property
    def notes(self) -> list[str]:
        """What was done to the data."""
        return list(self._data.notes)

    @property
    def shares(self) -> pd.DataFrame:
        """The shares of rises, falls and no change in each split regressor."""
        return shares_of_changes(self._data)

    @property
    def long_run(self) -> pd.DataFrame:
        """The long-run coefficients at each quantile."""
        return stacked({tau: fit.long_run for tau, fit in self._members.items()})

    @property
    def error_correction(self) -> pd.DataFrame:
        """The error-correction form at each quantile."""
        return stacked({tau: fit.error_correction for tau, fit in self._members.items()})

    @property
    def levels(self) -> pd.DataFrame:
        """The levels form at each quantile."""
        return stacked({tau: fit.levels for tau, fit in self._members.items()})

    @property
    def adjustment(self) -> pd.DataFrame:
        """The speed of adjustment, a row a quantile."""
        speeds = pd.DataFrame({tau: fit.adjustment for tau, fit in self._members.items()})
        return speeds.T.rename_axis("quantile")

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
        design = self[self.quantiles[0]]._estimates.design._replace(quantile=None)
        return QuantileBoundsTests(tests, design, self._settings.level)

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

    def verdict(self, level: float | None = None) -> dict[float, Decision]:
        """Give the decisions that the report leads with.

        Returns
        -------
        dict
            Each quantile's `Fit.verdict` at `level`, by default the fit's.
        """
        return {tau: fit.verdict(level) for tau, fit in self._members.items()}

    def report(self, *, bootstrap: int | None = None, seed: int = 0, full: bool = False) -> Report:
        """Give the model's report with a choice of bootstrap, as `Fit.report` does.

        Returns
        -------
        Report
        """
        choice = BootstrapChoice.checked(bootstrap, seed)
        level = self._settings.level
        verdicts = {tau: fit._verdict(level, choice) for tau, fit in self._members.items()}
        members = {
            tau: fit.report(bootstrap=bootstrap, seed=seed)._document().content
            for tau, fit in self._members.items()
        }
        tests = self.bounds_test()
        method = f"Quantile regressions at {', '.join(f'{tau:g}' for tau in self.quantiles)}"

        specification = self._specification
        df = specification.regression.df
        doubts = [*self._data.notes, *self._diagnostics.cautions]
        doubts += merged_notes(
            {tau: list(fit._estimates.notes) for tau, fit in self._members.items()}
        )
        decisions = {tau: verdict.decision for tau, verdict in verdicts.items()}

        parts = [
            sections.opening(specification, model_name(specification), method, self.nobs, df),
            joint_report.verdicts_section(verdicts, tests.decision(), self._data),
            sections.cautions(doubts),
            joint_report.coefficient_section(self._members, specification, decisions),
            *self._hypothesis_sections(),
            sections.facts(notes=self.notes, quantiles=members),
            tests._document(),
            joint_report.bootstraps_section(verdicts),
            sections.choices_section(specification),
            forms.unit_root_section(partial(unit_root_report, specification.regression)),
            sections.of_blocks(*pictures(self._plotters())),
        ]
        document = doubting_the_bounds(sections.joined(parts), verdicts.values())
        return Report(document.in_full() if full else document)

    def unit_roots(self, trend: Trend | None = None, *, lags: int | None = None) -> pd.DataFrame:
        """Test each series for a unit root, as `Fit.unit_roots` does.

        Returns
        -------
        DataFrame
        """
        return unit_root_table(self._specification.regression, trend, lags)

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
        return hypotheses.symmetry_table(self._fitted)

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

    def _document(self) -> Document:
        return self.report()._document()

    def _hypothesis_sections(self) -> list[Document]:
        """The tests of symmetry and of equality across quantiles, as far as they exist."""
        parts = [sections.symmetry_section(self.symmetry_tests())] if self._data.splits else []
        if len(self.quantiles) == 1:
            return parts

        groups: list[Group] = ["autoregressive"]
        if self._data.x_names:
            groups = ["long_run", "autoregressive", "levels"]
        table = wald_table({on: self.wald_across(on) for on in groups}, ["on"])
        parts.append(joint_report.wald_across_section(table))

        if self.case in EQUALITY_CASES:
            equality = self.equality_test()._document()
            blocks = joint_report.with_prefixed_keys(equality.blocks, "equality")
            parts.append(Document(blocks, {"equality_test": equality.content}))
        return parts
