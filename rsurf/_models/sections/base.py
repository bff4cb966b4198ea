"""What a report is of, and what each of its sections must say about itself."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar, TypeVar

import pandas as pd

from rsurf._models.estimators.quantile import QuantileRegression
from rsurf._models.inference.decision import RELATIONSHIP
from rsurf._models.results.analysis import Analysis
from rsurf._models.results.by_quantile import stacked
from rsurf._models.results.plots import Plotters
from rsurf._models.results.verdict import BootstrapChoice, Ruling, Verdict
from rsurf._reports.document import Block, listed

Item = TypeVar("Item")
Content = dict[str, object]

WALD_HEADINGS = {"statistic": "chi-squared"}


@dataclass(frozen=True, eq=False)
class Subject:
    """One fit, or the members of a `joint` one; and what their report was asked for."""

    members: Sequence[Analysis]
    plotters: Plotters
    choice: BootstrapChoice = BootstrapChoice()
    conventional: bool = False
    robust: bool = False
    joint: QuantileRegression | None = None

    @property
    def level(self) -> float:
        return self.members[0].settings.level

    @cached_property
    def rulings(self) -> list[Ruling]:
        """Asking for these may run a bootstrap."""
        return [member.tests.ruling(self.level, self.choice) for member in self.members]

    @cached_property
    def verdicts(self) -> list[Verdict]:
        return [
            each.tests.verdict(ruling)
            for each, ruling in zip(self.members, self.rulings, strict=True)
        ]

    def is_bootstrapped(self, member: Analysis) -> bool:
        """Whether a bootstrap will give its verdict. Asking runs none."""
        tests = member.tests
        return bool(tests.doubt(self.level)) and tests.will_bootstrap(self.level, self.choice)

    @property
    def is_related(self) -> bool:
        return all(ruling.decision == RELATIONSHIP for ruling in self.rulings)

    def by_quantile(self, items: Iterable[Item]) -> dict[float, Item]:
        """From an item a member. A model of the mean is listed under 0."""
        taus = [member.estimator.quantile or 0.0 for member in self.members]
        return dict(zip(taus, items, strict=True))

    def one_or_all(self, items: Sequence[Item]) -> Item | dict[float, Item]:
        return self.by_quantile(items) if self.joint else items[0]

    def frame(self, of: Callable[[Analysis], pd.DataFrame]) -> pd.DataFrame:
        """The fit's table, or those of all members, one quantile below another."""
        frames = [of(member) for member in self.members]
        return stacked(self.by_quantile(frames)) if self.joint else frames[0]


class Section:
    """Only `blocks` and `content` do a section's own work, and only when they are asked for."""

    key: ClassVar[str] = ""  # the name of its table, if it has one
    is_by_member: ClassVar[bool] = False  # whether a joint report leaves the content to its members

    def __init__(self, subject: Subject) -> None:
        self.subject = subject
        self.fit = subject.members[0]  # Members share their data, model and settings.

    def applies(self) -> bool:
        return True

    def check(self) -> None:
        """Raise now what a call of `report` must raise, rather than when it is printed."""

    def is_shown(self) -> bool:
        """If not, its table comes on request and in a full report."""
        return True

    def is_in_files(self) -> bool:
        """Whether CSV files have its table when that is not shown."""
        return False

    def table_names(self) -> list[str]:
        return [self.key] if self.key else []

    def blocks(self) -> list[Block]:
        """For people."""
        return []

    def content(self) -> Content:
        """For programs."""
        return {}


def quantiles_in_words(taus: Sequence[float]) -> str:
    noun = "quantiles" if len(taus) > 1 else "quantile"
    return f"{noun} {listed([f'{tau:g}' for tau in taus])}"
