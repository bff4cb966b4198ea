"""Tell a file's decimal marks from its thousands separators."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import pandas as pd

from rsurf._data.cells import DECIMAL_MARKS, possible_marks


class DecimalMarks(NamedTuple):
    marks: list[str]  # one for each column
    doubts: dict[str, str]  # what leaves a column's mark open, by the column's name


class _Evidence(NamedTuple):
    """What one column's cells say about its decimal mark."""

    mark: str | None  # the mark of most cells that only one mark can read
    ambiguous_row: int | None  # the first cell, such as 1.234, that the two read differently


def detect_marks(frame: pd.DataFrame, lines: Sequence[int], delimiter: str | None) -> DecimalMarks:
    """Give each column the mark that it shows, or else the one that all the others show."""
    columns = [frame.iloc[:, position] for position in range(frame.shape[1])]
    evidence = [_weigh_cells(column) for column in columns]

    shown_marks = {mark for mark, _ in evidence if mark is not None}
    common_mark = shown_marks.pop() if len(shown_marks) == 1 else None

    marks = []
    doubts = {}
    for column, (column_mark, ambiguous_row) in zip(columns, evidence, strict=True):
        mark = column_mark or common_mark
        marks.append(mark or ".")
        if mark is not None or ambiguous_row is None:
            continue

        cell = column.iloc[ambiguous_row]
        # Where commas separate the cells, a point is a decimal point.
        if delimiter != "," or "." not in cell:
            doubts[str(column.name)] = (
                f"line {lines[ambiguous_row]} has {cell!r}, whose mark may be a decimal mark or a "
                "thousands separator: give decimal='.' or ',' (--decimal)"
            )
    return DecimalMarks(marks, doubts)


def _weigh_cells(cells: Iterable[object]) -> _Evidence:
    votes = dict.fromkeys(DECIMAL_MARKS, 0)
    ambiguous_row = None
    for row, cell in enumerate(cells):
        if isinstance(cell, str) and ("." in cell or "," in cell):
            marks = possible_marks(cell)
            if len(marks) == 1:
                votes[marks[0]] += 1
            elif marks and ambiguous_row is None:
                ambiguous_row = row

    winner = max(votes, key=lambda mark: votes[mark])
    return _Evidence(winner if votes[winner] else None, ambiguous_row)
