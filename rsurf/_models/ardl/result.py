"""The result of `ardl`."""

from __future__ import annotations

from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING

import pandas as pd

from rsurf._core.errors import DataWarning, InputError, warn
from rsurf._models.bootstrap.api import run_bootstrap_intervals
from rsurf._models.bootstrap.limits import default_reps
from rsurf._models.estimation.covariance import PLAIN
from rsurf._models.estimation.estimates import LeastSquaresEstimates, least_squares_estimates
from rsurf._models.estimation.specification import Specification
from rsurf._models.inference.diagnostics import Diagnostics
from rsurf._models.inference.stability import MIN_RECURSIVE_RESIDUALS, stability_tests
from rsurf._models.results import sections
from rsurf._models.results.fit import Fit
from rsurf._models.results.plotting import Plotters
from rsurf._models.results.verdict import BootstrapChoice
from rsurf._reports import model_plots
from rsurf._reports.canvas import Target
from rsurf._reports.document import Document, Text

from .forecast import forecast_table

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from statsmodels.regression.linear_model import RegressionResultsWrapper

    from rsurf._models.bootstrap.intervals import Intervals

_INTERVAL_REPS = 999


class ARDLFit(Fit):
    """One time series fitted by least squares. It has all that a `Fit` has, and more."""

    _estimates: LeastSquaresEstimates

    def __init__(
        self, name: str, specification: Specification, estimates: LeastSquaresEstimates
    ) -> None:
        super().__init__(name, specification, estimates, Diagnostics(specification))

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
        return forecast_table(self._regression, self._estimates, future, self._settings.level)

    def bootstrap_intervals(
        self, bootstrap: int = _INTERVAL_REPS, *, seed: int = 0
    ) -> pd.DataFrame:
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
        intervals = self._intervals(bootstrap, seed)
        for note in intervals.notes:
            warn(note, DataWarning)
        return intervals.table

    def _intervals(self, reps: int, seed: int) -> Intervals:
        # The draws' t ratios have plain standard errors, so the intervals must scale those.
        plain = replace(self._specification, covariance=PLAIN)
        return run_bootstrap_intervals(plain, least_squares_estimates(plain), reps, seed)

    def _interval_sections(self, choice: BootstrapChoice, is_related: bool) -> list[Document]:
        if not self._specification.searched or choice.reps == 0 or self.long_run.empty:
            return []
        level = self._settings.level
        try:
            intervals = self._intervals(
                choice.reps or default_reps(level, _INTERVAL_REPS), choice.seed
            )
        except InputError as error:
            return [sections.of_blocks(Text(f"There are no bootstrap intervals: {error}."))]
        return [sections.intervals_section(intervals.table, intervals.notes, level, is_related)]

    def _plotters(self) -> Plotters:
        plotters = super()._plotters()
        if self._regression.df >= MIN_RECURSIVE_RESIDUALS:
            plotters["stability"] = self._plot_stability
        return plotters

    def _plot_stability(self, target: Target) -> Figure:
        tests = stability_tests(self._specification.columns)
        paths = {name: test.band for name, test in tests.items()}
        return model_plots.stability(paths, self.resid.index, self._data.break_labels, target)
