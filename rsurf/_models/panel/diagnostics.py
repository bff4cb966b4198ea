"""Tests of the assumptions behind the panel bounds."""

from __future__ import annotations

import numpy as np

from rsurf._models.estimation.specification import Specification
from rsurf._models.inference.diagnostics import Check, Diagnostics

from .dependence import cross_section_dependence


class PanelDiagnostics(Diagnostics):
    legend = "The null hypothesis is that the assumption holds."

    def __init__(self, specification: Specification, residuals: np.ndarray) -> None:
        super().__init__(specification)
        self._panel_residuals = residuals

    @property
    def notes(self) -> list[str]:
        if self.table["concern"].any():
            return ["The units' residuals are correlated, but the bounds assume independent units."]
        return []

    @property
    def doubt(self) -> str | None:
        if self.table["concern"].any():
            return "the units' residuals are correlated, which the bounds do not allow for"
        return None

    def _checks(self) -> list[Check]:
        return [cross_section_dependence(self._specification.regression, self._panel_residuals)]
