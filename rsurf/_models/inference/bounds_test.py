"""The result of a bounds test, and of the tests of equality across quantiles."""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from rsurf._bounds.nulls import find_null
from rsurf._bounds.verify import Verification
from rsurf._core.cases import CASES
from rsurf._core.design import Design
from rsurf._core.levels import USUAL_LEVELS, as_level
from rsurf._models.estimation.specification import Settings
from rsurf._reports import plots
from rsurf._reports.document import Block, Heading, Text, percent
from rsurf._reports.frames import frame_table
from rsurf._reports.result import Result

from .statistics import Statistic, decide

_P_COLUMNS = ["statistic", "p_i0", "p_i1"]
_BOUND_COLUMNS = [f"{bound}_{percent(level)}" for level in USUAL_LEVELS for bound in ("i0", "i1")]

Assumptions = Callable[[], tuple[pd.DataFrame, list[str]]]


class Statistics(Result):
    """Statistics with their p-values and critical values under both bounds.

    `table` has a row a statistic, and the columns ``statistic``, ``p_i0``, ``p_i1`` and, for
    each of 10%, 5%, 2.5% and 1%, two such as ``i0_5%`` and ``i1_5%``.
    """

    def __init__(
        self, title: str, statistics: dict[str, Statistic], design: Design, settings: Settings
    ) -> None:
        self._title, self._design, self._settings = title, design, settings
        self._values = {name: row.value for name, row in statistics.items()}
        nulls = {
            (stat, case): find_null(
                stat, design._replace(case=case), settings.surfaces, settings.strict
            )
            for stat, case in dict.fromkeys(row[:2] for row in statistics.values())
        }
        self._nulls = {name: nulls[row.stat, row.case] for name, row in statistics.items()}
        for null in [null for null in nulls.values() if null.reps][:1]:
            null.warn_if_simulated()
        self._pvalues = {
            name: null.curve.pvalues(self._values[name]) for name, null in self._nulls.items()
        }
        self.source = "; ".join(dict.fromkeys(null.source for null in nulls.values()))

    @cached_property
    def table(self) -> pd.DataFrame:
        rows = [
            [
                self._values[name],
                *self._pvalues[name],
                *null.curve.critical_values(np.array(USUAL_LEVELS)).T.flat,
            ]
            for name, null in self._nulls.items()
        ]
        return pd.DataFrame(rows, index=list(self._nulls), columns=_P_COLUMNS + _BOUND_COLUMNS)

    def verify(
        self,
        *,
        reps: int = 100_000,
        seed: int | None = None,
        errors: str | None = None,
        workers: int | None = None,
    ) -> Verification:
        """Check this very design's critical values by a fresh simulation."""
        nulls = {name.split("[")[0]: null for name, null in self._nulls.items()}
        return Verification(nulls, USUAL_LEVELS, reps, seed, errors, workers)

    def plot(self) -> Any:
        """Draw each statistic against its null densities under both bounds. Returns the figure."""
        level = self._settings.level
        shares = 1 / (1 + np.exp(np.linspace(-7.5, 6, 55)))
        shown = {}
        for name, null in self._nulls.items():
            if not name.startswith("tx["):
                edges = null.curve.critical_values(shares)
                shown[name] = plots.NullDensities(
                    statistic=self._values[name],
                    points=(edges[:, 1:] + edges[:, :-1]) / 2,
                    density=np.abs(np.diff(shares) / np.diff(edges)),
                    critical_values=null.curve.critical_values(np.array(level)),
                    has_pole=null.curve.scale.restrictions == 1 and name != "t",
                )
        return plots.null_densities(shown, level)

    def _blocks(self) -> list[Block]:
        return [
            Heading(self._title),
            Text(f"Design: {self._design.describe()}. Bounds from {self.source}."),
            frame_table("Statistics", self.table[_P_COLUMNS]),
            frame_table(
                "Critical values",
                self.table[_BOUND_COLUMNS]
                .rename(lambda name: name.split("[")[0])
                .groupby(level=0, sort=False)
                .first(),
            ),
        ]

    def _content(self) -> dict[str, Any]:
        return {"design": self._design.keywords(), "source": self.source, "statistics": self.table}


class BoundsTest(Statistics):
    """The bounds test of one fitted model.

    The rows of `table` are ``F``, ``t``, ``Fx`` and ``tx[name]`` for each regressor. Where the
    case makes ``Fx`` test deterministic terms too, ``Fb`` tests the regressors' levels alone.
    """

    def __init__(
        self,
        statistics: dict[str, Statistic],
        design: Design,
        settings: Settings,
        assumptions: Assumptions,
        conventional: bool = False,
    ) -> None:
        super().__init__(
            "Bounds test" + f" at quantile {design.quantile or 0:g}" * bool(design.quantile),
            statistics,
            design,
            settings,
        )
        self._assumptions = assumptions
        self.conventional = self._linear_bounds() if conventional else None

    def _linear_bounds(self) -> pd.DataFrame:
        """The asymptotic linear bounds that published asymmetric models are read against, for
        both ways to count k.
        """
        design, rows = self._design, {}
        for k in (design.k, design.parts):
            for stat in ("F", "t"):
                curve = find_null(stat, Design(design.case, k, None, (1,) + (0,) * k)).curve
                rows[f"{stat}, k = {k}"] = curve.critical_values(np.array(USUAL_LEVELS)).T.ravel()
        return pd.DataFrame.from_dict(rows, orient="index", columns=_BOUND_COLUMNS)

    def _level(self, level: float | None) -> float:
        return self._settings.level if level is None else as_level(level)

    def decision(self, level: float | None = None) -> str:
        """``"no level relationship"``, ``"level relationship"``, ``"degenerate"`` or
        ``"inconclusive"``.

        `level` defaults to the fit's, which is 0.05 unless another was given.
        """
        return decide(self._pvalues, self._level(level))[0]

    def explain(self, level: float | None = None) -> str:
        """The decision in a sentence that says which step decided."""
        decision, reason = decide(self._pvalues, self._level(level))
        return f"Decision at the {percent(self._level(level))} level: {decision}; {reason}."

    @property
    def diagnostics(self) -> pd.DataFrame:
        """Tests of the assumptions; ``concern`` marks those that speak against one at the 5%
        level.
        """
        return self._assumptions()[0]

    @property
    def notes(self) -> list[str]:
        """What limits this test's p-values."""
        design, notes = self._design, list(self._assumptions()[1])
        if design.case == 1:
            notes.append(
                "Case 1 has no intercept, and its bounds assume that each integrated level "
                "starts at zero."
            )
        if design.k and 0 in CASES[design.case].tested:
            notes.append(
                "In this case Fx changes when a constant is added to y: its bounds assume that y "
                "starts at zero. Fb does not, and the decision uses Fb."
            )
        if design.units > 1 and design.effects == "none":
            notes.append(
                "Pooled bounds assume that all units start from the same levels. Where they do "
                "not, use effects."
            )
        if design.quantile:
            notes.append(
                "Quantile bounds hold for rsurf's covariance estimator and for the errors named "
                "above."
            )
        return notes

    def _blocks(self) -> list[Block]:
        blocks = super()._blocks()
        if self.conventional is not None:
            blocks.append(
                frame_table(
                    "Conventional linear bounds (asymptotic): for comparison only, not valid for "
                    "this model",
                    self.conventional,
                )
            )
        title = "Assumptions" + " (of the mean model)" * bool(self._design.quantile)
        if self.diagnostics["statistic"].notna().any():
            blocks.append(frame_table(title, self.diagnostics))
        return [*blocks, *(Text(f"Note: {note}") for note in self.notes), Text(self.explain())]

    def _content(self) -> dict[str, Any]:
        return {
            "nobs": self._design.nobs,
            "lags": self._design.lags,
            "level": self._settings.level,
            "decision": self.decision(),
            "explanation": self.explain(),
            **super()._content(),
            **({} if self.conventional is None else {"conventional": self.conventional}),
            "diagnostics": self.diagnostics,
            "notes": self.notes,
        }
