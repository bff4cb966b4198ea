"""The long run, and its intervals that allow for a search."""

from __future__ import annotations

from functools import cached_property

from rsurf._core.errors import InputError, WorkLimitError
from rsurf._models.inference.decision import RELATIONSHIP
from rsurf._models.inference.intervals import INTERVAL_REPS, Intervals, check_intervals
from rsurf._models.resampling.limits import default_reps
from rsurf._reports.document import Block, Table, Text, percent
from rsurf._reports.frames import frame_table

from .base import Content, Section, quantiles_in_words
from .coefficient_tables import (
    NOT_TO_BE_INTERPRETED,
    coefficient_table,
    covariance_notes,
    without_stars,
)

_TOO_NARROW = "These intervals take {} as fixed in advance. After a search they are too narrow."
_NO_MEANING = "No level relationship was found, so these estimates and their tests have no meaning."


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
            table = self._marked_by_quantile(table) if subject.joint else _marked(table)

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
                rows[first] = [f"{label}: {NOT_TO_BE_INTERPRETED}", *blanks]
                rows[first + 1 : end] = map(without_stars, rows[first + 1 : end])
        note = f"No level relationship was found at {quantiles_in_words(unrelated)}."
        return table._replace(rows=rows).noting(note)


def _marked(table: Table) -> Table:
    rows = [without_stars(row) for row in table.rows]
    title = f"Long run: {NOT_TO_BE_INTERPRETED}"
    return table._replace(title=title, rows=rows, notes=[_NO_MEANING])


class BootstrapIntervals(Section):
    key = "bootstrap_intervals"
    is_in_files = True

    def applies(self) -> bool:
        fit = self.fit
        is_mean_series = not fit.data.is_panel and fit.estimator.quantile is None
        is_wanted = bool(fit.procedure.searched) and self.subject.choice.reps != 0
        return is_mean_series and is_wanted and bool(fit.estimates.long_run_names)

    def is_shown(self) -> bool:
        """Without a relationship there is no need to draw them, but a refusal is always told."""
        return self.subject.is_related or not self.table_names()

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
