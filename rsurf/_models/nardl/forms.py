"""The tables of a two-step fit, whose error-correction form is its second step."""

from __future__ import annotations

import numpy as np
import pandas as pd

from rsurf._models.estimation.coefficients import Coefficients
from rsurf._models.estimation.other_forms import LAGGED_ERROR, Regressors
from rsurf._models.estimators.ols import LeastSquaresEstimates
from rsurf._models.results.forms import Forms


class TwoStepForms(Forms):
    _estimates: LeastSquaresEstimates

    @property
    def error_correction(self) -> pd.DataFrame:
        """The lagged error's t ratio has no known distribution, and is left out."""
        equation = self._estimates.equation
        table = self._refitted(Regressors(equation.names, equation.columns))
        table.loc[LAGGED_ERROR, ["statistic", "pvalue"]] = np.nan
        return table

    @property
    def restricted_error_correction(self) -> pd.DataFrame:
        return self.error_correction

    @property
    def short_run(self) -> pd.DataFrame:
        return self.error_correction.drop(index=LAGGED_ERROR)

    def _t_tests(
        self, names: list[str], coefficients: Coefficients, df: float | None = None
    ) -> pd.DataFrame:
        """Only the long run has normal p-values."""
        return super()._t_tests(names, coefficients, df or self._estimates.df)

    def _short_run_at_t(self) -> pd.DataFrame:
        """A second step's own terms are net of those of the long run."""
        table = self.short_run
        changes = [self._regression.names[column] for column in self._regression.all_changes]
        table.loc[changes] = super()._short_run_at_t().loc[changes]
        return table
