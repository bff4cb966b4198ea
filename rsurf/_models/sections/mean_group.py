"""What a report adds for a mean group: the Hausman test, the likelihood's peaks, and the units."""

from __future__ import annotations

import math
from functools import partial
from typing import cast

import numpy as np
import pandas as pd

from rsurf._core.errors import InputError
from rsurf._models.estimators.mean_group import MeanGroupEstimates
from rsurf._models.inference.wald import WaldTest, wald_table
from rsurf._models.panel.forms import MeanGroupForms
from rsurf._models.panel.hausman import Comparison, shortfall
from rsurf._reports.document import Block, Cell, Table, Text, decimal, listed
from rsurf._reports.frames import coefficient_format, frame_table

from .base import WALD_HEADINGS, Content, Section

_HAUSMAN_LEGEND = (
    "The null hypothesis is that the long run is common to all units. A small p-value speaks "
    "for the mean group (MG), and against the pooled mean group (PMG). In a short panel the "
    "chi-squared p-value is often too small, so rely on the bootstrap's."
)


class _OfMeanGroup(Section):
    def applies(self) -> bool:
        return isinstance(self.fit.estimates, MeanGroupEstimates)

    @property
    def estimates(self) -> MeanGroupEstimates:
        return cast(MeanGroupEstimates, self.fit.estimates)

    @property
    def forms(self) -> MeanGroupForms:
        return cast(MeanGroupForms, self.fit.forms)


class AbsorbedTerms(_OfMeanGroup):
    def blocks(self) -> list[Block]:
        names = self.forms.absorbed_terms
        text = Text(
            f"The averages absorb the mean effect of {listed(names)}, so the tables have none. A "
            "unit's own coefficient measures how it differs from the others."
        )
        return [text] if names else []


class Hausman(_OfMeanGroup):
    key = "hausman"

    def table_names(self) -> list[str]:
        return [self.key] if isinstance(self._outcome(draws=0), WaldTest) else []

    def blocks(self) -> list[Block]:
        coefficients = len(self.estimates.long_run_names)
        test = self._with_draws()
        if isinstance(test, str):
            return [Text(f"There is no Hausman test: {test}.")] if coefficients else []

        table = frame_table("Hausman test", _hausman_frame(test), self.key, WALD_HEADINGS)
        table = table.noting(_HAUSMAN_LEGEND)
        reason = shortfall(test, coefficients)
        return [table.noting(f"Here {reason}.") if reason else table]

    def content(self) -> Content:
        test = self._with_draws()
        return {self.key: None if isinstance(test, str) else _hausman_frame(test).iloc[0].to_dict()}

    def _with_draws(self) -> WaldTest | str:
        choice = self.subject.choice
        draws = 0 if choice.reps == 0 else None
        run = partial(self._outcome, draws)
        return self.fit.memory.recall("hausman", (draws, choice.seed), run)

    def _outcome(self, draws: int | None) -> WaldTest | str:
        """The test, or why there is none."""
        try:
            test = Comparison.of(self.fit, other=None).test(draws, self.subject.choice.seed)
        except InputError as error:
            return str(error)
        if math.isnan(test.statistic):
            return "the pooled mean group is not the more precise"
        return test


def _hausman_frame(test: WaldTest) -> pd.DataFrame:
    frame = wald_table({"PMG against MG": test}, ["test"])
    return frame.drop(columns=["f_statistic", "f_pvalue"])


class Peaks(_OfMeanGroup):
    key = "peaks"

    def table_names(self) -> list[str]:
        return [self.key] if len(self.estimates.peaks) > 1 else []

    def blocks(self) -> list[Block]:
        if not self.table_names():
            return []

        peaks = self.estimates.peaks
        to_number = coefficient_format(np.abs(peaks[0].long_run))
        rows: list[list[Cell]] = [
            [str(rank), decimal(peak.llf, 3), *map(to_number, peak.long_run)]
            for rank, peak in enumerate(peaks, start=1)
        ]
        header = ["", "log-lik.", *self.estimates.long_run_names]
        return [Table("The long run at each peak of the likelihood", header, rows, self.key)]

    def content(self) -> Content:
        names = self.estimates.long_run_names
        peaks = [
            {"llf": peak.llf, "long_run": dict(zip(names, peak.long_run, strict=True))}
            for peak in self.estimates.peaks
        ]
        return {self.key: peaks}


class Units(_OfMeanGroup):
    key = "units"

    def is_in_files(self) -> bool:
        return True

    def is_shown(self) -> bool:
        return False

    def blocks(self) -> list[Block]:
        coefficients = self.forms.unit_coefficients
        std_errors = self.forms.unit_std_errors
        titles = self.forms.main_coefficients

        header = [""]
        columns: list[list[Cell]] = [[str(unit) for unit in coefficients.index]]
        for name, title in titles.items():
            to_number = coefficient_format(np.array([std_errors[name].median()]))
            header += [title, f"s.e. {title}"]
            columns.append([to_number(value) for value in coefficients[name]])
            columns.append([to_number(value) for value in std_errors[name]])
        columns.append(["yes" if adjusts else "no" for adjusts in self.forms.is_adjusting])

        rows = [list(row) for row in zip(*columns, strict=True)]
        shown = "adjustment and long run" if len(titles) > 1 else "adjustment"
        return [Table(f"Each unit's {shown}", [*header, "adjusts"], rows, self.key)]

    def content(self) -> Content:
        return {
            "unit_coefficients": self.forms.unit_coefficients,
            "unit_std_errors": self.forms.unit_std_errors,
        }
