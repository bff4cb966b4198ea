"""The answer in words, the doubts about it, and the pictures that go with it."""

from __future__ import annotations

import math
from itertools import groupby
from typing import Literal, NamedTuple

from rsurf._core.choices import Decision
from rsurf._core.errors import InputError
from rsurf._models.inference.decision import DEGENERATE, NO_RELATIONSHIP, RELATIONSHIP, Doubt
from rsurf._models.inference.robustness import power_seconds
from rsurf._models.inference.two_bounds import substitution_notes
from rsurf._models.inference.unit_roots import looks_integrated
from rsurf._models.results.analysis import Analysis
from rsurf._models.results.by_quantile import merged_notes, shared_or_own
from rsurf._models.results.plots import pictures
from rsurf._models.results.verdict import Ruling, Verdict
from rsurf._models.search.level_gains import Claim
from rsurf._reports.document import Block, Text, as_relation, listed, note, percent

from .base import Content, Section, quantiles_in_words

_BOUNDS_SUFFICE = "This is the bounds' decision: they are conclusive, and nothing was searched."
_NOT_DISPROVED = "Finding no relationship does not show that there is none."
_ONLY_SLOW = "Only a slow adjustment is likely to have been missed."
_NO_POWER = "What could have been found is not known, as samples like this one cannot be simulated."
# What a report that finds nothing simulates, unless that would take longer than it may.
_SPEED = 0.25
_SAMPLES = 60
_MAX_SECONDS = 1.5
_HIGH_POWER = 0.85


class _Remark(NamedTuple):
    text: str
    role: Literal["plain", "caution"] = "plain"


class Answer(Section):
    def blocks(self) -> list[Block]:
        subject = self.subject
        verdicts = subject.by_quantile(subject.verdicts)
        blocks: list[Block] = []
        for tau, verdict in verdicts.items():
            where = f"Quantile {tau:g}. " if subject.joint else ""
            blocks.append(Text(where + _headline(self.fit, verdict), "verdict"))

        by_decision: dict[Decision, list[float]] = {}
        for tau, verdict in verdicts.items():
            by_decision.setdefault(verdict.decision, []).append(tau)
        for decision, taus in by_decision.items():
            where = f" at {quantiles_in_words(taus)}," if subject.joint else ""
            text = f"Verdict{where} at the {percent(subject.level)} level: {decision}."
            has_some = any(verdicts[tau].strength != "none" for tau in taus)
            if decision == NO_RELATIONSHIP and has_some:
                text += " The evidence falls short of that level."
            blocks.append(Text(text))

        of_all = "At every quantile: " if len(by_decision) > 1 else ""
        reasons = [*self._parts(), *self._paragraphs(of_all)]
        return [*blocks, *reasons, *self._close_calls(), *self._power()]

    def content(self) -> Content:
        subject = self.subject
        verdicts = subject.verdicts
        reasons = [" ".join(remark.text for remark in remarks) for remarks in self._remarks()]
        return {
            "verdict": subject.one_or_all([verdict.decision for verdict in verdicts]),
            "verdict_from": subject.one_or_all([verdict.source for verdict in verdicts]),
            "verdict_reason": subject.one_or_all(reasons),
            "verdict_pvalue": subject.one_or_all([verdict.pvalue for verdict in verdicts]),
            "verdict_strength": subject.one_or_all([verdict.strength for verdict in verdicts]),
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

    def _parts(self) -> list[Text]:
        lines = []
        for tau, verdict in self.subject.by_quantile(self.subject.verdicts).items():
            where = f" at {tau:g}" if self.subject.joint else ""
            if text := _parts(self.fit.data.y_name, verdict, where):
                lines.append(Text(text))
        return lines

    def _close_calls(self) -> list[Text]:
        lines = []
        for tau, verdict in self.subject.by_quantile(self.subject.verdicts).items():
            if _is_close_call(verdict):
                where = f" at {tau:g}" if self.subject.joint else ""
                text = (
                    f"The p-value{where} is within simulation error of the level, so another seed "
                    "could change the verdict. More draws narrow that error."
                )
                lines.append(Text(text))
        return lines

    def _power(self) -> list[Text]:
        """What a report that finds nothing could have found."""
        subject = self.subject
        fit = self.fit
        decisions = {verdict.decision for verdict in subject.verdicts}
        if RELATIONSHIP in decisions or not fit.data.x_names:
            return []

        if subject.choice.reps == 0 or not fit.tests.has_evidence:
            return [Text(_NOT_DISPROVED)]
        if subject.joint or power_seconds(fit.model, subject.level, _SAMPLES) > _MAX_SECONDS:
            return [Text(f"{_NOT_DISPROVED} In Python, fit.power() says what could be found.")]
        try:
            power = fit.power([_SPEED], _SAMPLES, subject.choice.seed)["power"].item()
        except InputError:
            return [Text(f"{_NOT_DISPROVED} {_NO_POWER}")]

        opening = _ONLY_SLOW if power >= _HIGH_POWER else _NOT_DISPROVED
        text = (
            f"{opening} With the estimated long run, a relationship that closes "
            f"{percent(_SPEED)} of a gap each period would be found in {_roughly(power)} samples "
            "like this one."
        )
        return [Text(text)]


def _is_close_call(verdict: Verdict) -> bool:
    if verdict.evidence is None:
        return False
    std_error = math.sqrt(verdict.level * (1 - verdict.level) / verdict.evidence.reps)
    return abs(verdict.pvalue - verdict.level) < 2 * std_error


def _roughly(share: float) -> str:
    tenths = round(10 * share)
    return {0: "hardly any", 10: "nearly all"}.get(tenths, f"about {tenths} of 10")


def _headline(fit: Analysis, verdict: Verdict) -> str:
    data = fit.data
    grade = "No" if verdict.strength == "none" else verdict.strength.capitalize()
    is_known = not math.isnan(verdict.pvalue)
    pvalue = f", p {as_relation(verdict.pvalue, verdict.level)}" if is_known else ""
    caveat = ", by bounds that may not hold here" if verdict.warning else ""
    if not data.x_names:
        return f"{grade} evidence against a unit root in {data.y_name}{pvalue}{caveat}."

    is_mean_series = not data.is_panel and fit.estimator.quantile is None
    is_integrated = is_mean_series and looks_integrated(fit.regression)
    relationship = "a long-run relationship" + (" (cointegration)" if is_integrated else "")
    series = f"{data.y_name} with {listed(data.x_names)}"
    return f"{grade} evidence of {relationship} of {series}{pvalue}{caveat}."


def _parts(y_name: str, verdict: Verdict, where: str) -> str:
    """The p-values behind the one that decided, if there are several."""
    if verdict.evidence is None:
        phrases = [
            f"{name} = {statistic:.2f} (p {as_relation(pvalue, verdict.level)})"
            for name, statistic, pvalue in verdict.table.itertuples()
        ]
        source = "Bootstrap" if verdict.source == "bootstrap" else "Less favourable bound"
        return f"{source}{where}: {', '.join(phrases)}."

    if Claim.REGRESSORS.value not in verdict.table.index:
        return ""
    adjusts, regressors = (as_relation(each, verdict.level) for each in verdict.table["pvalue"])
    text = (
        f"A relationship{where} needs {y_name} to adjust (p {adjusts}) and the regressors' levels "
        f"to matter (p {regressors})."
    )
    if verdict.decision == DEGENERATE:
        text += f" Only the first is shown, so {y_name} may return to a path of its own."
    return text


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
    return list(map(_Remark, said))


class Cautions(Section):
    def blocks(self) -> list[Block]:
        subject = self.subject
        cautions = map(_cautions, subject.members, subject.rulings, subject.verdicts)
        return [note(text, "caution") for text in merged_notes(subject.by_quantile(cautions))]

    def content(self) -> Content:
        fit = self.fit
        notes = list(fit.data.notes)
        if not self.subject.joint:
            (verdict,) = self.subject.verdicts
            notes += [*fit.tests.bounds.notes, *fit.estimates.notes]
            notes += fit.tests.moving_average_notes(verdict.pvalue)
        return {"notes": list(dict.fromkeys(notes))}


def _cautions(fit: Analysis, ruling: Ruling, verdict: Verdict) -> list[str]:
    return [
        *fit.tests.scope_notes,
        *fit.data.notes,
        *fit.estimates.notes,
        *fit.tests.moving_average_notes(verdict.pvalue),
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
