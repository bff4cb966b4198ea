"""Tell a file's decimal marks from its thousands separators."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from rsurf._data.cells import DECIMAL_MARKS, possible_marks
from rsurf._data.suffixes import without_suffix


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


def detect_shared_mark(
    frame: pd.DataFrame, columns: range, lines: Sequence[int], delimiter: str | None
) -> DecimalMarks:
    """Give these `columns` one mark, since each series runs across them all."""
    cells = frame.iloc[:, columns].to_numpy().ravel()
    pooled = detect_marks(
        pd.DataFrame({"cells": cells}, dtype=object),
        np.repeat(lines, len(columns)).tolist(),
        delimiter,
    )

    doubts = {}
    if pooled.doubts:
        doubts = dict.fromkeys(frame.columns[columns], pooled.doubts["cells"])
    return DecimalMarks(pooled.marks * frame.shape[1], doubts)


def _weigh_cells(column: pd.Series) -> _Evidence:
    codes, distinct = pd.factorize(column.to_numpy())
    counts = np.bincount(codes[codes >= 0]).tolist()

    votes = dict.fromkeys(DECIMAL_MARKS, 0)
    ambiguous_row = None
    for code, cell in enumerate(distinct):
        if isinstance(cell, str) and ("." in cell or "," in cell):
            marks = possible_marks(cell) or possible_marks(without_suffix(cell))
            if len(marks) == 1:
                votes[marks[0]] += counts[code]
            elif marks and ambiguous_row is None:
                ambiguous_row = int((codes == code).argmax())

    winner = max(votes, key=lambda mark: votes[mark])
    return _Evidence(winner if votes[winner] else None, ambiguous_row)
