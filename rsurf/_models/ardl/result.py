"""The result of `ardl`."""

from __future__ import annotations

from functools import cached_property, partial
from typing import TYPE_CHECKING

import pandas as pd

from rsurf._core.checks import count
from rsurf._core.errors import DataWarning, warn
from rsurf._models.estimators.ols import LeastSquaresEstimates
from rsurf._models.inference.diagnostics import Diagnostics
from rsurf._models.inference.intervals import INTERVAL_REPS
from rsurf._models.inference.stability import MIN_RECURSIVE_RESIDUALS
from rsurf._models.resampling.limits import checked_draws
from rsurf._models.results.analysis import Analysis
from rsurf._models.results.fit import Fit
from rsurf._models.results.forms import Forms
from rsurf._models.results.plots import Plotters, plot_stability
from rsurf._models.search.model import Model
from rsurf._models.spec.settings import Settings

from .forecast import forecast_table

if TYPE_CHECKING:
    from statsmodels.regression.linear_model import RegressionResultsWrapper


class ARDLFit(Fit):
    """One time series fitted by least squares. It has all that a `Fit` has, and more."""

    def __init__(self, model: Model, settings: Settings, forms: type[Forms] = Forms) -> None:
        estimates = model.estimates()
        assert isinstance(estimates, LeastSquaresEstimates)
        super().__init__(Analysis(model, settings, estimates, Diagnostics(model), forms))
        self._estimates = estimates

    @cached_property
    def ols(self) -> RegressionResultsWrapper:
        """statsmodels' OLS result for the regression that `error_correction` shows.

        Its covariance is the plain one, whatever the fit's.
        """
        return self._estimates.equation.in_statsmodels(self.resid.index)

    def forecast(self, future: pd.DataFrame | int) -> pd.DataFrame:
        """Forecast y for the periods that follow the sample.

        Parameters
        ----------
        future
            A row a period, with the regressors and fixed regressors, or the columns that their
            formulas need. Any dates must go on from the sample's. For a model with no such
            variable, the number of periods.

        Returns
        -------
        DataFrame
            ``forecast``, ``std_error``, and ``lower`` and ``upper`` at the fit's level. They allow
            for future errors, but not for errors in the coefficients or in `future`.
        """
        return forecast_table(self._estimates, future, self._analysis.settings.level)

    def bootstrap_intervals(self, bootstrap: int = INTERVAL_REPS, *, seed: int = 0) -> pd.DataFrame:
        """Give confidence intervals at the fit's level that allow for any search.

        They are symmetric bootstrap-t intervals. Each of `bootstrap` draws regenerates all series
        with the fitted relationship, and repeats the search. A short-run term's interval comes
        from the draws that choose it, and is infinite if those are too few. After a search, the
        error-correction form's intervals also span those of the largest model.

        Returns
        -------
        DataFrame
            Rows are (``"long_run"`` or ``"error_correction"``, name), and columns ``estimate``,
            ``lower`` and ``upper``. A two-step fit has the regressors' long run alone.
        """
        reps = checked_draws("bootstrap", bootstrap)
        intervals = self._analysis.intervals(reps, count("seed", seed))
        for note in intervals.notes:
            warn(note, DataWarning)
        return intervals.table.copy()

    def _plotters(self) -> Plotters:
        plotters = super()._plotters()
        if self._analysis.regression.df >= MIN_RECURSIVE_RESIDUALS:
            plotters["stability"] = partial(plot_stability, self._analysis)
        return plotters
