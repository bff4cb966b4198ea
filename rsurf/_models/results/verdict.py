"""The verdict: the bounds' decision where they hold, and otherwise the bootstrap's."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import partial
from typing import NamedTuple

import pandas as pd

from rsurf._core.checks import count
from rsurf._core.choices import Decision
from rsurf._core.errors import InputError
from rsurf._data.dataset import Dataset
from rsurf._models.bootstrap.limits import checked_draws, default_reps
from rsurf._models.bootstrap.result import BootstrapTest
from rsurf._models.inference.bounds_test import BoundsTest
from rsurf._models.inference.decision import INCONCLUSIVE, NO_RELATIONSHIP, in_plain_words
from rsurf._models.inference.diagnostics import Diagnostics
from rsurf._reports.document import Block, Document, Table, Text, as_relation, percent, shown
from rsurf._reports.frames import UPPER_PVALUE

from .coefficient_tables import without_stars

_SEARCHED = "the bounds reject too often after choosing {} from the data"
_SUBSTITUTED = "the bounds take some fixed regressors for white noise, which they are not"
_UNDECIDED = "the bounds are inconclusive"
_BOUNDS_SUFFICE = "This is the bounds' decision: they are conclusive, and nothing was searched."
_SEARCH_COSTS_POWER = (
    "In a small sample a search costs much power, so this is weak evidence against a "
    "relationship. A model that is fixed in advance gives a stronger test."
)


class BootstrapChoice(NamedTuple):
    """What a report was told about its bootstraps."""

    reps: int | None = None  # None runs them where they are needed, and 0 never
    seed: int = 0
    is_required: bool = False  # whether a test that cannot run is an error, or only a warning

    @classmethod
    def checked(cls, bootstrap: int | None, seed: int) -> BootstrapChoice:
        if bootstrap is not None and count("bootstrap", bootstrap) > 0:
            return cls(checked_draws("bootstrap", bootstrap), count("seed", seed), is_required=True)
        return cls(None if bootstrap is None else 0, count("seed", seed))


class Verdict(NamedTuple):
    decision: Decision
    level: float
    doubt: str | None  # why the bounds do not suffice
    bootstrap: BootstrapTest | None
    obstacle: str | None  # why a bootstrap that was wanted did not run
    was_searched: bool

    @property
    def source(self) -> str:
        return "bootstrap" if self.doubt and self.bootstrap else "bounds"

    def evidence(self, bounds: BoundsTest) -> pd.DataFrame:
        """The joint statistics, each with the p-value that the verdict rests on."""
        if self.bootstrap and self.source == "bootstrap":
            return self.bootstrap.table[["statistic", "pvalue"]]
        table = bounds.table[~bounds.table.index.str.startswith("tx")]
        return table[["statistic"]].assign(pvalue=table[["p_i0", "p_i1"]].max(axis="columns"))

    @property
    def warning(self) -> str | None:
        if not self.doubt or self.bootstrap:
            return None
        return (
            f"this verdict has only the bounds, although {self.doubt}. There is no bootstrap: "
            f"{self.obstacle}"
        )


def reach_verdict(
    level: float,
    choice: BootstrapChoice,
    *,
    searched: str,
    diagnostics: Diagnostics,
    bounds: Callable[[], BoundsTest],
    bootstrap: Callable[[int, int], BootstrapTest],
) -> Verdict:
    """Run either test only if it is needed. `bootstrap` takes the draws and the seed."""
    doubt = _SEARCHED.format(searched) if searched else diagnostics.doubt
    if not doubt and bounds()._substitution:
        doubt = _SUBSTITUTED
    if not doubt and bounds().decision(level) == INCONCLUSIVE:
        doubt = _UNDECIDED

    obstacle = None
    if choice.reps == 0:
        obstacle = "it was switched off" if doubt else None
    elif doubt or choice.reps:
        try:
            test = bootstrap(choice.reps or default_reps(level), choice.seed)
            by_bootstrap = test.decision(level)
        except InputError as error:
            if choice.is_required:
                raise
            obstacle = str(error)
        else:
            decision = by_bootstrap if doubt else bounds().decision(level)
            return Verdict(decision, level, doubt, test, None, bool(searched))
    return Verdict(bounds().decision(level), level, doubt, None, obstacle, bool(searched))


def remarks(verdict: Verdict, by_bounds: Decision) -> list[str]:
    """Which test gave the verdict and why, and what the other says if it differs."""
    if verdict.warning:
        return [f"Warning: {verdict.warning}."]

    if not verdict.doubt:
        said = [_BOUNDS_SUFFICE]
        if verdict.obstacle:
            said.append(f"There is no bootstrap: {verdict.obstacle}.")
        elif verdict.bootstrap and verdict.bootstrap.decision(verdict.level) != verdict.decision:
            said.append(f"The bootstrap says: {verdict.bootstrap.decision(verdict.level)}.")
        return said

    said = [f"This is the bootstrap's decision, because {verdict.doubt}."]
    if by_bounds != verdict.decision and verdict.doubt != _UNDECIDED:
        said.append(f"The bounds alone say: {by_bounds}.")
        if verdict.was_searched and verdict.decision == NO_RELATIONSHIP:
            said.append(_SEARCH_COSTS_POWER)
    return said


def verdict_section(verdict: Verdict, bounds: BoundsTest, data: Dataset) -> Document:
    said = remarks(verdict, bounds.decision())
    meaning = in_plain_words(verdict.decision, data.y_name, data.x_names)
    blocks: list[Block] = [
        Text(f"Verdict at the {percent(verdict.level)} level: {verdict.decision}.", "verdict"),
        Text(meaning),
        Text(" ".join(said), "caution" if verdict.warning else "plain"),
        Text(_evidence(verdict, bounds)),
    ]
    content: dict[str, object] = {
        "verdict": verdict.decision,
        "verdict_from": verdict.source,
        "verdict_reason": " ".join(said),
    }
    return Document(blocks, content)


def _evidence(verdict: Verdict, bounds: BoundsTest) -> str:
    phrases = [
        f"{name} = {statistic:.2f} (p {as_relation(pvalue)})"
        for name, statistic, pvalue in verdict.evidence(bounds).itertuples()
    ]
    source = "Bootstrap" if verdict.source == "bootstrap" else "Less favourable bound"
    return f"{source}: {', '.join(phrases)}."


def doubting_the_bounds(document: Document, verdicts: Iterable[Verdict]) -> Document:
    """Where the bounds may not hold, a table says so and gives their p-values no stars."""
    doubts = [each.doubt for each in verdicts if each.doubt and each.doubt != _UNDECIDED]
    if not doubts:
        return document
    return document.with_each_table(partial(_doubted, f"Caution: {doubts[0]}."))


def _doubted(note: str, table: Table) -> Table:
    if UPPER_PVALUE not in table.header:
        return table
    column = table.header.index(UPPER_PVALUE)
    rows = [without_stars([row])[0] if shown(row[column]) else row for row in table.rows]
    return table._replace(rows=rows).noting(note)


def bootstrap_section(verdict: Verdict) -> Document:
    if verdict.bootstrap is None:
        return Document([], {"bootstrap": None})
    blocks, content = verdict.bootstrap._document()
    # The bounds test has spelled the null hypotheses out.
    blocks = [block._replace(notes=()) if isinstance(block, Table) else block for block in blocks]
    return Document(blocks, {"bootstrap": content})
