"""The sections of a report in their order, and the report that builds each when it is needed."""

from __future__ import annotations

from dataclasses import replace
from functools import cached_property, partial

from rsurf._core.errors import InputError
from rsurf._models.inference.decision import Doubt
from rsurf._reports.document import (
    Block,
    Document,
    OnRequest,
    Table,
    Tables,
    Text,
    has_bound,
    in_full,
)
from rsurf._reports.result import Report

from . import (
    choices,
    coefficients,
    hypotheses,
    long_run,
    mean_group,
    opening,
    relationship,
    verdict,
)
from .base import Content, Section, Subject
from .coefficient_tables import without_stars

# The first screen has the model, the verdict, any doubts about it, and the long run.
SECTIONS: tuple[type[Section], ...] = (
    opening.Opening,
    opening.PanelShape,
    verdict.Answer,
    verdict.Cautions,
    long_run.LongRun,
    long_run.BootstrapIntervals,
    coefficients.Adjustment,
    coefficients.ErrorCorrection,
    coefficients.MeasuresOfFit,
    coefficients.Levels,
    coefficients.Restricted,
    coefficients.StataForm,
    coefficients.InDifferences,
    hypotheses.Symmetry,
    hypotheses.WaldAcross,
    hypotheses.Equality,
    mean_group.AbsorbedTerms,
    mean_group.Hausman,
    mean_group.Peaks,
    mean_group.Units,
    relationship.EvidenceParts,
    relationship.ByLags,
    relationship.Bounds,
    relationship.Assumptions,
    relationship.Bootstrap,
    choices.Choices,
    choices.BestModels,
    choices.Shares,
    hypotheses.UnitRoots,
    verdict.Pictures,
)


class ModelReport:
    def __init__(self, subject: Subject, is_full: bool = False) -> None:
        self._subject = subject
        self._is_full = is_full
        candidates = (section(subject) for section in SECTIONS)
        self._sections = [section for section in candidates if section.applies()]

    def check(self) -> None:
        """Run the look-ups, and draws that were asked for by number, so that they fail now."""
        for member in self._subject.members:
            _ = member.tests.bounds
        for section in self._sections:
            section.check()
        if self._subject.choice.reps:
            _ = self._subject.rulings

    @cached_property
    def blocks(self) -> list[Block]:
        blocks: list[Block] = []
        notes: set[str] = set()  # Each is given once.
        for section in self._sections:
            if not section.is_shown():
                for name in section.table_names():
                    make = partial(self._table, section, name)
                    blocks.append(OnRequest(name, make, section.is_in_files()))
                continue
            for block in section.blocks():
                if isinstance(block, Table):
                    blocks.append(self._with_any_doubt(block))
                elif not isinstance(block, Text) or block.text not in notes:
                    blocks.append(block)
                if isinstance(block, Text) and block.is_note:
                    notes.add(block.text)
        return in_full(blocks) if self._is_full else blocks

    @cached_property
    def content(self) -> Content:
        """Of a key that two sections have, the earlier one's value stands."""
        subject = self._subject
        content: Content = {}
        for section in self._sections:
            if not (subject.joint and section.is_by_member):
                for key, value in section.content().items():
                    content.setdefault(key, value)

        if subject.joint:
            alone = (replace(subject, members=[each], joint=None) for each in subject.members)
            content["quantiles"] = subject.by_quantile(ModelReport(each).content for each in alone)
        return content

    def tables(self) -> Tables:
        if self._is_full:  # It has asked for them all, and lacks those that cannot be made.
            return Document(self.blocks, {}).tables()
        return {
            name: partial(self._table, section, name)
            for section in self._sections
            for name in section.table_names()
        }

    def _table(self, section: Section, name: str) -> Table:
        blocks = section.blocks()
        for block in blocks:
            if isinstance(block, Table) and block.key == name:
                return self._with_any_doubt(block)

        # Draws can fail in a way that listing the tables does not foresee.
        reasons = [block.text for block in blocks if isinstance(block, Text)]
        raise InputError(" ".join([f"there is no table {name!r}.", *reasons]).removesuffix("."))

    def _with_any_doubt(self, table: Table) -> Table:
        """Where the bounds may not hold, a table says so and gives their p-values no stars."""
        if not table.has_bounds:
            return table
        for member in self._subject.members:
            doubt = member.tests.doubt(self._subject.level)
            if doubt not in (None, Doubt.INCONCLUSIVE):
                rows = [without_stars(row) if has_bound(row) else row for row in table.rows]
                return table._replace(rows=rows).noting(f"Caution: {member.tests.in_words(doubt)}.")
        return table


def requested_report(subject: Subject, is_full: bool) -> Report:
    report = ModelReport(subject, bool(is_full))
    report.check()
    return Report(report)
