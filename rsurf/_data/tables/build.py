"""Make a DataFrame of the table in a file's rows."""

from __future__ import annotations

from collections.abc import Sequence

import pandas as pd

from rsurf._core.errors import InputError
from rsurf._data.cells import is_blank, parse_column
from rsurf._data.formats.raw import RawRows, Row, is_blank_row
from rsurf._data.missing import parse_marks, with_missing_marks
from rsurf._data.names import normalise_name
from rsurf._data.provenance import record_provenance, row_numbers

from .decimal_marks import DecimalMarks, detect_marks
from .extent import Extent, find_extent

_USUAL_MARK = "NA"


def build_frame(
    raw: RawRows, names: Sequence[object], decimal: str | None, missing: Sequence[object] = ()
) -> pd.DataFrame:
    """Return the table that should have the column `names`, with its numbers parsed.

    `missing` holds the user's own marks for a missing value.
    """
    unmarked = _without_marks(raw, names, missing)
    extent = find_extent(unmarked, names)
    header = [_heading(cell) for cell in raw.rows[extent.header]]
    rows = unmarked.rows[extent.start : extent.stop]
    lines = raw.lines[extent.start : extent.stop]

    # In a worksheet a cell cannot slip into another column, as it can in text.
    if raw.delimiter:
        header = _head_row_names(header, rows, lines)
        _check_widths(header, rows, lines, raw.delimiter)
    frame = _frame_of_cells(header, rows)

    if decimal is None:
        decimals = detect_marks(frame, lines, raw.delimiter)
    else:
        decimals = DecimalMarks(marks=[decimal] * len(header), doubts={})
    for position, mark in enumerate(decimals.marks):
        if header[position] not in decimals.doubts:
            _parse_in_place(frame, position, mark)

    frame.index = row_numbers(len(frame))
    notes = raw.notes + _notes_on_skipped_lines(raw.lines, extent)
    record_provenance(frame, notes, decimals.doubts, lines)
    return with_missing_marks(frame, missing)


def _without_marks(raw: RawRows, names: Sequence[object], missing: Sequence[object]) -> RawRows:
    """Respell the user's marks as a usual one, so that they do not pass for text."""
    if not len(missing):
        return raw

    marks = parse_marks(missing)
    marks = marks._replace(texts=marks.texts - {normalise_name(name) for name in names})
    rows = [[_USUAL_MARK if marks.spells(cell) else cell for cell in row] for row in raw.rows]
    return raw._replace(rows=rows)


def _heading(cell: object) -> str:
    return "" if is_blank(cell) else " ".join(str(cell).split())


def _head_row_names(header: list[str], rows: list[Row], lines: list[int]) -> list[str]:
    """Add an empty heading if every row starts with a name that has none, as R writes them."""
    if not all(len(row) == len(header) + 1 and not is_blank(row[-1]) for row in rows):
        return header

    row_names = {row[0] for row in rows}
    if len(row_names) < len(rows) or len(header) < 2:
        raise InputError(
            f"line {lines[0]} has more cells than the header: "
            "separate the columns by a mark that the numbers do not use"
        )
    return ["", *header]


def _check_widths(header: list[str], rows: list[Row], lines: list[int], delimiter: str) -> None:
    width = len(header)
    for line, row in zip(lines, rows, strict=True):
        if not is_blank_row(row[width:]):
            raise InputError(
                f"line {line} has {len(row)} cells and the header has {width}: "
                f"quote cells that hold {delimiter!r}"
            )


def _frame_of_cells(header: list[str], rows: list[Row]) -> pd.DataFrame:
    """Pad or cut each row to the header's width."""
    width = len(header)
    padding = [None] * width
    even_rows = [(row + padding)[:width] for row in rows]
    return pd.DataFrame(even_rows, columns=header, dtype=object)


def _parse_in_place(frame: pd.DataFrame, position: int, decimal: str) -> None:
    """Parse a column that is mostly numbers. Its text stays, for a later error to quote."""
    column = frame.iloc[:, position]
    values, is_text = parse_column(column, decimal)
    if not is_text.any():
        frame.isetitem(position, values)
    elif is_text.sum() < len(column) / 2:
        frame.isetitem(position, column.where(is_text, values))


def _notes_on_skipped_lines(lines: list[int], extent: Extent) -> list[str]:
    skipped_lines = {
        "above the header": lines[: extent.header],
        "below the header": lines[extent.header + 1 : extent.start],
        "below the data": lines[extent.stop :],
    }
    notes = []
    for where, skipped in skipped_lines.items():
        if len(skipped) == 1:
            notes.append(f"Line {skipped[0]} was skipped as text {where}.")
        elif skipped:
            notes.append(f"Lines {skipped[0]} to {skipped[-1]} were skipped as text {where}.")
    return notes
