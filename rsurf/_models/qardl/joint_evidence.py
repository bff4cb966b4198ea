"""The evidence of a fit at several quantiles."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

import pandas as pd

from rsurf._core.choices import Decision
from rsurf._models.inference.evidence import Evidence
from rsurf._models.results.by_quantile import (
    by_name,
    explanations,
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


class QuantileEvidence(Result):
    """The evidence at each quantile of a joint fit. ``evidence[0.5]`` is one `Evidence`.

    Attributes
    ----------
    pvalue
        A dictionary with each quantile's.
    """

    def __init__(self, tests: dict[float, Evidence], level: float) -> None:
        self._tests = tests
        self._level = level
        self.pvalue = {tau: test.pvalue for tau, test in tests.items()}

    def __getitem__(self, quantile: float) -> Evidence:
        return member_at(self._tests, quantile)

    def __iter__(self) -> Iterator[float]:
        return iter(self._tests)

    @property
    def table(self) -> pd.DataFrame:
        """The parts, with (quantile, part) as rows."""
        return stacked({tau: test.table for tau, test in self._tests.items()})

    @property
    def notes(self) -> list[str]:
        """What limits these p-values. A note on only some quantiles names them."""
        return merged_notes({tau: test.notes for tau, test in self._tests.items()})

    def decision(self, level: float | None = None) -> dict[float, Decision]:
        """Decide at each quantile whether there is a level relationship.

        Returns
        -------
        dict
            Each quantile's `Evidence.decision` at `level`, by default the fit's.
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

    def plot(self, *, ax: UserAxes = None, panel: str | None = None) -> Figure:
        """Draw each quantile's parts against their bootstrap distributions, as `Evidence.plot`.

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
