"""The results of `panel_ardl`."""

from __future__ import annotations

import math
from functools import cached_property
from typing import TYPE_CHECKING, cast

import numpy as np
import pandas as pd

from rsurf._core.choices import PanelEstimator
from rsurf._core.errors import DataWarning, InputError, warn
from rsurf._models.estimators.cce import cce_lags_of
from rsurf._models.estimators.ols import LeastSquaresEstimates
from rsurf._models.inference.symmetry import symmetry_table
from rsurf._models.inference.unit_roots import Trend
from rsurf._models.inference.wald import WaldTest
from rsurf._models.results import tables
from rsurf._models.results.analysis import Analysis
from rsurf._models.results.fit import Fit
from rsurf._models.results.forms import Forms
from rsurf._models.results.plots import Plotters
from rsurf._models.results.verdict import BootstrapChoice
from rsurf._models.search.model import Model
from rsurf._models.spec.settings import Settings
from rsurf._reports import model_plots
from rsurf._reports.canvas import Target

from .diagnostics import PanelDiagnostics
from .estimators import name_of
from .forms import MeanGroupForms
from .hausman import Comparison, shortfall
from .unit_roots import panel_unit_root_table

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from statsmodels.regression.linear_model import RegressionResultsWrapper

_EFFECTS_LABELS = {"none": "pooled", "entity": "unit effects", "twoway": "two-way effects"}


class PanelFit(Fit):
    """A fitted panel. It has all that a `Fit` has.

    Its tests and its verdict are always those of the pooled regression, without averages.

    Attributes
    ----------
    nobs
        One unit's rows after lagging, as in `critical_values`. In an unbalanced panel, the
        periods that the sample spans.
    rows
        All units' rows.
    units, effects, balanced
        The number of units, their effects, and whether all have the same rows.
    estimator
        ``"pooled"``, ``"pmg"`` or ``"mg"``.
    cce_lags
        The lags of the cross-section averages, or None if there are no averages.
    """

    def __init__(self, model: Model, settings: Settings, forms: type[Forms] = Forms) -> None:
        super().__init__(
            Analysis(model, settings, model.estimates(), PanelDiagnostics(model), forms)
        )
        regression = self._analysis.regression
        self.rows = len(regression.rows)
        self.units = regression.extent.units
        self.effects = regression.effects
        self.balanced = not regression.extent.spans
        self.estimator = name_of(model.estimator)
        self.cce_lags = cce_lags_of(regression)

        is_by_unit = model.estimator.is_by_unit
        kind = self.estimator.upper() if is_by_unit else _EFFECTS_LABELS[self.effects]
        self.kind = f"Panel, {kind}" if self.cce_lags is None else f"Panel, {kind}, CCE"

    @cached_property
    def ols(self) -> RegressionResultsWrapper:
        """statsmodels' OLS result, with any effects and averages taken out of its columns.

        A mean group is no single regression, and raises `InputError`.
        """
        estimates = self._analysis.estimates
        if not isinstance(estimates, LeastSquaresEstimates):
            raise InputError("a mean group is no single regression: see unit_coefficients")
        return estimates.equation.in_statsmodels(self.resid.index)

    def symmetry_tests(self) -> pd.DataFrame:
        """Test each split regressor's long-run and short-run symmetry.

        Returns
        -------
        DataFrame
            Rows are (regressor, symmetry), and columns those of a `WaldTest`.
        """
        return symmetry_table(self._analysis.estimates)

    def unit_roots(self, trend: Trend | None = None, *, lags: int | None = None) -> pd.DataFrame:
        """Test each series, in levels and in changes, for a unit root in all units.

        IPS is the mean of the units' Dickey-Fuller t ratios. CIPS adds cross-section averages to
        their regressions, and so tests what the units do not share. The p-values come from a
        seeded bootstrap that keeps the dependence between units.

        Parameters
        ----------
        trend
            As in `Fit.unit_roots`.
        lags
            The lagged changes in every unit's regression. By default they grow with the periods.

        Returns
        -------
        DataFrame
            Rows such as ``"invest"`` and ``"D.invest"``, and the columns ``ips``, ``ips_pvalue``,
            ``cips``, ``cips_pvalue`` and ``units``, the number that were tested.
        """
        return panel_unit_root_table(self._analysis.regression, trend, lags)

    def hausman(
        self,
        other: PanelEstimator | PanelFit | None = None,
        *,
        sigmamore: bool = False,
        bootstrap: int | None = None,
        seed: int = 0,
    ) -> WaldTest:
        """Test that the more restricted of two estimators has the same long run as the other.

        A small p-value speaks for the less restricted one: ``"mg"`` before ``"pmg"``, and either
        before ``"pooled"``. The test uses the plain covariances, whatever the fit's.

        Parameters
        ----------
        other
            An estimator, which is fitted to the same rows and lags; or such a fit. By default it
            is ``"mg"``, or for that one ``"pmg"``.
        sigmamore
            Scale up the less restricted covariance, as Stata's option does after ``xtpmg``: by
            the squared ratio of the two mean squared residuals.
        bootstrap, seed
            The draws of the restricted model behind ``bootstrap_pvalue``, or 0 for none. By
            default there are 199, unless the panel is large. Rely on that p-value: in a short
            panel the chi-squared one rejects too often. Draws that have no test are left out.

        Returns
        -------
        WaldTest
            It covers the directions in which the restricted estimator is the more precise. If
            those are not all, there is a `DataWarning`; if there is none, the statistic is NaN.

        Examples
        --------
        >>> import rsurf
        >>> panel = {"unit": "firm", "time": "year", "lags": 1}
        >>> fit = rsurf.panel_ardl("grunfeld", "invest", "value", **panel, estimator="pmg")
        >>> fit.hausman().df
        1
        """
        options = BootstrapChoice.checked(bootstrap, seed)
        if self.effects != "entity":
            raise InputError(f"a Hausman test needs effects='entity', not {self.effects!r}")

        estimates = self._analysis.estimates
        if isinstance(other, PanelFit):
            theirs = other._analysis.estimates.observations
            if not np.array_equal(theirs.matrix, estimates.observations.matrix):
                raise InputError(
                    "other must be a fit of the same data, with the same lags and cce. Or name "
                    "its estimator, and it is fitted so"
                )
            other = other.estimator

        test = Comparison.of(self._analysis, other, sigmamore).test(options.reps, options.seed)
        if reason := shortfall(test, len(estimates.long_run_names)):
            warn(reason, DataWarning)
        return test


class MeanGroupFit(PanelFit):
    """A mean group or a pooled mean group. It has all that a `PanelFit` has, except `ols`.

    Its coefficients and multipliers are means over the units, but for a common long run. Its t
    and F tests have one degree of freedom less than there are units.
    """

    def __init__(self, model: Model, settings: Settings) -> None:
        super().__init__(model, settings, MeanGroupForms)
        self._forms = cast(MeanGroupForms, self._analysis.forms)

    @property
    def unit_coefficients(self) -> pd.DataFrame:
        """Each unit's own estimates, in a row.

        The columns are those of `params`; any long run of its own, such as ``long_run[value]``;
        its intercept ``const``, unless there are averages; and ``adjusts``, which is False where
        its speed of adjustment is outside (0, 2).
        """
        return self._forms.unit_coefficients

    @property
    def unit_std_errors(self) -> pd.DataFrame:
        """The standard errors of the slopes in `unit_coefficients`, given any common long run."""
        return self._forms.unit_std_errors

    def _plotters(self) -> Plotters:
        return super()._plotters() | {"units": self._plot_units}

    def _plot_units(self, target: Target) -> Figure:
        level = self._analysis.settings.level
        titles = self._forms.main_coefficients
        own = self.unit_coefficients[list(titles)].rename(columns=titles)
        std_errors = self.unit_std_errors[list(titles)].to_numpy()
        half_widths = tables.critical_ratio(math.inf, level) * std_errors
        bands = tables.banded(own, own.to_numpy() - half_widths, own.to_numpy() + half_widths)
        return model_plots.by_unit(bands, self._forms.is_adjusting, level, target)
