"""The sections of a fitted model's report, each built from finished tables."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

import pandas as pd

from rsurf._core.cases import CASES
from rsurf._data.terms import Terms
from rsurf._models.estimation.lag_search import Selection
from rsurf._models.estimation.regression import Regression
from rsurf._models.estimation.specification import Specification
from rsurf._models.estimation.splitting import shares_of_changes
from rsurf._models.estimation.term_search import TermSearch
from rsurf._reports.document import Block, Document, Heading, Rows, Table, Text, decimal, percent
from rsurf._reports.frames import frame_table

_LISTED_MODELS = 5


def joined(sections: Iterable[Document]) -> Document:
    """One report. Where two sections have a key, the earlier one's value stands."""
    blocks: list[Block] = []
    content: dict[str, object] = {}
    for section in sections:
        blocks += section.blocks
        for key, value in section.content.items():
            content.setdefault(key, value)
    return Document(blocks, content)


def facts(**content: object) -> Document:
    """A section for programs alone."""
    return Document([], content)


def heading(regression: Regression, name: str) -> Document:
    data = regression.data
    title = f"{name}({_listed(regression.lags)}) of {data.y_name}"
    if data.part_names:
        title += f" on {', '.join(data.part_names)}"
    return Document([Heading(title)], {"model": name})


def model_section(specification: Specification, method: str, nobs: int) -> Document:
    """What was fitted to which rows, and how its lags were chosen."""
    regression = specification.regression
    data = regression.data

    terms = f"{method}; case {regression.case}: {CASES[regression.case].describe()}."
    if data.fixed_names:
        terms += f" Fixed: {', '.join(data.fixed_names)}."
    first, last = regression.dates
    sample = f"Sample: {first} to {last}, nobs {nobs}, df {regression.design.df:.0f}."

    blocks: list[Block] = [
        Heading("The model"),
        Text(terms),
        Text(sample),
        Text(_dating(data.dated_by)),
    ]
    blocks += [Text(f"Note: {note}") for note in data.notes]
    content: dict[str, object] = {
        "y": data.y_name,
        "x": data.part_names,
        "fixed": data.fixed_names,
        "case": regression.case,
        "nobs": nobs,
        "lags": regression.lags,
        "sample": regression.dates,
        "dated_by": data.dated_by or None,
    }

    sections = [
        Document(blocks, content),
        _terms_section(data.terms, specification.term_search),
        _search_section(specification.selection, nobs),
    ]
    if data.split:
        sections.append(table_section("shares", "Shares of changes", shares_of_changes(data)))
    return joined(sections)


def _dating(source: str) -> str:
    if not source:
        return "No column dated the rows: they were taken as consecutive, oldest first."
    return f"The rows were dated by {source if source == 'the index' else repr(source)}."


def _listed(lags: Sequence[int]) -> str:
    return ",".join(map(str, lags))


def _terms_section(terms: Terms, search: TermSearch | None) -> Document:
    sentences = []
    if terms.fourier:
        sentences.append(
            f"The Fourier terms make {terms.fourier:g} cycle(s) in {len(terms.span)} periods."
        )
    if search and search.break_periods.size:
        earliest, latest = map(search.base.data.event, search.break_periods[[0, -1]])
        sentences.append(
            f"The break date, {terms.breaks[0].date}, was chosen by least squares among those "
            f"from {earliest.date} to {latest.date}."
        )
    if search and search.frequencies.size:
        first, second, *_, last = search.frequencies
        sentences.append(
            f"The frequency was chosen by least squares among {first:g}, {second:g}, ..., {last:g}."
        )

    content: dict[str, object] = {
        "breaks": [event.date for event in terms.breaks],
        "trend_breaks": [event.date for event in terms.trend_breaks],
        "impulses": [event.date for event in terms.impulses],
        "fourier": terms.fourier,
    }
    return Document([Text(sentence) for sentence in sentences], content)


def _search_section(selection: Selection | None, final_nobs: int) -> Document:
    if selection is None:
        return facts(selection=None)

    criterion = selection.ic.upper()
    first, last = selection.sample
    is_same = selection.nobs == final_nobs
    final_rows = "the same rows" if is_same else "every row that the chosen lags leave"
    text = (
        f"Lags chosen by {criterion} among {selection.models:,} least-squares models, on the "
        f"common sample {first} to {last} (nobs {selection.nobs}). The final fit uses {final_rows}."
    )

    listed = selection.best.head(_LISTED_MODELS)
    rows: Rows = [
        [_listed(lags), decimal(value, 3)]
        for lags, value in zip(listed["lags"], listed[selection.ic], strict=True)
    ]
    content = {**selection._asdict(), "best": selection.best.to_dict("records")}
    blocks: list[Block] = [Text(text), Table("Best models", ["lags", criterion], rows)]
    return Document(blocks, {"selection": content})


def table_section(key: str, title: str, table: pd.DataFrame) -> Document:
    return Document([frame_table(title, table)], {key: table})


def coefficient_section(
    *,
    dependent_name: str,
    levels: pd.DataFrame,
    error_correction: pd.DataFrame,
    adjustment: pd.Series,
    long_run: pd.DataFrame,
    level: float,
    searched: str,
) -> Document:
    blocks: list[Block] = [
        frame_table("Levels form", levels),
        frame_table(f"Error-correction form, for {dependent_name}", error_correction),
        frame_table("Adjustment", adjustment.to_frame().T),
    ]
    if len(long_run):
        title = f"Long run, with {percent(1 - level)} intervals"
        blocks.append(frame_table(title, long_run.drop(columns="statistic")))
        if searched and long_run["lower"].notna().any():
            blocks.append(too_narrow(searched))

    content: dict[str, object] = {
        "long_run": long_run,
        "adjustment": adjustment.to_dict(),
        "error_correction": error_correction,
        "levels": levels,
    }
    return Document(blocks, content)


def too_narrow(searched: str) -> Text:
    return Text(
        f"These intervals take {searched} as fixed in advance. After a search they are too narrow."
    )


def symmetry_section(tests: pd.DataFrame, remarks: Sequence[str] = ()) -> Document:
    table = frame_table("Wald tests of symmetry", tests)
    return Document([table, *map(Text, remarks)], {"symmetry": tests})


def intervals_section(intervals: pd.DataFrame, notes: Sequence[str], level: float) -> Document:
    title = f"Long run, with {percent(1 - level)} bootstrap intervals that repeat the search"
    blocks: list[Block] = [
        frame_table(title, intervals.loc["long_run"]),
        *(Text(f"Note: {note}") for note in notes),
    ]
    return Document(blocks, {"bootstrap_intervals": intervals})
