"""The bounds tests and the bootstrap tests of a fit at several quantiles."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

import pandas as pd

from rsurf._bounds.nulls import joined_sources
from rsurf._core.choices import Decision
from rsurf._core.levels import USUAL_LEVELS
from rsurf._models.inference import two_bounds
from rsurf._models.inference.bootstrap_test import BootstrapTest
from rsurf._models.inference.bounds_test import BoundsTest
from rsurf._models.inference.decision import null_hypotheses
from rsurf._models.results.by_quantile import (
    by_name,
    explanations,
    in_rows,
    member_at,
    merged_notes,
    stacked,
)
from rsurf._reports import distribution_plots as plots
from rsurf._reports.canvas import Target, UserAxes
from rsurf._reports.document import Block, Document, Heading, Text, note
from rsurf._reports.frames import frame_table, stacked_by_group
from rsurf._reports.result import Result

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from rsurf._bounds.verify import Verification


class QuantileBoundsTests(Result):
    """The bounds test at each quantile of a joint fit. ``tests[0.5]`` is one `BoundsTest`.

    Attributes
    ----------
    source
        Which surfaces or simulations answered.
    """

    def __init__(self, tests: dict[float, BoundsTest]) -> None:
        self._tests = tests
        self._first = next(iter(tests.values()))
        self._design = self._first._design._replace(quantile=None)
        self._level = self._first._settings.level
        self.source = joined_sources(test.source for test in tests.values())

    def __getitem__(self, quantile: float) -> BoundsTest:
        return member_at(self._tests, quantile)

    def __iter__(self) -> Iterator[float]:
        return iter(self._tests)

    @property
    def table(self) -> pd.DataFrame:
        """The tests' tables, with (quantile, statistic) as rows."""
        return stacked({tau: test.table for tau, test in self._tests.items()})

    @property
    def diagnostics(self) -> pd.DataFrame:
        """Tests of the mean model's assumptions, which all quantiles share."""
        return self._first.diagnostics

    @property
    def notes(self) -> list[str]:
        """What limits these tests' p-values. A note on only some quantiles names them."""
        return merged_notes({tau: test.notes for tau, test in self._tests.items()})

    def decision(self, level: float | None = None) -> dict[float, Decision]:
        """Decide at each quantile whether there is a level relationship.

        Returns
        -------
        dict
            Each quantile's `BoundsTest.decision` at `level`, by default the fit's.
        """
        return {tau: test.decision(level) for tau, test in self._tests.items()}

    def explain(self, level: float | None = None) -> str:
        """Give each quantile's decision with its reason.

        Returns
        -------
        str
            A line a quantile.
        """
        return explanations({tau: test.explain(level) for tau, test in self._tests.items()})

    def verify(
        self,
        *,
        reps: int = 100_000,
        seed: int | None = None,
        errors: str | None = None,
        workers: int | None = None,
    ) -> Verification:
        """Check every quantile's critical values, each by a fresh simulation of `reps` draws.

        The arguments are those of `rsurf.verify`.

        Returns
        -------
        Verification
            Its statistics have names such as ``"F at 0.25"``, and ``ok`` covers them all.
        """
        from rsurf._bounds.verify import verify_nulls

        nulls = {
            tau: two_bounds.distinct_nulls(test._readings) for tau, test in self._tests.items()
        }
        return verify_nulls(by_name(nulls), USUAL_LEVELS, reps, seed, errors, workers)

    def plot(self, *, ax: UserAxes = None, panel: str | None = None) -> Figure:
        """Draw each quantile's statistics against their null densities under both bounds.

        Parameters
        ----------
        ax, panel
            As in `Fit.plot`. A panel is named by its statistic.

        Returns
        -------
        matplotlib.figure.Figure
        """
        densities = by_name(
            {
                tau: two_bounds.null_densities(test._readings, self._level)
                for tau, test in self._tests.items()
            }
        )
        in_a_row = len(densities) // len(self._tests)
        return plots.null_densities(densities, self._level, Target(ax, panel), in_a_row)

    def _document(self) -> Document:
        blocks, content = self._section()
        blocks += self._first._diagnostics.blocks()
        return Document(blocks, {**content, "diagnostics": self.diagnostics})

    def _section(self) -> Document:
        """The tests, without their diagnostics."""
        shown = self.table[[*two_bounds.PVALUE_COLUMNS, "i0_5%", "i1_5%"]]
        title = "Statistics, by quantile"
        names: dict[object, str] = {tau: f"Quantile {tau:g}" for tau in self._tests}
        statistics = stacked_by_group(frame_table(title, shown, "statistics"), shown, names)
        conclusions = {tau: test._conclusion(self._level) for tau, test in self._tests.items()}
        blocks: list[Block] = [
            Heading("Bounds tests"),
            *map(Text, explanations(conclusions).splitlines()),
            *map(note, self.notes),
            Text(f"Design: {self._design.describe()}. Bounds from {self.source}."),
            statistics.noting(
                *null_hypotheses(self._first.table.index, self._design.case),
                two_bounds.BOUNDS_LEGEND,
            ),
        ]
        content: dict[str, object] = {
            "decision": self.decision(),
            "statistics": {tau: test.table for tau, test in self._tests.items()},
            "explanation": {tau: test.explain() for tau, test in self._tests.items()},
            "source": self.source,
            "notes": self.notes,
        }
        return Document(blocks, content)


class QuantileBootstrapTests(Result):
    """The bootstrap test at each quantile of a joint fit. ``tests[0.5]`` is one `BootstrapTest`."""

    def __init__(self, tests: dict[float, BootstrapTest], level: float) -> None:
        self._tests = tests
        self._level = level

    def __getitem__(self, quantile: float) -> BootstrapTest:
        return member_at(self._tests, quantile)

    def __iter__(self) -> Iterator[float]:
        return iter(self._tests)

    @property
    def table(self) -> pd.DataFrame:
        """The tests' tables, with (quantile, statistic) as rows."""
        return stacked({tau: test.table for tau, test in self._tests.items()})

    @property
    def notes(self) -> list[str]:
        """What limits these tests' p-values. A note on only some quantiles names them."""
        return merged_notes({tau: test.notes for tau, test in self._tests.items()})

    def decision(self, level: float | None = None) -> dict[float, Decision]:
        """Decide at each quantile whether there is a level relationship.

        Returns
        -------
        dict
            Each quantile's `BootstrapTest.decision` at `level`, by default the fit's.
        """
        return {tau: test.decision(level) for tau, test in self._tests.items()}

    def explain(self, level: float | None = None) -> str:
        """Give each quantile's decision with its reason.

        Returns
        -------
        str
            A line a quantile.
        """
        return explanations({tau: test.explain(level) for tau, test in self._tests.items()})

    def bounds_size(self, level: float | None = None) -> pd.DataFrame:
        """Measure how often the usual bounds reject a true null in data like these.

        Returns
        -------
        DataFrame
            A row a quantile, which holds its `BootstrapTest.bounds_size`.
        """
        return in_rows({tau: test.bounds_size(level) for tau, test in self._tests.items()})

    def plot(self, *, ax: UserAxes = None, panel: str | None = None) -> Figure:
        """Draw each quantile's statistics against their bootstrap distributions.

        Parameters
        ----------
        ax, panel
            As in `Fit.plot`. A panel is named by its statistic.

        Returns
        -------
        matplotlib.figure.Figure
        """
        distributions = by_name({tau: test._distributions() for tau, test in self._tests.items()})
        in_a_row = len(distributions) // len(self._tests)
        return plots.bootstrap_distributions(
            distributions, self._level, Target(ax, panel), in_a_row
        )

    def _document(self) -> Document:
        documents = {tau: test._document() for tau, test in self._tests.items()}
        blocks = [block for document in documents.values() for block in document.blocks]
        return Document(blocks, {str(tau): document.content for tau, document in documents.items()})
