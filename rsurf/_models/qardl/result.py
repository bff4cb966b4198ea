"""The result of `qardl` at one quantile."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial

import pandas as pd
from numpy.typing import ArrayLike

from rsurf._core.choices import Folder, QuantileSet
from rsurf._models.estimation import dynamics
from rsurf._models.estimators.quantile import Quantile, QuantileRegression, quantile_estimates
from rsurf._models.inference.diagnostics import Diagnostics
from rsurf._models.inference.symmetry import symmetry_table
from rsurf._models.inference.two_bounds import TwoBoundTest
from rsurf._models.inference.wald import Restrictions, WaldTest
from rsurf._models.results.analysis import Analysis
from rsurf._models.results.by_quantile import stacked
from rsurf._models.results.fit import Fit
from rsurf._models.results.forms import Forms
from rsurf._models.results.plots import Plotters
from rsurf._models.search.model import Model
from rsurf._models.search.specification import Names
from rsurf._models.spec.settings import Settings

from . import hypotheses, intervals
from .hypotheses import Group
from .rolling import plot_rolling, rolling_table


class _Forms(Forms):
    @property
    def long_run(self) -> pd.DataFrame:
        by_delta_method = dynamics.long_run(self._regression, self._estimates.coefficients)
        return super().long_run.assign(delta_std_error=by_delta_method.std_errors)


class QARDLFit(Fit):
    """The model at one quantile. It has all that a `Fit` has.

    Its `long_run` has the standard errors of Cho, Kim and Shin (2015), which take every regressor
    to be I(1). ``delta_std_error`` is the delta method's, which holds for stationary ones too.

    Attributes
    ----------
    quantile
        The quantile that was fitted.
    quantiles
        The same, as a tuple of one.
    """

    def __init__(
        self, model: Model, settings: Settings, fitted: QuantileRegression, diagnostics: Diagnostics
    ) -> None:
        self._fitted = fitted
        self._settings = settings
        self.quantiles = fitted.taus
        (self.quantile,) = fitted.taus

        model = model.with_estimator(Quantile(tau=self.quantile))
        super().__init__(Analysis(model, settings, quantile_estimates(fitted), diagnostics, _Forms))
        self.kind = f"{self.name} at {self.quantile:g}"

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
            ``"quartiles"``, ``"deciles"`` or a sequence.
        surfaces, strict
            As in `bounds_test`.

        Returns
        -------
        TwoBoundTest
            ``Wyx`` tests all levels, ``Wy`` that of y and ``Wx`` those of the regressors.
        """
        settings = self._settings.overridden(surfaces, strict)
        return hypotheses.equality_test(self._fitted, quantiles, settings)

    def wald(  # type: ignore[override]  # It has more kinds of coefficient, and no default by name.
        self, restrictions: Restrictions, values: ArrayLike = 0.0, *, on: Group = "long_run"
    ) -> WaldTest:
        """Test linear restrictions on the coefficients, given that there is a level relationship.

        Parameters
        ----------
        restrictions
            Dictionaries of weights keyed by name, or a matrix with a column a coefficient.
        values
            What the weighted sums equal under the null.
        on
            ``"long_run"``, ``"autoregressive"`` (y's lags in the levels form), ``"levels"`` (the
            sums of each regressor's lag coefficients) or ``"error_correction"``.

        Returns
        -------
        WaldTest
        """
        return hypotheses.wald(self._fitted, restrictions, values, on)

    def wald_across(self, on: Group = "long_run", names: Names | None = None) -> WaldTest:
        """Test equality across quantiles. This needs a `JointQARDLFit`, and says so.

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
        return stacked({self.quantile: symmetry_table(self._analysis.estimates)})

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
            ``upper``).
        """
        return rolling_table(self._fitted, window, step, self._settings.level)

    def _plotters(self) -> Plotters:
        rolling = partial(plot_rolling, self._fitted, self._settings.level)
        return {**super()._plotters(), "rolling": rolling}
