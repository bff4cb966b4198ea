"""Rows of cells, as every format without column names of its own delivers them."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from rsurf._data.cells import is_blank

MAX_HEADER_DEPTH = 60  # how many rows from the top are searched for a header
# Stands for a formula with no stored value. No workbook can hold this number, and being a number
# it keeps its row among the observations.
UNCALCULATED = math.inf

Row = list[object]


class RawRows(NamedTuple):
    """The rows of a file that are not blank: title, header, observations and notes alike."""

    rows: list[Row]
    lines: list[int]  # where each row is in the file, counted from 1
    delimiter: str | None  # None for a worksheet, and for text with one column
    notes: list[str]  # for the report


def collect_rows(
    numbered_rows: Iterable[tuple[int, Sequence[object]]], delimiter: str | None, notes: list[str]
) -> RawRows:
    """Gather pairs of a line number and its cells, leaving out the blank ones."""
    rows = []
    lines = []
    for line, cells in numbered_rows:
        if not is_blank_row(cells):
            rows.append(list(cells))
            lines.append(line)
    return RawRows(rows, lines, delimiter, notes)


def is_blank_row(cells: Iterable[object]) -> bool:
    return all(map(is_blank, cells))
