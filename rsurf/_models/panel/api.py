"""`panel_ardl`: pooled and dynamic fixed-effects models."""

from __future__ import annotations

import os
from typing import Any

import pandas as pd

from rsurf._core.checks import choice
from rsurf._core.choices import Folder
from rsurf._core.design import EFFECTS_CASES
from rsurf._core.errors import InputError
from rsurf._models.estimation.specification import Names, Orders, Specification, specify
from rsurf._models.inference.diagnostics import Check
from rsurf._models.results.fit import LeastSquaresFit

from .dependence import cross_section_dependence

_METHODS = {
    "none": "Pooled least squares",
    "entity": "Unit fixed effects",
    "twoway": "Unit and time fixed effects",
}


class PanelFit(LeastSquaresFit):
    """A panel with common coefficients.

    `nobs` counts one unit's rows after lagging, as in `critical_values`; in an unbalanced panel,
    the periods that the sample spans. `rows` counts all units' rows.
    """

    _name = "Panel ARDL"

    def __init__(self, specification: Specification) -> None:
        super().__init__(specification)
        design = self._design
        self.units, self.effects, self.balanced = design.units, design.effects, not design.spans
        self.rows, self.nobs = self.nobs, int(design.nobs or 0)
        self._method = (
            f"{_METHODS[self.effects]}, {self.units} units, {self.rows:,} rows"
            + ", unbalanced" * (not self.balanced)
        )

    def symmetry_tests(self) -> pd.DataFrame:
        """Wald tests of each split regressor's long-run and short-run symmetry."""
        return self._symmetry()

    def _checks(self) -> list[Check]:
        return [cross_section_dependence(self._regression, self._solution.residuals)]

    def _flags(self) -> list[str]:
        dependent = "The units' residuals are correlated, but the bounds assume independent units."
        return super()._flags() + [dependent] * bool(self._check_table["concern"].any())

    def _content(self) -> dict[str, Any]:
        return {
            **super()._content(),
            "units": self.units,
            "effects": self.effects,
            "rows": self.rows,
            "balanced": self.balanced,
        }


def panel_ardl(
    data: pd.DataFrame | str | os.PathLike[str],
    y: str,
    x: Names = (),
    *,
    unit: str,
    time: str,
    effects: str = "entity",
    asymmetric: Names | None = (),
    lags: Orders = None,
    max_lags: Orders = 4,
    ic: str = "bic",
    case: int | str = 3,
    fixed: Names = (),
    seasonal: bool | int = False,
    start: Any = None,
    end: Any = None,
    level: float = 0.05,
    surfaces: Folder = None,
    strict: bool = False,
) -> PanelFit:
    """Fit one ARDL model to all units of a panel in long format, whose rows may come in any order.

    The keywords that are not described here are those of `ardl` and `nardl`.

    Parameters
    ----------
    unit, time
        The columns, or index levels, that name each row's unit and date.
    effects
        ``"none"`` (pooled), ``"entity"`` (cases 3, 4, 5, 9, 11) or ``"twoway"`` (case 3).

    References
    ----------
    Bertsatos, Sakellaris and Tsionas (2023), a panel bounds testing procedure.

    Examples
    --------
    >>> import rsurf
    >>> fit = rsurf.panel_ardl("grunfeld", "invest", "value", unit="firm", time="year", lags=1)
    >>> fit.units, fit.nobs
    (11, 19)
    """
    if unit is None or time is None or isinstance(time, bool):
        raise InputError("unit and time must each name a column")
    specification = specify(
        data, y, x, lags=lags, max_lags=max_lags, ic=ic, case=case, fixed=fixed, seasonal=seasonal,
        start=start, end=end, time=time, level=level, surfaces=surfaces, strict=strict,
        asymmetric=asymmetric, unit=unit, effects=choice("effects", effects, tuple(EFFECTS_CASES)),
    )  # fmt: skip
    return PanelFit(specification)
