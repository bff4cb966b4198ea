"""The tests for a level relationship in full, and the checks of what the bounds assume."""

from __future__ import annotations

from functools import cached_property

from rsurf._core.errors import InputError
from rsurf._models.inference.evidence import Evidence
from rsurf._models.qardl.joint_test import QuantileBoundsTests
from rsurf._models.results.analysis import Analysis
from rsurf._models.results.verdict import Ruling
from rsurf._models.search.level_gains import Claim
from rsurf._reports.document import Block, Document, Picture, Table, Text
from rsurf._reports.frames import frame_table

from .base import Content, Section

_DID_NOT_DECIDE = (
    "These are the chosen model's statistics, against a bootstrap that repeats any search. It "
    "misses more true relationships than the evidence that gave the verdict."
)


class Bounds(Section):
    def table_names(self) -> list[str]:
        if self.subject.joint:
            return ["statistics"]
        names = ["statistics", "critical_values"]
        return [*names, "conventional"] if self.subject.conventional else names

    def blocks(self) -> list[Block]:
        subject = self.subject
        heading, *blocks = self._document.blocks
        if all(map(subject.is_bootstrapped, subject.members)):
            blocks.insert(
                0, Text("For comparison only: the verdict does not rest on these bounds.")
            )
        return [heading, *blocks]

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


class _Bootstrapped(Section):
    """A test with a table for each member that has it."""

    def has_it(self, member: Analysis) -> bool:
        """As far as that can be known without drawing."""
        return member.tests.will_bootstrap(self.subject.level, self.subject.choice)

    def document(self, member: Analysis, ruling: Ruling) -> Document | None:
        raise NotImplementedError

    def table_names(self) -> list[str]:
        return [self._name(member) for member in self.subject.members if self.has_it(member)]

    def blocks(self) -> list[Block]:
        blocks: list[Block] = []
        for member, document in zip(self.subject.members, self._documents, strict=True):
            for block in document.blocks if document else []:
                if isinstance(block, Table):
                    blocks.append(block._replace(key=self._name(member)))
                elif not (self.subject.joint and isinstance(block, Picture)):
                    blocks.append(block)
        return blocks

    def content(self) -> Content:
        contents = [
            (document.content or None) if document else None for document in self._documents
        ]
        return {self.key: self.subject.one_or_all(contents) if any(contents) else None}

    def _name(self, member: Analysis) -> str:
        return f"{self.key}_{member.estimator.quantile:g}" if self.subject.joint else self.key

    @cached_property
    def _documents(self) -> list[Document | None]:
        return list(map(self.document, self.subject.members, self.subject.rulings))


class EvidenceParts(_Bootstrapped):
    key = "evidence"

    def has_it(self, member: Analysis) -> bool:
        return super().has_it(member) and member.tests.has_evidence

    def document(self, member: Analysis, ruling: Ruling) -> Document | None:
        return ruling.bootstrap._document() if isinstance(ruling.bootstrap, Evidence) else None


class ByLags(Section):
    key = "by_lags"

    def applies(self) -> bool:
        return not self.fit.data.is_panel and self.fit.procedure.lag_models > 1

    def is_shown(self) -> bool:
        return False

    def table_names(self) -> list[str]:
        subject = self.subject
        return [self.key] if self.fit.tests.will_bootstrap(subject.level, subject.choice) else []

    def blocks(self) -> list[Block]:
        draws = self.subject.choice.draws_at(self.subject.level)
        frame = self.subject.frame(lambda member: member.by_lags(*draws))
        columns = {claim.value: f"{claim.value}_pvalue" for claim in Claim}
        title = "The evidence with each common lag order fixed in advance, on the same rows"
        table = frame_table(title, frame.rename(columns=columns), self.key)
        return [table.noting("The least of these p-values is no valid test.")]


class Bootstrap(_Bootstrapped):
    """That of the chosen model's statistics, which is shown only where it gives the verdict."""

    key = "bootstrap"

    def is_in_files(self) -> bool:
        return True

    def is_shown(self) -> bool:
        return not any(isinstance(each.bootstrap, Evidence) for each in self.subject.rulings)

    def document(self, member: Analysis, ruling: Ruling) -> Document | None:
        if ruling.bootstrap is None:
            return None
        try:
            test = member.tests.remembered_bootstrap(ruling.level, self.subject.choice)
        except InputError as error:
            return Document([Text(f"The chosen model has no bootstrap: {error}.")], {})

        # The bounds test has spelled the hypotheses out.
        notes = [_DID_NOT_DECIDE] if isinstance(ruling.bootstrap, Evidence) else []
        blocks, content = test._document()
        return Document(
            [each._replace(notes=notes) if isinstance(each, Table) else each for each in blocks],
            content,
        )
