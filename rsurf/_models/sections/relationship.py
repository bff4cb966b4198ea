"""The tests for a level relationship in full, and the checks of what the bounds assume."""

from __future__ import annotations

from functools import cached_property

from rsurf._models.qardl.joint_test import QuantileBoundsTests
from rsurf._models.results.analysis import Analysis
from rsurf._reports.document import Block, Document, Picture, Table

from .base import Content, Section


class Bounds(Section):
    def table_names(self) -> list[str]:
        if self.subject.joint:
            return ["statistics"]
        names = ["statistics", "critical_values"]
        return [*names, "conventional"] if self.subject.conventional else names

    def blocks(self) -> list[Block]:
        return self._document.blocks

    def content(self) -> Content:
        return self._document.content

    @cached_property
    def _document(self) -> Document:
        subject = self.subject
        if subject.joint:
            tests = subject.by_quantile(member.tests.bounds for member in subject.members)
            return QuantileBoundsTests(tests)._section()
        if subject.conventional:
            return self.fit.tests.bounds_with(self.fit.settings, conventional=True)._section()
        return self.fit.tests.bounds._section()


class Assumptions(Section):
    def table_names(self) -> list[str]:
        return ["diagnostics"] if self.fit.diagnostics.has_outcomes else []

    def blocks(self) -> list[Block]:
        return self.fit.diagnostics.blocks()

    def content(self) -> Content:
        return {"diagnostics": self.fit.diagnostics.table}


class Bootstrap(Section):
    def table_names(self) -> list[str]:
        subject = self.subject
        return [
            self._key(member)
            for member in subject.members
            if member.tests.will_bootstrap(subject.level, subject.choice)
        ]

    def blocks(self) -> list[Block]:
        blocks: list[Block] = []
        for member, document in zip(self.subject.members, self._documents, strict=True):
            for block in document.blocks if document else []:
                if isinstance(block, Table):  # The bounds test has spelled the hypotheses out.
                    blocks.append(block._replace(key=self._key(member), notes=()))
                elif not (self.subject.joint and isinstance(block, Picture)):
                    blocks.append(block)
        return blocks

    def content(self) -> Content:
        contents = [document.content if document else None for document in self._documents]
        return {"bootstrap": self.subject.one_or_all(contents) if any(contents) else None}

    def _key(self, member: Analysis) -> str:
        return f"bootstrap_{member.estimator.quantile:g}" if self.subject.joint else "bootstrap"

    @cached_property
    def _documents(self) -> list[Document | None]:
        tests = [ruling.bootstrap for ruling in self.subject.rulings]
        return [test._document() if test else None for test in tests]
