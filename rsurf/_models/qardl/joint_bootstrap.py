"""The bootstrap tests of a fit at several quantiles."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

import pandas as pd

from rsurf._core.choices import Decision
from rsurf._models.inference.bootstrap_test import BootstrapTest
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
from rsurf._reports.document import Document
from rsurf._reports.result import Result

if TYPE_CHECKING:
    from matplotlib.figure import Figure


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
