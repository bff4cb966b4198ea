"""The long run, and its intervals that allow for a search."""

from __future__ import annotations

from functools import cached_property

from rsurf._core.errors import InputError, WorkLimitError
from rsurf._models.inference.decision import RELATIONSHIP
from rsurf._models.inference.intervals import INTERVAL_REPS, Intervals, check_intervals
from rsurf._models.resampling.limits import default_reps
from rsurf._models.results.verdict import Verdict
from rsurf._reports.document import Block, Table, Text, percent
from rsurf._reports.frames import frame_table

from .base import Content, Section, quantiles_in_words
from .coefficient_tables import (
    IF_RELATED,
    coefficient_table,
    covariance_notes,
    without_stars,
)

_TOO_NARROW = "These intervals take {} as fixed in advance. After a search they are too narrow."


class LongRun(Section):
    key = "long_run"
    is_by_member = True

    def table_names(self) -> list[str]:
        return [self.key] if self.fit.estimates.long_run_names else []

    def blocks(self) -> list[Block]:
        if not self.table_names():
            return []

        subject = self.subject
        frame = subject.frame(lambda member: member.forms.long_run)
        which = "by quantile" if subject.joint else f"with {percent(1 - subject.level)} intervals"
        table = coefficient_table(f"Long run, {which}", frame, self.key)
        searched = self.fit.procedure.searched
        if searched and frame["lower"].notna().any():
            table = table.noting(_TOO_NARROW.format(searched))
        if not subject.is_related:
            table = (
                self._marked_by_quantile(table)
                if subject.joint
                else _marked(table, *subject.verdicts)
            )

        own_note = self.fit.estimator.long_run_note
        return [table.noting(own_note) if own_note else table.noting(*covariance_notes(self.fit))]

    def content(self) -> Content:
        is_related = self.subject.is_related
        return {"long_run": self.fit.forms.long_run, "long_run_is_meaningful": is_related}

    def _marked_by_quantile(self, table: Table) -> Table:
        rulings = self.subject.by_quantile(self.subject.rulings)
        unrelated = [tau for tau, ruling in rulings.items() if ruling.decision != RELATIONSHIP]

        rows = list(table.rows)
        ends = [*table.subheadings[1:], len(rows)]
        for tau, first, end in zip(rulings, table.subheadings, ends, strict=True):
            if tau in unrelated:
                label, *blanks = rows[first]
                rows[first] = [f"{label}: {IF_RELATED}", *blanks]
                rows[first + 1 : end] = map(without_stars, rows[first + 1 : end])
        note = f"A level relationship is not shown at {quantiles_in_words(unrelated)}."
        return table._replace(rows=rows).noting(note)


def _marked(table: Table, verdict: Verdict) -> Table:
    rows = [without_stars(row) for row in table.rows]
    doubt = "the data give no evidence of one"
    if verdict.strength != "none":
        doubt = f"the evidence of one is {verdict.strength}, and short of the chosen level"
    note = f"These estimates and their tests hold {IF_RELATED}. Here {doubt}."
    return table._replace(title="Long run, if there is one", rows=rows).noting(note)


class BootstrapIntervals(Section):
    key = "bootstrap_intervals"

    def is_in_files(self) -> bool:
        return True

    def applies(self) -> bool:
        fit = self.fit
        is_mean_series = not fit.data.is_panel and fit.estimator.quantile is None
        is_wanted = bool(fit.procedure.searched) and self.subject.choice.reps != 0
        return is_mean_series and is_wanted and bool(fit.estimates.long_run_names)

    def is_shown(self) -> bool:
        """With no evidence there is no need to draw them, but a refusal is always told."""
        (verdict,) = self.subject.verdicts
        return self.subject.is_related or verdict.strength != "none" or not self.table_names()

    def table_names(self) -> list[str]:
        try:
            check_intervals(self.fit.model, self._reps)
        except WorkLimitError:
            return []
        return [self.key]

    def blocks(self) -> list[Block]:
        intervals = self._intervals
        if isinstance(intervals, InputError):
            return [Text(f"There are no bootstrap intervals: {intervals}.")]

        coverage = percent(1 - self.subject.level)
        title = f"Long run, with {coverage} bootstrap intervals that repeat the search"
        table = frame_table(title, intervals.table.loc["long_run"], self.key)
        return [table.noting(*intervals.notes)]

    def content(self) -> Content:
        intervals = self._intervals
        return {} if isinstance(intervals, InputError) else {self.key: intervals.table}

    @property
    def _reps(self) -> int:
        return self.subject.choice.reps or default_reps(self.subject.level, INTERVAL_REPS)

    @cached_property
    def _intervals(self) -> Intervals | InputError:
        try:
            return self.fit.intervals(self._reps, self.subject.choice.seed)
        except InputError as error:
            return error
