"""Find the table in a grid of cells: below any title, and above any notes."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import Any

import pandas as pd

from rsurf._core.errors import InputError

from .dates import readings_of
from .grids import TOP_ROWS, Grid, is_blank, named_in
from .numbers import MARKS, is_missing, is_number, read_column, votes

_SUMMARY = re.compile(r"\s*(total|sum|mean|average|source|notes?\b|#|\*)", re.IGNORECASE)


class _Layout:
    """Which columns hold numbers and which hold dates, judged from a sample of the rows."""

    def __init__(self, rows: list[list[Any]]) -> None:
        sample = rows[:: len(rows) // 300 + 1]
        self.numbers, self.dates = [], []
        for at in range(max(map(len, sample))):
            cells = [row[at] for row in sample if at < len(row) and not is_missing(row[at])]
            if sum(map(is_number, cells)) > max(len(cells) / 2, 1):
                self.numbers.append(at)
            elif sum(bool(readings_of(cell)) for cell in cells) > max(len(cells) / 2, 1):
                self.dates.append(at)

    def _numbers_in(self, row: list[Any]) -> int:
        return sum(is_number(row[at]) for at in self.numbers if at < len(row))

    def _is_dated(self, row: list[Any]) -> bool:
        return any(readings_of(row[at]) for at in self.dates if at < len(row))

    def is_wordy(self, row: list[Any]) -> bool:
        """A title, a header, a row of units, a note or a total: not an observation with a
        typo in it.
        """
        first = next(cell for cell in row if not is_blank(cell))
        if self._is_dated(row) or all(is_missing(cell) or is_number(cell) for cell in row):
            return False
        if isinstance(first, str) and _SUMMARY.match(first):
            return True
        is_sentence = isinstance(first, str) and " " in first.strip() and not is_number(first)
        numbers = self._numbers_in(row)
        return numbers == 0 or (numbers == 1 and is_sentence and len(self.numbers) > 1)


def _span(lines: list[int]) -> str:
    return f"Line {lines[0]} was" if len(lines) == 1 else f"Lines {lines[0]} to {lines[-1]} were"


def _bounds(grid: Grid, columns: Sequence[Any]) -> tuple[int, int, int]:
    """Return the positions of the header, the first observation and the end of the observations."""
    rows = [cells for _, cells in grid.rows]
    layout = _Layout(rows)
    if not layout.numbers:
        raise InputError(
            "the file has no column of numbers: it needs a row of names, then a row for each date"
        )
    top = range(min(len(rows), TOP_ROWS))
    # A title may end in a year, so the table starts where two observations follow each other.
    first = next((at for at in top if not any(map(layout.is_wordy, rows[at : at + 2]))), len(top))
    named = [at for at in top if named_in(rows[at], columns)]
    candidates = [at for at in top if at < first and layout.is_wordy(rows[at])] or named[:1]
    if not candidates:
        raise InputError(
            f"line {grid.rows[0][0]} holds numbers, but the table must start with a row of column "
            "names"
        )
    header = max(
        candidates,
        key=lambda at: (
            named_in(rows[at], columns),
            sum(not is_blank(cell) for cell in rows[at]),
            at,
        ),
    )
    first, end = header + 1, len(rows)
    while first < end and layout.is_wordy(rows[first]):
        first += 1
    while end > first and layout.is_wordy(rows[end - 1]):
        end -= 1
    return header, first, end


def _marks(
    table: pd.DataFrame, grid: Grid, lines: list[int], decimal: str | None
) -> tuple[list[str], dict[str, str]]:
    """Choose each column's decimal mark, and say what is wrong with a column that leaves it
    open.
    """
    if decimal is not None:
        return [decimal] * table.shape[1], {}
    polls = [votes(table.iloc[:, at]) for at in range(table.shape[1])]
    own = [
        max(MARKS, key=counts.__getitem__) if any(counts.values()) else None for counts, _ in polls
    ]
    shown = set(own) - {None}
    marks, doubts = [], {}
    for at, (mark, (_, doubtful)) in enumerate(zip(own, polls, strict=True)):
        mark = mark or (next(iter(shown)) if len(shown) == 1 else None)
        cell = "" if doubtful is None else table.iat[doubtful, at]
        if mark is None and doubtful is not None and not (grid.delimiter == "," and "." in cell):
            doubts[str(table.columns[at])] = (
                f"line {lines[doubtful]} has {cell!r}, whose mark may be a decimal mark or a "
                "thousands separator: give decimal='.' or ',' (--decimal)"
            )
        marks.append(mark or ".")
    return marks, doubts


def table_of(grid: Grid, columns: Sequence[Any], decimal: str | None) -> pd.DataFrame:
    """Columns that are wholly numbers become floats; the rest keep their cells, for later
    errors to quote.
    """
    if len(grid.rows) < 3:
        raise InputError(
            f"the file has {len(grid.rows)} rows that are not blank: too few for a header and a "
            "sample"
        )
    header, first, end = _bounds(grid, columns)
    if first == end:
        raise InputError(f"no rows of numbers follow the header on line {grid.rows[header][0]}")
    names = ["" if is_blank(cell) else " ".join(str(cell).split()) for cell in grid.rows[header][1]]
    lines, rows = map(list, zip(*grid.rows[first:end], strict=True))
    if grid.delimiter and all(len(row) == len(names) + 1 and not is_blank(row[-1]) for row in rows):
        if len({row[0] for row in rows}) < len(rows) or len(names) < 2:
            raise InputError(
                f"line {lines[0]} has more cells than the header: separate the columns by a mark "
                "that the numbers do not use"
            )
        names.insert(0, "")  # R writes row names without a heading.
    for line, row in zip(lines, rows, strict=True):
        if grid.delimiter and not all(map(is_blank, row[len(names) :])):
            raise InputError(
                f"line {line} has {len(row)} cells and the header has {len(names)}: quote cells "
                f"that hold {grid.delimiter!r}"
            )
    table = pd.DataFrame(
        [(row + [None] * len(names))[: len(names)] for row in rows], columns=names, dtype=object
    )
    marks, doubts = _marks(table, grid, lines, decimal)
    for at, mark in enumerate(marks):
        values, is_text = read_column(table.iloc[:, at], mark)
        if names[at] not in doubts and is_text.sum() < len(values) / 2:
            table.isetitem(
                at, table.iloc[:, at].where(is_text, values) if is_text.any() else values
            )
    skipped = {
        "above the header": grid.rows[:header],
        "below the header": grid.rows[header + 1 : first],
        "below the data": grid.rows[end:],
    }
    notes = [
        f"{_span([line for line, _ in part])} skipped as text {where}."
        for where, part in skipped.items()
        if part
    ]
    table.index = pd.RangeIndex(1, len(table) + 1, name="row")
    jumps = [
        (row, line - row)
        for row, line in enumerate(lines, 1)
        if row == 1 or line != lines[row - 2] + 1
    ]
    table.attrs["rsurf"] = {"notes": grid.notes + notes, "doubts": doubts, "lines": jumps}
    return table
