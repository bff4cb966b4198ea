"""The result of `panel_ardl`."""

from __future__ import annotations

from functools import cached_property
from typing import TYPE_CHECKING

import pandas as pd

from rsurf._models.estimation.estimates import LeastSquaresEstimates
from rsurf._models.estimation.specification import Specification
from rsurf._models.results import sections
from rsurf._models.results.fit import Fit
from rsurf._reports.document import Document

from .diagnostics import PanelDiagnostics

if TYPE_CHECKING:
    from statsmodels.regression.linear_model import RegressionResultsWrapper

_EFFECTS_LABELS = {"none": "pooled", "entity": "unit effects", "twoway": "two-way effects"}


class PanelFit(Fit):
    """A panel with common coefficients. It has all that a `Fit` has, but no bootstrap.

    Attributes
    ----------
    nobs
        One unit's rows after lagging, as in `critical_values`. In an unbalanced panel, the
        periods that the sample spans.
    rows
        All units' rows.
    units, effects, balanced
        The number of units, their effects, and whether all have the same rows.
    """

    _estimates: LeastSquaresEstimates

    def __init__(self, specification: Specification, estimates: LeastSquaresEstimates) -> None:
        diagnostics = PanelDiagnostics(specification, estimates.residuals)
        super().__init__("Panel ARDL", specification, estimates, diagnostics)

        design = estimates.design
        assert design.nobs is not None
        self.nobs = design.nobs
        self.rows = len(specification.regression.rows)
        self.units = design.units
        self.effects = design.effects
        self.balanced = not design.spans
        self._label = f"Panel, {_EFFECTS_LABELS[design.effects]}"

    @cached_property
    def ols(self) -> RegressionResultsWrapper:
        """statsmodels' OLS result for the regression, with any effects taken out of its columns."""
        return self._estimates.equation.in_statsmodels(self.resid.index)

    def symmetry_tests(self) -> pd.DataFrame:
        """Test each split regressor's long-run and short-run symmetry.

        Returns
        -------
        DataFrame
            Rows are (regressor, symmetry), and columns those of a `WaldTest`.
        """
        return self._symmetry_table()

    def _family_sections(self) -> list[Document]:
        shape = sections.facts(
            units=self.units, effects=self.effects, rows=self.rows, balanced=self.balanced
        )
        return [*super()._family_sections(), shape]
