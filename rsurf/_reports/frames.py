"""Tables of a report, from labelled DataFrames. All numbers of a column share one format."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from functools import partial
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from .document import (
    MAX_DECIMAL,
    Cell,
    Number,
    Table,
    decimal,
    probability,
    row_label,
    scientific,
    whole,
)

if TYPE_CHECKING:
    import pandas as pd

Format = Callable[[float], Number]

_SIGNIFICANT_DIGITS = 3
_USUAL_PLACES = 4
_MAX_PLACES = 8
# Where all coefficients are at least this large, they get fewer places.
_LARGE = 100
_PLACES_OF_LARGE = 2
_STATISTIC_PLACES = 3


def coefficient_format(sizes: np.ndarray) -> Format:
    """One format that gives the smallest of these coefficients three significant digits."""
    sizes = sizes[np.isfinite(sizes) & (sizes > 0)]
    if not sizes.size:
        return partial(decimal, places=_USUAL_PLACES)

    needed = _SIGNIFICANT_DIGITS - 1 - math.floor(math.log10(sizes.min()))
    if needed > _MAX_PLACES or sizes.max() >= MAX_DECIMAL:
        return scientific
    least = _PLACES_OF_LARGE if sizes.min() >= _LARGE else _USUAL_PLACES
    return partial(decimal, places=max(needed, least))


def statistic_format(values: np.ndarray) -> Format:
    is_huge = (np.abs(values[np.isfinite(values)]) >= MAX_DECIMAL).any()
    return scientific if is_huge else partial(decimal, places=_STATISTIC_PLACES)


class _Column(NamedTuple):
    heading: str  # also the column's key in a CSV file
    kind: str


# How each column is shown, by its name in the frames.
_COLUMNS = {
    "estimate": _Column("estimate", "coefficient"),
    "std_error": _Column("s.e.", "coefficient"),
    "delta_std_error": _Column("delta s.e.", "coefficient"),
    "lower": _Column("from", "coefficient"),
    "upper": _Column("to", "coefficient"),
    "df": _Column("df", "count"),
    "units": _Column("units", "count"),
    "pvalue": _Column("p", "probability"),
    "bootstrap_pvalue": _Column("bootstrap p", "probability"),
    "f_statistic": _Column("F", "statistic"),
    "f_pvalue": _Column("p of F", "probability"),
    "p_i0": _Column("p I(0)", "bound"),
    "p_i1": _Column("p I(1)", "bound"),
    "concern": _Column("concern", "flag"),
}
# A column of critical values is named by its bound and level, as in "i0_5%".
_BOUND_HEADINGS = {"i0": "I(0)", "i1": "I(1)"}


def _column(name: str) -> _Column:
    if name in _COLUMNS:
        return _COLUMNS[name]

    prefix, _, rest = name.partition("_")
    if prefix in _BOUND_HEADINGS:
        return _Column(f"{rest} {_BOUND_HEADINGS[prefix]}", "statistic")
    if rest == "pvalue":
        return _Column(f"{prefix} p", "probability")
    return _Column(name, "statistic")


def frame_table(
    title: str, frame: pd.DataFrame, key: str = "", headings: Mapping[str, str] | None = None
) -> Table:
    """Make a table of a frame, leaving out the columns that are wholly missing.

    `headings` gives people other headings for some columns.
    """
    frame = frame.dropna(axis="columns", how="all")
    columns = {name: _column(name) for name in frame.columns}
    cells = {name: _cells(frame, name, column.kind) for name, column in columns.items()}

    starred = "estimate" if "estimate" in cells else "statistic"
    pvalues = {name: frame[f"{name}_pvalue"] for name in cells if f"{name}_pvalue" in cells}
    if starred in cells:
        pvalues[starred] = deciding_pvalues(frame)
    for name, column_pvalues in pvalues.items():
        cells[name] = [
            cell._replace(pvalue=pvalue) if isinstance(cell, Number) else cell
            for cell, pvalue in zip(cells[name], column_pvalues, strict=True)
        ]

    labels = map(row_label, frame.index)
    rows = [list(row) for row in zip(labels, *cells.values(), strict=True)]
    table = Table(title, ["", *(column.heading for column in columns.values())], rows, key)
    renamed = [(headings or {}).get(name, column.heading) for name, column in columns.items()]
    return table._replace(header=["", *renamed], for_programs=table)


def deciding_pvalues(frame: pd.DataFrame) -> np.ndarray:
    """Each row's most trustworthy p-value: the bootstrap's, or the larger bound's, or the usual."""
    known = frame.reindex(columns=["bootstrap_pvalue", "f_pvalue", "pvalue", "p_i0", "p_i1"])
    bootstrap, by_f, usual, lower, upper = known.to_numpy(float).T
    pvalues = usual
    for better in (by_f, np.maximum(lower, upper), bootstrap):
        pvalues = np.where(np.isnan(better), pvalues, better)
    return np.asarray(pvalues)


def _bound(pvalue: float) -> Number:
    return probability(pvalue)._replace(is_bound=not math.isnan(pvalue))


def _cells(frame: pd.DataFrame, name: str, kind: str) -> list[Cell]:
    if kind == "flag":
        return ["yes" if is_set else "" for is_set in frame[name]]

    values = frame[name].to_numpy(float)
    formats: dict[str, Format] = {"count": whole, "probability": probability, "bound": _bound}
    if kind == "coefficient":
        # An estimate that happens to lie near zero needs no more places than its error does.
        measures = frame.reindex(columns=["estimate", "std_error", "lower", "upper"]).abs()
        to_number = coefficient_format(measures.max(axis="columns").to_numpy(float))
    else:
        to_number = formats.get(kind) or statistic_format(values)
    return [to_number(value) for value in values.tolist()]


def stacked_by_group(table: Table, frame: pd.DataFrame, names: Mapping[object, str]) -> Table:
    """Turn the first level of a frame's rows into subheadings, in the table that was made of it."""
    rows: list[list[Cell]] = []
    subheadings = []
    last_group = None
    for (group, *label), (_, *cells) in zip(frame.index, table.rows, strict=True):
        if group != last_group:
            subheadings.append(len(rows))
            rows.append([names[group], *[""] * len(cells)])
            last_group = group
        rows.append([row_label(tuple(label)), *cells])
    return table._replace(rows=rows, subheadings=subheadings)
