"""The sections of a report on several quantiles."""

from __future__ import annotations

from collections.abc import Mapping

import pandas as pd

from rsurf._core.choices import Decision
from rsurf._models.results.sections import too_narrow
from rsurf._models.results.verdict import Verdict, bootstrap_section, remarks
from rsurf._reports.document import Block, Document, Text, percent
from rsurf._reports.frames import frame_table

from .by_quantile import merged_notes


def verdicts_section(
    verdicts: Mapping[float, Verdict], by_bounds: Mapping[float, Decision]
) -> Document:
    blocks: list[Block] = [
        Text(f"Verdict at quantile {tau:g}, at the {percent(each.level)} level: {each.decision}.")
        for tau, each in verdicts.items()
    ]
    said = {tau: remarks(each, by_bounds[tau]) for tau, each in verdicts.items()}
    blocks += map(Text, merged_notes(said))
    content: dict[str, object] = {
        "verdict": {tau: each.decision for tau, each in verdicts.items()},
        "verdict_from": {tau: each.source for tau, each in verdicts.items()},
    }
    return Document(blocks, content)


def bootstraps_section(verdicts: Mapping[float, Verdict]) -> Document:
    sections = {tau: bootstrap_section(each) for tau, each in verdicts.items()}
    blocks = [block for section in sections.values() for block in section.blocks]
    by_quantile = {tau: section.content["bootstrap"] for tau, section in sections.items()}
    return Document(blocks, {"bootstrap": by_quantile if blocks else None})


def coefficient_section(
    error_correction: pd.DataFrame,
    adjustment: pd.DataFrame,
    long_run: pd.DataFrame,
    searched: str,
) -> Document:
    blocks: list[Block] = [
        frame_table("Error-correction form, by quantile", error_correction),
        frame_table("Speed of adjustment, by quantile", adjustment),
    ]
    if len(long_run):
        blocks.append(frame_table("Long run, by quantile", long_run.drop(columns="statistic")))
        if searched:
            blocks.append(too_narrow(searched))
    return Document(blocks, {})
