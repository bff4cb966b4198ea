"""Make a DataFrame of the table in a file's rows."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import pandas as pd

from rsurf._core.errors import InputError
from rsurf._data.cells import UncalculatedCell, is_blank
from rsurf._data.checks import check_widths
from rsurf._data.formats.raw import UNCALCULATED, RawRows, Row
from rsurf._data.missing import parse_marks, with_missing_marks
from rsurf._data.names import normalise_name
from rsurf._data.provenance import (
    line_of_row,
    record_provenance,
    record_uncalculated_heading,
    row_numbers,
)
from rsurf._data.suffixes import SuffixedNumber, numbers_of, read_cell, remark_on_suffixes

from .date_header import find_date_header
from .decimal_marks import DecimalMarks, detect_marks, detect_shared_mark
from .extent import Extent, find_extent

_USUAL_MARK = "NA"
_FORMULA = "a formula with no stored value"
_MAX_TEXT_SHARE = 0.5  # in a column of numbers


def build_frame(
    raw: RawRows, names: Sequence[object], decimal: str | None, missing: Sequence[object] = ()
) -> pd.DataFrame:
    """Return the table that should have the column `names`, with its numbers parsed.

    `missing` holds the user's own marks for a missing value.
    """
    unmarked = _without_marks(raw, names, missing)
    date_header = find_date_header(unmarked, names)
    if date_header is None:
        extent = find_extent(unmarked, names)
        header = [_heading(cell) for cell in raw.rows[extent.header]]
        header_depth = 1
        dates = range(0)
    else:
        headings, dates, extent, header_depth = date_header
        header = [_heading(cell) for cell in headings]
    rows = unmarked.rows[extent.start : extent.stop]
    lines = raw.lines[extent.start : extent.stop]

    # In a worksheet a cell cannot slip into another column, as it can in text.
    if raw.delimiter:
        full_header = _head_row_names(header, rows, lines)
        shift = len(full_header) - len(header)
        dates = range(dates.start + shift, dates.stop + shift)
        header = full_header
        check_widths(header, rows, lines, raw.delimiter)
    frame = _frame_of_cells(header, rows)

    if decimal is not None:
        decimals = DecimalMarks(marks=[decimal] * len(header), doubts={})
    elif dates:
        decimals = detect_shared_mark(frame, dates, lines, raw.delimiter)
    else:
        decimals = detect_marks(frame, lines, raw.delimiter)
    column_notes = _parse_columns(frame, decimals, dates)

    frame.index = row_numbers(len(frame))
    notes = raw.notes + _notes_on_skipped_lines(raw.lines, extent, header_depth)
    record_provenance(frame, notes, decimals.doubts, lines, column_notes=column_notes)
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


def _frame_of_cells(header: list[str], rows: list[Row]) -> pd.DataFrame:
    """Pad or cut each row to the header's width."""
    width = len(header)
    padding = [None] * width
    even_rows = [row if len(row) == width else (row + padding)[:width] for row in rows]
    return pd.DataFrame(even_rows, columns=header, dtype=object)


def _parse_columns(
    frame: pd.DataFrame, decimals: DecimalMarks, dates: range
) -> dict[str, list[str]]:
    """Parse the columns of numbers in place, and return the notes on each.

    Text among the numbers stays, for a later error to quote. So do suffixes, where what they mean
    depends on the rows that a model takes, as it does in the columns under `dates`.
    """
    column_notes = {}
    for position, name in enumerate(frame.columns):
        if name in decimals.doubts:
            continue

        codes, distinct = pd.factorize(frame.iloc[:, position].to_numpy(), use_na_sentinel=False)
        cells = np.empty(len(distinct), dtype=object)
        cells[:] = [read_cell(cell, decimals.marks[position]) for cell in distinct]
        values, is_text = numbers_of(cells)

        if is_text.any():
            is_numeric = is_text[codes].mean() < _MAX_TEXT_SHARE and not np.isnan(values).all()
            if is_numeric or position in dates:
                frame.isetitem(position, pd.Series(cells[codes], dtype=object))
            continue

        remarks = remark_on_suffixes(name, cells)
        must_wait = position in dates or bool(remarks.warnings) or _may_be_names(cells, len(codes))
        if remarks.notes and must_wait:
            frame.isetitem(position, pd.Series(cells[codes], dtype=object))
        else:
            frame.isetitem(position, values[codes])
            if remarks.notes:
                column_notes[name] = remarks.notes
    return column_notes


def _may_be_names(distinct_cells: np.ndarray, row_count: int) -> bool:
    """Whether cells such as 3M and 6M repeat so often that they may name series or units."""
    are_scaled = all(
        isinstance(cell, SuffixedNumber) and cell.text.isalnum() for cell in distinct_cells
    )
    return are_scaled and len(distinct_cells) <= row_count / 2


def _notes_on_skipped_lines(lines: list[int], extent: Extent, header_depth: int) -> list[str]:
    skipped_lines = {
        "above the header": lines[: extent.header],
        "below the header": lines[extent.header + header_depth : extent.start],
        "below the data": lines[extent.stop :],
    }
    notes = []
    for where, skipped in skipped_lines.items():
        if len(skipped) == 1:
            notes.append(f"Line {skipped[0]} was skipped as text {where}.")
        elif skipped:
            notes.append(f"Lines {skipped[0]} to {skipped[-1]} were skipped as text {where}.")
    return notes


def describe_formulas(frame: pd.DataFrame) -> None:
    """Replace each stand-in for a formula by text that names its cell, for an error to quote."""
    from openpyxl.utils import get_column_letter

    headings = list(frame.columns)
    for position, heading in enumerate(headings):
        letter = get_column_letter(position + 1)
        if heading == str(UNCALCULATED):
            headings[position] = f"{_FORMULA} above column {letter}"
            record_uncalculated_heading(frame, headings[position])

        column = frame.iloc[:, position]
        rows = np.flatnonzero(column == UNCALCULATED).tolist()
        if rows:
            cells = column.to_numpy(object, copy=True)
            for row in rows:
                line = line_of_row(frame, row + 1)
                cells[row] = UncalculatedCell(f"{_FORMULA} in cell {letter}{line}")
            frame.isetitem(position, pd.Series(cells, index=frame.index, dtype=object))
    frame.columns = headings
