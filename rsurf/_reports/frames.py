"""Tables of a report, from labelled DataFrames."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, NamedTuple

from .document import Cell, Number, Table, decimal, estimate, probability, row_label

if TYPE_CHECKING:
    import pandas as pd


class _Column(NamedTuple):
    heading: str
    to_cell: Callable[[float], Cell]


def _three_places(value: float) -> Number:
    return decimal(value, 3)


def _flag(is_set: float) -> str:
    return "yes" if is_set else ""


# How each column is shown, by its name in the frames.
_COLUMNS = {
    "estimate": _Column("estimate", estimate),
    "std_error": _Column("s.e.", estimate),
    "delta_std_error": _Column("delta s.e.", estimate),
    "lower": _Column("from", estimate),
    "upper": _Column("to", estimate),
    "statistic": _Column("statistic", _three_places),
    "df": _Column("df", str),
    "pvalue": _Column("p", probability),
    "bootstrap_pvalue": _Column("bootstrap p", probability),
    "p_i0": _Column("p I(0)", probability),
    "p_i1": _Column("p I(1)", probability),
    "concern": _Column("concern", _flag),
    "rises": _Column("rises", _three_places),
    "falls": _Column("falls", _three_places),
    "unchanged": _Column("unchanged", _three_places),
}
# A column of critical values is named by its bound and level, as in "i0_5%".
_BOUND_HEADINGS = {"i0": "I(0)", "i1": "I(1)"}


def frame_table(title: str, frame: pd.DataFrame) -> Table:
    """Make a table of a frame, leaving out the columns that are wholly missing."""
    frame = frame.dropna(axis="columns", how="all")
    columns = [_column(name) for name in frame.columns]

    rows = []
    for label, *values in frame.itertuples():
        cells = [column.to_cell(value) for column, value in zip(columns, values, strict=True)]
        rows.append([row_label(label), *cells])

    headings = [column.heading for column in columns]
    return Table(title, ["", *headings], rows)


def _column(name: str) -> _Column:
    bound, _, level = name.partition("_")
    if bound in _BOUND_HEADINGS:
        return _Column(f"{level} {_BOUND_HEADINGS[bound]}", _three_places)
    if name.endswith("%"):
        return _Column(name, _three_places)
    return _COLUMNS[name]
