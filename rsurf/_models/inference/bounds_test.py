"""The result of a bounds test."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Literal

import pandas as pd

from rsurf._bounds.nulls import find_null
from rsurf._core.cases import CASES
from rsurf._core.choices import Decision
from rsurf._core.design import Design, make_design
from rsurf._models.estimators.base import Estimates
from rsurf._models.spec.settings import Settings
from rsurf._reports.document import Document, Picture, Text, note, percent
from rsurf._reports.frames import frame_table

from .decision import Finding, decide
from .diagnostics import Diagnostics
from .two_bounds import BOUND_COLUMNS, TwoBoundTest, statistics_section, usual_bounds

_CONVENTIONAL_TITLE = (
    "Conventional linear bounds (asymptotic): for comparison only, not valid for this model"
)


class BoundsTest(TwoBoundTest):
    """The bounds test of one fitted model.

    Attributes
    ----------
    table
        The rows are ``F``, ``t``, ``Fx`` and ``tx[name]`` for each regressor. Where the case makes
        ``Fx`` test deterministic terms too, ``Fb`` tests the regressors' levels alone. The columns
        are ``statistic``, ``p_i0``, ``p_i1`` and the critical values ``i0_10%`` to ``i1_1%``.
    source
        Which surfaces or simulation answered.
    """

    def __init__(
        self,
        estimates: Estimates,
        design: Design,
        settings: Settings,
        diagnostics: Diagnostics,
        call_notes: Sequence[str],
        conventional: bool = False,
    ) -> None:
        title = f"Bounds test at quantile {design.quantile:g}" if design.quantile else "Bounds test"
        super().__init__(title, estimates.statistics, design, settings)
        self._diagnostics = diagnostics
        self._model_notes = [*estimates.notes, *call_notes]
        self._conventional = _linear_bounds(design) if conventional else None

    def decision(self, level: float | None = None) -> Decision:
        """Decide whether there is a level relationship.

        Parameters
        ----------
        level
            By default the fit's, which is 0.05 unless another was given.

        Returns
        -------
        str
            ``"no level relationship"``, ``"level relationship"``, ``"degenerate"`` or
            ``"inconclusive"``.
        """
        return self._finding(self._settings.level_or(level)).decision

    def explain(self, level: float | None = None) -> str:
        """Give the `decision` with its reason.

        Returns
        -------
        str
            The reason, and the step of the procedure that it belongs to.
        """
        level = self._settings.level_or(level)
        return (
            f"{self._conclusion(level)} That is step {self._finding(level).step} of the procedure."
        )

    @property
    def conventional(self) -> pd.DataFrame | None:
        """The linear bounds of published work, if an asymmetric fit was asked for them."""
        return None if self._conventional is None else self._conventional.copy()

    @property
    def diagnostics(self) -> pd.DataFrame:
        """Tests of the assumptions. ``concern`` marks those that speak against one at 5%."""
        return self._diagnostics.table

    @property
    def notes(self) -> list[str]:
        """What limits this test's p-values."""
        return [
            *self._held_notes,
            *self._diagnostics.notes,
            *self._model_notes,
            *_design_notes(self._design),
        ]

    def _finding(self, level: float) -> Finding:
        return decide({name: reading.pvalues for name, reading in self._readings.items()}, level)

    def _conclusion(self, level: float) -> str:
        decision, reason, _ = self._finding(level)
        return f"Decision at the {percent(level)} level: {decision}, as {reason}."

    def _section(self, role: Literal["plain", "verdict"] = "plain") -> Document:
        """The test, without its diagnostics. Alone, its decision is the verdict."""
        design = self._design
        level = self._settings.level
        (heading, *blocks), statistics = statistics_section(
            self._title, design, self.source, self.table
        )
        content: dict[str, object] = {
            "nobs": design.nobs,
            "lags": design.lags,
            "level": level,
            "decision": self.decision(),
            "explanation": self.explain(),
            **statistics,
            "notes": self.notes,
        }

        if self.conventional is not None:
            blocks.append(frame_table(_CONVENTIONAL_TITLE, self.conventional, "conventional"))
            content["conventional"] = self.conventional

        opening = [heading, Text(self._conclusion(level), role), *map(note, self.notes)]
        return Document([*opening, *blocks], content)

    def _document(self) -> Document:
        blocks, content = self._section("verdict")
        blocks += [*self._diagnostics.blocks(), Picture(self._title, self.plot)]
        return Document(blocks, {**content, "diagnostics": self.diagnostics})


def _linear_bounds(design: Design) -> pd.DataFrame:
    """The asymptotic bounds of published asymmetric models, for both ways to count k."""
    rows = {}
    for k in (design.k, design.parts):
        linear = make_design(design.case, k)
        rows[f"F, k = {k}"] = usual_bounds(find_null("F", linear))
        rows[f"t, k = {k}"] = usual_bounds(find_null("t", linear))
    return pd.DataFrame.from_dict(rows, orient="index", columns=BOUND_COLUMNS)


def _design_notes(design: Design) -> list[str]:
    notes = []
    if design.case == 1:
        notes.append(
            "Case 1 has no intercept, and its bounds assume that each integrated level starts at "
            "zero."
        )
    if design.k and 0 in CASES[design.case].tested:
        notes.append(
            "In this case Fx changes when a constant is added to y: its bounds assume that y "
            "starts at zero. Fb does not, and the decision uses Fb."
        )
    if design.units > 1 and design.effects == "none":
        notes.append(
            "Pooled bounds assume that all units start from the same levels. Where they do not, "
            "use effects."
        )
    if design.quantile:
        notes.append(
            "Quantile bounds hold for rsurf's covariance estimator, and depend on the errors' law."
        )
    return notes
