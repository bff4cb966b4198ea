"""The sections of a report on several quantiles."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import partial

import pandas as pd

from rsurf._core.choices import Decision
from rsurf._data.dataset import Dataset
from rsurf._models.estimation.specification import Specification
from rsurf._models.inference.decision import RELATIONSHIP, in_plain_words
from rsurf._models.results import coefficient_tables as tables
from rsurf._models.results.forms import OTHER_FORMS, PSEUDO_MEASURES, form_table
from rsurf._models.results.sections import WALD_HEADINGS
from rsurf._models.results.verdict import Verdict, bootstrap_section, remarks
from rsurf._reports.document import (
    Block,
    Document,
    Heading,
    OnRequest,
    Picture,
    Table,
    Text,
    listed,
    percent,
)
from rsurf._reports.frames import frame_table

from .by_quantile import merged_notes, stacked
from .result import QARDLFit

_ACROSS_LEGEND = (
    "The null hypothesis is that these are the same at every quantile: the long-run coefficients, "
    "those of y's lags (autoregressive), or each regressor's sum of coefficients (levels)."
)


def _quantiles(taus: Sequence[float]) -> str:
    noun = "quantiles" if len(taus) > 1 else "quantile"
    return f"{noun} {listed([f'{tau:g}' for tau in taus])}"


def verdicts_section(
    verdicts: Mapping[float, Verdict], by_bounds: Mapping[float, Decision], data: Dataset
) -> Document:
    by_decision: dict[Decision, list[float]] = {}
    for tau, verdict in verdicts.items():
        by_decision.setdefault(verdict.decision, []).append(tau)

    blocks: list[Block] = []
    for decision, taus in by_decision.items():
        level = percent(verdicts[taus[0]].level)
        text = f"Verdict at {_quantiles(taus)}, at the {level} level: {decision}."
        blocks += [Text(text, "verdict"), Text(in_plain_words(decision, data.y_name, data.x_names))]
    said = {tau: remarks(each, by_bounds[tau]) for tau, each in verdicts.items()}
    for note in merged_notes(said):
        is_shared = len(by_decision) > 1 and not note.startswith("Quantile")
        text = f"At every quantile: {note}" if is_shared else note
        blocks.append(Text(text, "caution" if "Warning:" in note else "plain"))

    content: dict[str, object] = {
        "verdict": {tau: each.decision for tau, each in verdicts.items()},
        "verdict_from": {tau: each.source for tau, each in verdicts.items()},
    }
    return Document(blocks, content)


def bootstraps_section(verdicts: Mapping[float, Verdict]) -> Document:
    sections = {tau: bootstrap_section(each) for tau, each in verdicts.items()}
    blocks: list[Block] = [
        block._replace(key=f"bootstrap_{tau:g}") if isinstance(block, Table) else block
        for tau, section in sections.items()
        for block in section.blocks
        if not isinstance(block, Picture)
    ]
    by_quantile = {tau: section.content["bootstrap"] for tau, section in sections.items()}
    return Document(blocks, {"bootstrap": by_quantile if blocks else None})


def coefficient_section(
    fits: Mapping[float, QARDLFit],
    specification: Specification,
    decisions: Mapping[float, Decision],
) -> Document:
    labels = [f"quantile {tau:g}" for tau in fits]
    speeds = pd.DataFrame({tau: fit.adjustment for tau, fit in fits.items()}).T
    error_correction = stacked({tau: fit.error_correction for tau, fit in fits.items()})
    measures = [fit._estimates.measures for fit in fits.values()]

    blocks: list[Block] = [
        *_long_run_tables(fits, specification.searched, decisions),
        tables.adjustment_table(speeds, labels, "Speed of adjustment, by quantile"),
        Heading("The regressions"),
        tables.error_correction_table("Error-correction form, by quantile", error_correction),
        tables.measures_table(dict(zip(labels, measures, strict=True)), PSEUDO_MEASURES),
    ]
    is_related = set(decisions.values()) == {RELATIONSHIP}
    dependent_name = specification.regression.dependent_name
    for key in OTHER_FORMS:
        blocks.append(OnRequest(key, partial(_other_form, fits, key, dependent_name, is_related)))
    return Document(blocks, {})


def _long_run_tables(
    fits: Mapping[float, QARDLFit], searched: str, decisions: Mapping[float, Decision]
) -> list[Table]:
    long_run = stacked({tau: fit.long_run for tau, fit in fits.items()})
    if long_run.empty:
        return []

    table = tables.coefficient_table("Long run, by quantile", long_run, "long_run")
    table = table.noting(next(iter(fits.values()))._estimates.long_run_note)
    if searched:
        table = table.noting(tables.too_narrow(searched))

    rows = list(table.rows)
    unrelated = [tau for tau, decision in decisions.items() if decision != RELATIONSHIP]
    ends = [*table.subheadings[1:], len(rows)]
    for tau, first, end in zip(fits, table.subheadings, ends, strict=True):
        if tau in unrelated:
            label, *blanks = rows[first]
            rows[first] = [f"{label}: {tables.NOT_TO_BE_INTERPRETED}", *blanks]
            rows[first + 1 : end] = tables.without_stars(rows[first + 1 : end])
    if unrelated:
        table = table.noting(f"No level relationship was found at {_quantiles(unrelated)}.")
    return [table._replace(rows=rows)]


def _other_form(
    fits: Mapping[float, QARDLFit], key: str, dependent_name: str, is_related: bool
) -> Table:
    frame = stacked({tau: getattr(fit, key) for tau, fit in fits.items()})
    return form_table(key, frame, dependent_name, is_related)


def wald_across_section(tests: pd.DataFrame) -> Document:
    title = "Wald tests of equality across quantiles, given a level relationship"
    table = frame_table(title, tests, "wald_across", WALD_HEADINGS)
    return Document([table.noting(_ACROSS_LEGEND)], {"wald_across": tests})


def with_prefixed_keys(blocks: Sequence[Block], prefix: str) -> list[Block]:
    """Another test's tables, under names that the bounds tests do not use."""
    return [
        block._replace(key=f"{prefix}_{block.key}") if isinstance(block, Table) else block
        for block in blocks
    ]
