"""The sections of a fitted model's report that say what was fitted, and how they are joined."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import partial

import pandas as pd

from rsurf._core.cases import CASES
from rsurf._data.terms import Terms
from rsurf._models.estimation.lag_search import Selection
from rsurf._models.estimation.regression import Regression
from rsurf._models.estimation.specification import Specification
from rsurf._models.estimation.splitting import shares_of_changes
from rsurf._models.estimation.term_search import TermSearch
from rsurf._reports.document import (
    Block,
    Document,
    Heading,
    OnRequest,
    Rows,
    Table,
    Text,
    counted,
    decimal,
    percent,
)
from rsurf._reports.frames import frame_table

_LISTED_MODELS = 5
_NOTE = "Note: "
_SYMMETRY_LEGEND = (
    "The null hypothesis is that rises and falls have the same effect: in the long run, in the "
    "sum of their short-run coefficients (additive), at each lag (pairwise), or at once (impact)."
)
WALD_HEADINGS = {"statistic": "chi-squared"}


def joined(sections: Iterable[Document]) -> Document:
    """One report. Of a key or a note that two sections have, the earlier one stands."""
    blocks: list[Block] = []
    content: dict[str, object] = {}
    notes: set[str] = set()
    for section in sections:
        for block in section.blocks:
            if isinstance(block, Text) and block.text.startswith(_NOTE):
                if block.text in notes:
                    continue
                notes.add(block.text)
            blocks.append(block)
        for key, value in section.content.items():
            content.setdefault(key, value)
    return Document(blocks, content)


def facts(**content: object) -> Document:
    """A section for programs alone."""
    return Document([], content)


def of_blocks(*blocks: Block) -> Document:
    """A section for people alone."""
    return Document(list(blocks), {})


def cautions(notes: Iterable[str]) -> Document:
    return of_blocks(*(Text(_NOTE + note, "caution") for note in notes))


def opening(specification: Specification, name: str, method: str, nobs: int, df: float) -> Document:
    """The title, and what was fitted to which rows."""
    regression = specification.regression
    data = regression.data
    title = f"{name}({_listed(regression.lags)}) of {data.y_name}"
    if data.part_names:
        title += f" on {', '.join(data.part_names)}"

    sentences = [f"{method}; case {regression.case}: {CASES[regression.case].describe()}."]
    if data.fixed_names:
        sentences.append(f"Fixed: {', '.join(data.fixed_names)}.")
    sentences.append(_sample(regression, nobs, df))
    if specification.selection:
        sentences.append(f"Lags chosen by {specification.ic.upper()}.")

    covariance = specification.covariance
    if covariance.is_robust:
        sentences.append(
            f"The regression's standard errors are {covariance.describe(data.is_panel)}."
        )

    content: dict[str, object] = {
        "model": name,
        "y": data.y_name,
        "x": data.part_names,
        "fixed": data.fixed_names,
        "case": regression.case,
        "nobs": nobs,
        "lags": regression.lags,
        "sample": regression.dates,
        "cov": covariance.kind if covariance.is_robust else None,
        "hac_lags": covariance.lags if covariance.kind == "hac" else None,
    }
    return Document([Heading(title), Text(" ".join(sentences))], content)


def _sample(regression: Regression, nobs: int, df: float) -> str:
    """In a panel, nobs always counts periods, and rows those of all units together."""
    first, last = regression.dates
    design = regression.design
    size = f"nobs {nobs}"
    if regression.data.is_panel:
        balance = " (unbalanced)" if design.spans else ""
        size = f"{design.units} units{balance}, nobs {nobs} periods, {design.rows:,} rows"
    return f"Sample: {first} to {last}, {size}, df {df:.0f}."


def choices_section(specification: Specification) -> Document:
    """How the rows were dated, and how the terms and the lags were chosen."""
    data = specification.regression.data
    sections = [
        Document(
            [Heading("Data and choices"), Text(_dating(data.dated_by))],
            {"dated_by": data.dated_by or None},
        ),
        _terms_section(data.terms, specification.term_search),
        _search_section(specification.selection, len(specification.regression.rows)),
    ]
    if data.splits:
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
        cycles = counted(terms.fourier, "cycle")
        sentences.append(f"The Fourier terms make {cycles} in {len(terms.span)} periods.")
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


def _search_section(selection: Selection | None, final_rows: int) -> Document:
    if selection is None:
        return facts(selection=None)

    first, last = selection.sample
    is_same = selection.nobs == final_rows
    used = "the same rows" if is_same else "every row that the chosen lags leave"
    text = (
        f"Lags chosen by {selection.ic.upper()} among {selection.models:,} least-squares models, "
        f"on the common sample {first} to {last} ({selection.nobs:,} rows). The final fit uses "
        f"{used}."
    )
    best = OnRequest("best_models", partial(_best_models, selection), is_in_files=True)
    content = {**selection._asdict(), "best": selection.best.to_dict("records")}
    return Document([Text(text), best], {"selection": content})


def _best_models(selection: Selection) -> Table:
    best = selection.best.head(_LISTED_MODELS)
    rows: Rows = [
        [_listed(lags), decimal(value, 3)]
        for lags, value in zip(best["lags"], best[selection.ic], strict=True)
    ]
    return Table("Best models", ["lags", selection.ic.upper()], rows, "best_models")


def table_section(key: str, title: str, table: pd.DataFrame) -> Document:
    return Document([frame_table(title, table, key)], {key: table})


def symmetry_section(tests: pd.DataFrame, remarks: Sequence[str] = ()) -> Document:
    table = frame_table("Wald tests of symmetry", tests, "symmetry", WALD_HEADINGS)
    return Document([table.noting(_SYMMETRY_LEGEND, *remarks)], {"symmetry": tests})


def intervals_section(
    intervals: pd.DataFrame, notes: Sequence[str], level: float, is_shown: bool
) -> Document:
    """Where there is no level relationship, the intervals come only on request."""
    key = "bootstrap_intervals"
    title = f"Long run, with {percent(1 - level)} bootstrap intervals that repeat the search"
    make = partial(_intervals_table, title, intervals.loc["long_run"], key, notes)
    block = make() if is_shown else OnRequest(key, make, is_in_files=True)
    return Document([block], {key: intervals})


def _intervals_table(title: str, frame: pd.DataFrame, key: str, notes: Sequence[str]) -> Table:
    return frame_table(title, frame, key).noting(*notes)
