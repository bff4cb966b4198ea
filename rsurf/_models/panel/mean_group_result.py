"""The result of `panel_ardl` where each unit has coefficients of its own."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, cast

import pandas as pd

from rsurf._models.results import tables
from rsurf._models.results.plots import Plotters
from rsurf._models.search.model import Model
from rsurf._models.spec.settings import Settings
from rsurf._reports import model_plots
from rsurf._reports.canvas import Target

from .forms import MeanGroupForms
from .result import PanelFit

if TYPE_CHECKING:
    from matplotlib.figure import Figure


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
