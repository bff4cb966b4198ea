"""Tests of other hypotheses than a level relationship: symmetry, equality and unit roots."""

from __future__ import annotations

from functools import cached_property

import pandas as pd

from rsurf._core.design import EQUALITY_CASES
from rsurf._models.inference.symmetry import symmetry_table
from rsurf._models.inference.unit_roots import unit_root_report
from rsurf._models.inference.wald import wald_table
from rsurf._models.nardl.resampling import bootstrapped_symmetry
from rsurf._models.panel.unit_roots import panel_unit_root_report
from rsurf._models.qardl.hypotheses import Group, equality_test, wald_across
from rsurf._reports.document import Block, Document, Table
from rsurf._reports.frames import frame_table

from .base import WALD_HEADINGS, Content, Section

_SYMMETRY_LEGEND = (
    "The null hypothesis is that rises and falls have the same effect: in the long run, in the "
    "sum of their short-run coefficients (additive), at each lag (pairwise), or at once (impact)."
)
_ACROSS_LEGEND = (
    "The null hypothesis is that these are the same at every quantile: the long-run coefficients, "
    "those of y's lags (autoregressive), or each regressor's sum of coefficients (levels)."
)


class Symmetry(Section):
    key = "symmetry"

    def applies(self) -> bool:
        return bool(self.fit.data.splits)

    def blocks(self) -> list[Block]:
        table = frame_table("Wald tests of symmetry", self._tests, self.key, WALD_HEADINGS)
        table = table.noting(_SYMMETRY_LEGEND)
        if self.subject.robust:
            table = table.noting("These tests use a heteroskedasticity-robust covariance.")
        if self._has_bootstrap and not self.subject.choice.reps:
            table = table.noting(
                "These p-values reject too often in small samples: bootstrap them."
            )
        return [table]

    def content(self) -> Content:
        return {self.key: self._tests}

    @property
    def _has_bootstrap(self) -> bool:
        return not self.fit.data.is_panel and self.fit.estimator.quantile is None

    @cached_property
    def _tests(self) -> pd.DataFrame:
        subject = self.subject
        if self._has_bootstrap:
            choice = subject.choice
            return bootstrapped_symmetry(self.fit, subject.robust, choice.reps or 0, choice.seed)
        return subject.frame(lambda member: symmetry_table(member.estimates))


class WaldAcross(Section):
    key = "wald_across"

    def applies(self) -> bool:
        return len(self.subject.members) > 1

    def blocks(self) -> list[Block]:
        title = "Wald tests of equality across quantiles, given a level relationship"
        return [frame_table(title, self._tests, self.key, WALD_HEADINGS).noting(_ACROSS_LEGEND)]

    def content(self) -> Content:
        return {self.key: self._tests}

    @cached_property
    def _tests(self) -> pd.DataFrame:
        assert self.subject.joint is not None
        groups: list[Group] = ["autoregressive"]
        if self.fit.data.x_names:
            groups = ["long_run", "autoregressive", "levels"]
        return wald_table({on: wald_across(self.subject.joint, on) for on in groups}, ["on"])


class Equality(Section):
    def applies(self) -> bool:
        return len(self.subject.members) > 1 and self.fit.regression.case in EQUALITY_CASES

    def check(self) -> None:
        _ = self._document

    def table_names(self) -> list[str]:
        return ["equality_statistics", "equality_critical_values"]

    def blocks(self) -> list[Block]:
        return [
            block._replace(key=f"equality_{block.key}") if isinstance(block, Table) else block
            for block in self._document.blocks
        ]

    def content(self) -> Content:
        return {"equality_test": self._document.content}

    @cached_property
    def _document(self) -> Document:
        assert self.subject.joint is not None
        return equality_test(self.subject.joint, None, self.fit.settings)._document()


class UnitRoots(Section):
    key = "unit_roots"

    def is_shown(self) -> bool:
        return False

    def blocks(self) -> list[Block]:
        report = panel_unit_root_report if self.fit.data.is_panel else unit_root_report
        return [report(self.fit.regression)]
