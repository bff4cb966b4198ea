"""Tables of a report, from labelled DataFrames."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any

from .document import Cell, Table, decimal, estimate, probability, row_label

_statistic = partial(decimal, places=3)
# A column's heading and format, by its name in the frames.
_COLUMNS: dict[str, tuple[str, Callable[[Any], Cell]]] = {
    "estimate": ("estimate", estimate),
    "std_error": ("s.e.", estimate),
    "delta_std_error": ("delta s.e.", estimate),
    "lower": ("from", estimate),
    "upper": ("to", estimate),
    "statistic": ("statistic", _statistic),
    "df": ("df", str),
    "pvalue": ("p", probability),
    "bootstrap_pvalue": ("bootstrap p", probability),
    "p_i0": ("p I(0)", probability),
    "p_i1": ("p I(1)", probability),
    "concern": ("concern", lambda concern: "yes" if concern else ""),
    "rises": ("rises", _statistic),
    "falls": ("falls", _statistic),
    "unchanged": ("unchanged", _statistic),
}


def _column(name: str) -> tuple[str, Callable[[Any], Cell]]:
    if name.startswith(("i0_", "i1_")):
        return f"{name[3:]} I({name[1]})", _statistic
    return _COLUMNS[name]


def frame_table(title: str, frame: Any) -> Table:
    """Columns that are wholly missing are left out."""
    frame = frame.dropna(axis=1, how="all")
    headings, formats = zip(*map(_column, frame.columns), strict=True)
    rows = [
        [row_label(label), *(show(value) for show, value in zip(formats, values, strict=True))]
        for label, *values in frame.itertuples()
    ]
    return Table(title, ["", *headings], rows)
