"""The result of `ardl`."""

from __future__ import annotations

from functools import cached_property
from typing import TYPE_CHECKING

import pandas as pd

from rsurf._models.estimation.estimates import LeastSquaresEstimates
from rsurf._models.estimation.specification import Specification
from rsurf._models.inference.diagnostics import Diagnostics
from rsurf._models.inference.stability import recursive_paths
from rsurf._models.results.fit import Fit
from rsurf._models.results.plotting import Plotters
from rsurf._reports import plots

from .forecast import forecast_table

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from statsmodels.regression.linear_model import RegressionResultsWrapper

_MIN_RECURSIVE_RESIDUALS = 4


class ARDLFit(Fit):
    """One time series fitted by least squares. It has all that a `Fit` has, and forecasts."""

    _estimates: LeastSquaresEstimates

    def __init__(
        self, name: str, specification: Specification, estimates: LeastSquaresEstimates
    ) -> None:
        super().__init__(name, specification, estimates, Diagnostics(specification))

    @cached_property
    def ols(self) -> RegressionResultsWrapper:
        """statsmodels' OLS result for the regression that `error_correction` shows."""
        return self._estimates.equation.in_statsmodels(self.resid.index)

    def forecast(self, future: pd.DataFrame | int) -> pd.DataFrame:
        """Forecast y for the periods that follow the sample.

        Parameters
        ----------
        future
            A row a period, with the regressors and fixed regressors. For a model with neither,
            the number of periods.

        Returns
        -------
        DataFrame
            ``forecast``, ``std_error``, and ``lower`` and ``upper`` at the fit's level. They allow
            for future errors, but not for errors in the coefficients or in `future`.
        """
        return forecast_table(self._regression, self._estimates, future, self._settings.level)

    def _plotters(self) -> Plotters:
        plotters = super()._plotters()
        if self._regression.design.df >= _MIN_RECURSIVE_RESIDUALS:
            plotters["stability"] = self._plot_stability
        return plotters

    def _plot_stability(self) -> Figure:
        paths = recursive_paths(self._specification.columns)
        return plots.stability(paths, self.resid.index[self._regression.width :])
