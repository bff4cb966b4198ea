"""The result of `panel_ardl`."""

from __future__ import annotations

from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from rsurf._core.checks import choice
from rsurf._core.choices import PANEL_ESTIMATORS, PanelEstimator
from rsurf._core.errors import DataWarning, InputError, warn
from rsurf._models.estimation.covariance import PLAIN
from rsurf._models.estimation.estimates import LeastSquaresEstimates
from rsurf._models.estimation.specification import Specification
from rsurf._models.inference.unit_roots import Trend
from rsurf._models.inference.wald import WaldTest
from rsurf._models.results import sections
from rsurf._models.results.fit import Fit
from rsurf._models.results.verdict import BootstrapChoice
from rsurf._reports.document import Document, Table

from .averages import AveragedRegression
from .diagnostics import PanelDiagnostics
from .estimators import Method, estimate
from .hausman import Comparison, shortfall
from .unit_roots import panel_unit_root_report, panel_unit_root_table

if TYPE_CHECKING:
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

    def __init__(self, pooled: Specification, method: Method) -> None:
        specification = method.specification(pooled)
        estimates = estimate(specification, method.estimator, method.is_jackknifed)
        is_pooled = not (method.is_by_unit or method.cce)
        tested = estimates if is_pooled else estimate(pooled, "pooled")
        diagnostics = PanelDiagnostics(pooled, tested, method)
        super().__init__("Panel ARDL", specification, estimates, diagnostics)
        self._tested_specification = pooled
        self._tested_estimates = tested

        regression = specification.regression
        design = estimates.design
        assert design.nobs is not None
        self.nobs = design.nobs
        self.rows = len(regression.rows)
        self.units = design.units
        self.effects = design.effects
        self.balanced = not design.spans
        self.estimator = method.estimator
        self.cce_lags = regression.cce_lags if isinstance(regression, AveragedRegression) else None

        kind = method.estimator.upper() if method.is_by_unit else _EFFECTS_LABELS[design.effects]
        self._label = f"Panel, {kind}, CCE" if method.cce else f"Panel, {kind}"

    @cached_property
    def ols(self) -> RegressionResultsWrapper:
        """statsmodels' OLS result, with any effects and averages taken out of its columns."""
        if not isinstance(self._estimates, LeastSquaresEstimates):
            raise InputError("a mean group is no single regression: see unit_coefficients")
        return self._estimates.equation.in_statsmodels(self.resid.index)

    def symmetry_tests(self) -> pd.DataFrame:
        """Test each split regressor's long-run and short-run symmetry.

        Returns
        -------
        DataFrame
            Rows are (regressor, symmetry), and columns those of a `WaldTest`.
        """
        return self._symmetry_table()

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
        return panel_unit_root_table(self._regression, trend, lags)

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
        test = self._comparison(other, sigmamore).test(options.reps, options.seed)
        if reason := shortfall(test, len(self._estimates.long_run_names)):
            warn(reason, DataWarning)
        return test

    def _comparison(self, other: PanelEstimator | PanelFit | None, sigmamore: bool) -> Comparison:
        if self.effects != "entity":
            raise InputError(f"a Hausman test needs effects='entity', not {self.effects!r}")

        specification = self._specification
        if isinstance(other, PanelFit):
            if not np.array_equal(other._specification.columns, specification.columns):
                raise InputError(
                    "other must be a fit of the same data, with the same lags and cce. Or name "
                    "its estimator, and it is fitted so"
                )
            other = other.estimator

        usual = "pmg" if self.estimator == "mg" else "mg"
        rival = choice("other", usual if other is None else other, PANEL_ESTIMATORS)
        if rival == self.estimator:
            raise InputError(f"other must be another estimator than this fit's, {rival!r}")
        restricted, free = sorted([rival, self.estimator], key=PANEL_ESTIMATORS.index)
        return Comparison(replace(specification, covariance=PLAIN), free, restricted, sigmamore)

    def _scope_notes(self) -> list[str]:
        if self._is_tested:
            return []
        return [
            "The verdict and the bounds test the pooled regression with unit effects: the same "
            "lags, but common slopes and no cross-section averages. They may miss a relationship "
            "that differs much by unit, or that holds only net of common factors."
        ]

    def _unit_root_report(self) -> Table:
        return panel_unit_root_report(self._regression)

    def _family_sections(self) -> list[Document]:
        shape = sections.facts(
            units=self.units,
            effects=self.effects,
            rows=self.rows,
            balanced=self.balanced,
            estimator=self.estimator,
            cce_lags=self.cce_lags,
            tested_regression=self._tested_estimates.method,
        )
        return [*super()._family_sections(), shape]
