"""The verdict in words, the doubts about it, and the pictures that go with it."""

from __future__ import annotations

from itertools import groupby
from typing import Literal, NamedTuple

from rsurf._core.choices import Decision
from rsurf._models.inference.decision import NO_RELATIONSHIP, Doubt, in_plain_words
from rsurf._models.inference.two_bounds import substitution_notes
from rsurf._models.results.analysis import Analysis
from rsurf._models.results.by_quantile import merged_notes, shared_or_own
from rsurf._models.results.plots import pictures
from rsurf._models.results.verdict import Ruling
from rsurf._reports.document import Block, Text, as_relation, note, percent

from .base import Content, Section, quantiles_in_words

_BOUNDS_SUFFICE = "This is the bounds' decision: they are conclusive, and nothing was searched."
_SEARCH_COSTS_POWER = (
    "In a small sample a search costs much power, so this is weak evidence against a "
    "relationship. A model that is fixed in advance gives a stronger test."
)


class _Remark(NamedTuple):
    text: str
    role: Literal["plain", "caution"] = "plain"


class Verdict(Section):
    def blocks(self) -> list[Block]:
        subject = self.subject
        by_decision: dict[Decision, list[float]] = {}
        for tau, ruling in subject.by_quantile(subject.rulings).items():
            by_decision.setdefault(ruling.decision, []).append(tau)

        data = self.fit.data
        blocks: list[Block] = []
        for decision, taus in by_decision.items():
            where = f" at {quantiles_in_words(taus)}," if subject.joint else ""
            headline = f"Verdict{where} at the {percent(subject.level)} level: {decision}."
            blocks.append(Text(headline, "verdict"))
            blocks.append(Text(in_plain_words(decision, data.y_name, data.x_names)))

        of_all = "At every quantile: " if len(by_decision) > 1 else ""
        return [*blocks, *self._paragraphs(of_all), *self._evidence()]

    def content(self) -> Content:
        subject = self.subject
        reasons = [" ".join(remark.text for remark in remarks) for remarks in self._remarks()]
        return {
            "verdict": subject.one_or_all([ruling.decision for ruling in subject.rulings]),
            "verdict_from": subject.one_or_all([ruling.source for ruling in subject.rulings]),
            "verdict_reason": subject.one_or_all(reasons),
        }

    def _remarks(self) -> list[list[_Remark]]:
        return list(map(_remarks, self.subject.members, self.subject.rulings))

    def _paragraphs(self, of_all: str) -> list[Text]:
        merged = shared_or_own(self.subject.by_quantile(self._remarks()))
        paragraphs = []
        for (tau, role), alike in groupby(merged, key=lambda pair: (pair[0], pair[1].role)):
            opening = of_all if tau is None else f"Quantile {tau:g}: "
            paragraphs.append(Text(opening + " ".join(remark.text for _, remark in alike), role))
        return paragraphs

    def _evidence(self) -> list[Text]:
        lines = []
        for member, ruling in zip(self.subject.members, self.subject.rulings, strict=True):
            phrases = [
                f"{name} = {statistic:.2f} (p {as_relation(pvalue)})"
                for name, statistic, pvalue in member.tests.verdict(ruling).table.itertuples()
            ]
            source = "Bootstrap" if ruling.source == "bootstrap" else "Less favourable bound"
            where = f" at {member.estimator.quantile:g}" if self.subject.joint else ""
            lines.append(Text(f"{source}{where}: {', '.join(phrases)}."))
        return lines


def _remarks(fit: Analysis, ruling: Ruling) -> list[_Remark]:
    """Which test gave the verdict and why, and what the other says if it differs."""
    if ruling.warning:
        return [_Remark(f"Warning: {ruling.warning}.", "caution")]

    if not ruling.doubt:
        said = [_BOUNDS_SUFFICE]
        if ruling.obstacle:
            said.append(f"There is no bootstrap: {ruling.obstacle}.")
        elif ruling.bootstrap and ruling.bootstrap.decision(ruling.level) != ruling.decision:
            said.append(f"The bootstrap says: {ruling.bootstrap.decision(ruling.level)}.")
        return list(map(_Remark, said))

    said = [f"This is the bootstrap's decision, because {ruling.reason}."]
    by_bounds = fit.tests.bounds.decision()
    if by_bounds != ruling.decision and ruling.doubt is not Doubt.INCONCLUSIVE:
        said.append(f"The bounds alone say: {by_bounds}.")
        if ruling.doubt is Doubt.SEARCH and ruling.decision == NO_RELATIONSHIP:
            said.append(_SEARCH_COSTS_POWER)
    return list(map(_Remark, said))


class Cautions(Section):
    def blocks(self) -> list[Block]:
        subject = self.subject
        cautions = subject.by_quantile(map(_cautions, subject.members, subject.rulings))
        return [note(text, "caution") for text in merged_notes(cautions)]

    def content(self) -> Content:
        fit = self.fit
        notes = list(fit.data.notes)
        if not self.subject.joint:
            notes += [*fit.tests.bounds.notes, *fit.estimates.notes]
        return {"notes": list(dict.fromkeys(notes))}


def _cautions(fit: Analysis, ruling: Ruling) -> list[str]:
    return [
        *fit.tests.scope_notes,
        *fit.data.notes,
        *fit.estimates.notes,
        *fit.diagnostics.cautions,
        *substitution_notes(fit.tests.bounds),
        *(ruling.bootstrap.notes if ruling.bootstrap else []),
    ]


class Pictures(Section):
    def blocks(self) -> list[Block]:
        plotters = dict(self.subject.plotters)
        if self.subject.rulings[0].source == "bootstrap":
            plotters.pop("test", None)  # The bootstrap's own picture is the one that matters.
        return [*pictures(plotters)]
