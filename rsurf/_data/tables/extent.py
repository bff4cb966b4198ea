"""Find where a table lies among a file's rows: below any title, and above any notes.

Its ends tell its length too, so that a table that is too long is refused before it is parsed.
"""

from __future__ import annotations

import re
from collections import deque
from collections.abc import Iterable, Sequence
from itertools import islice
from typing import NamedTuple

from rsurf._core.errors import InputError
from rsurf._data.cells import is_blank, is_missing, is_number
from rsurf._data.dates.notation import is_date
from rsurf._data.formats.raw import MAX_HEADER_DEPTH, RawRows, Row
from rsurf._data.formulas.parsing import mentioned_names
from rsurf._data.limits import RowLimit
from rsurf._data.names import count_names
from rsurf._data.suffixes import is_suffixed, is_value

EDGE_ROWS = 2 * MAX_HEADER_DEPTH  # how many rows at each end show where a table starts and stops

_MIN_ROWS = 3  # a header and two observations
_SAMPLE_ROWS = 300
_NAME_LIKE = re.compile(r"\d+ ?[A-Za-z%]")
_FOOTER_START = re.compile(r"\s*(total|sum|mean|average|source|notes?\b|#|\*)", re.IGNORECASE)


class Extent(NamedTuple):
    """Positions among the raw rows. The observations are `rows[start:stop]`."""

    header: int
    start: int
    stop: int


class _ColumnKinds(NamedTuple):
    """The positions of the columns that hold numbers, and of those that hold dates."""

    numbers: list[int]
    dates: list[int]
    suffixed: list[int]  # those columns of numbers in which several have a suffix


def find_extent(raw: RawRows, names: Sequence[object]) -> Extent:
    """Locate the header and the observations of a table that should have the column `names`."""
    rows = raw.rows
    if len(rows) < _MIN_ROWS:
        raise InputError(
            f"the file has {len(rows)} rows that are not blank: too few for a header and a sample"
        )

    kinds = _classify_columns(rows)
    if not kinds.numbers:
        raise InputError(
            "the file has no column of numbers: it needs a row of names, then a row for each date"
        )

    header = _find_header(rows, kinds, names)
    if header is None:
        raise InputError(
            f"line {raw.lines[0]} holds numbers, "
            "but the table must start with a row of column names"
        )

    start = header + 1
    stop = len(rows)
    while start < stop and _is_text_row(rows[start], kinds):
        start += 1
    while start < stop and _is_text_row(rows[stop - 1], kinds):
        stop -= 1
    if start == stop:
        raise InputError(f"no rows of numbers follow the header on line {raw.lines[header]}")
    return Extent(header, start, stop)


def check_row_count(filled_rows: Iterable[Sequence[object]], limit: RowLimit) -> None:
    """Count a file's rows that are not blank, keeping only those at either end."""
    rows = iter(filled_rows)
    head = list(islice(rows, EDGE_ROWS))
    tail = deque(enumerate(rows, start=len(head) + 1), maxlen=EDGE_ROWS)

    row_count = tail[-1][0] if tail else len(head)
    edges = head + [row for _, row in tail]
    check_edges([list(row) for row in edges], row_count, limit)


def check_edges(edges: list[Row], row_count: int, limit: RowLimit) -> None:
    """Check a file of `row_count` rows, less the titles and notes among its first and last."""
    if row_count <= limit.max_rows:
        return

    raw = RawRows(edges, lines=list(range(len(edges))), delimiter=None, notes=[])
    try:
        extent = find_extent(raw, mentioned_names(limit.columns))
    except InputError:
        return  # Reading the whole file will name the fault by its true line.

    skipped_count = len(edges) - (extent.stop - extent.start)
    limit.check(row_count - skipped_count, edges[extent.header])


def _classify_columns(rows: list[Row]) -> _ColumnKinds:
    """Judge each column by most of its cells, and at least two, in a sample of the rows."""
    stride = len(rows) // _SAMPLE_ROWS + 1
    sample = rows[::stride]
    width = max(map(len, sample))

    kinds = _ColumnKinds(numbers=[], dates=[], suffixed=[])
    for column in range(width):
        cells = [row[column] for row in sample if column < len(row)]
        cells = [cell for cell in cells if not is_missing(cell)]
        threshold = max(len(cells) / 2, 1)
        plain_count = sum(map(is_number, cells))
        suffixed_count = sum(map(is_suffixed, cells))
        if plain_count + suffixed_count > threshold:
            kinds.numbers.append(column)
            if suffixed_count > 1:
                kinds.suffixed.append(column)
        elif sum(map(is_date, cells)) > threshold:
            kinds.dates.append(column)
    return kinds


def _is_text_row(row: Row, kinds: _ColumnKinds) -> bool:
    """Whether a row is a title, header, row of units, note or total.

    An observation with a typo in it is none of these: it must stay, to be named in an error.
    """
    if any(map(is_date, _cells_in(row, kinds.dates))):
        return False
    if all(is_missing(cell) or is_number(cell) for cell in row):
        return False

    first_cell = next(cell for cell in row if not is_blank(cell))
    if isinstance(first_cell, str) and _FOOTER_START.match(first_cell):
        return True

    number_count = sum(_is_observed(row, column, kinds) for column in kinds.numbers)
    if number_count == 1 and len(kinds.numbers) > 1:
        # A sentence that was split at a comma may leave a year in a column of numbers.
        return _is_phrase(first_cell)
    return number_count == 0


def _is_observed(row: Row, column: int, kinds: _ColumnKinds) -> bool:
    """Whether a row has a number in a column. A lone 3M or 5% is more likely its name."""
    if column >= len(row):
        return False
    cell = row[column]
    if _NAME_LIKE.fullmatch(str(cell)) and column not in kinds.suffixed:
        return False
    return is_value(cell)


def _cells_in(row: Row, columns: list[int]) -> Row:
    return [row[column] for column in columns if column < len(row)]


def _is_phrase(cell: object) -> bool:
    return isinstance(cell, str) and " " in cell.strip() and not is_value(cell)


def _find_header(rows: list[Row], kinds: _ColumnKinds, names: Sequence[object]) -> int | None:
    """Return the position of the row that best serves as a header, if any can."""

    def merit(position: int) -> tuple[int, int, int]:
        """Prefer the row with the most names, then the fullest, then the lowest."""
        row = rows[position]
        filled_count = sum(not is_blank(cell) for cell in row)
        return count_names(row, names), filled_count, position

    depth = min(len(rows), MAX_HEADER_DEPTH)
    above_data = range(_first_observation(rows, kinds, depth))
    text_rows = [position for position in above_data if _is_text_row(rows[position], kinds)]
    if text_rows:
        return max(text_rows, key=merit)

    # Names that are themselves numbers make a header look like an observation.
    for position in range(depth):
        if count_names(rows[position], names):
            return position
    return None


def _first_observation(rows: list[Row], kinds: _ColumnKinds, depth: int) -> int:
    """Return where two observations first follow each other. One may be a title with a year."""
    for position in range(depth):
        pair = rows[position : position + 2]
        if not any(_is_text_row(row, kinds) for row in pair):
            return position
    return depth
