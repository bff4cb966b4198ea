"""Find a header of dates among a file's rows, and the rows of series below it."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import NamedTuple

from rsurf._core.errors import InputError
from rsurf._data.cells import is_blank, is_missing
from rsurf._data.dates.headings import bare_heading, find_date_headings
from rsurf._data.dates.notation import is_date
from rsurf._data.formats.raw import MAX_HEADER_DEPTH, RawRows, Row
from rsurf._data.names import count_names
from rsurf._data.suffixes import is_value

from .extent import Extent

_MIN_OBSERVED = 3  # numbers that make a row one of data
_MIN_NAMES = 2  # that show a row to be an ordinary header
_YEAR = re.compile(r"(?:1[5-9]|2[01])\d\d(?:[-/]\d\d)?")


class DateHeader(NamedTuple):
    headings: Row
    dates: range  # positions among the headings
    extent: Extent
    depth: int  # the rows that the headings take up


def find_date_header(raw: RawRows, names: Sequence[object]) -> DateHeader | None:
    """Return the header, if dates run across the top of the table and not down its side."""
    rows = raw.rows
    for position, row in enumerate(rows[: min(MAX_HEADER_DEPTH, len(rows) - 1)]):
        if count_names(row, names) >= _MIN_NAMES:
            return None

        joined = _join_years_and_seasons(row, rows[position + 1])
        headings = joined or row
        dates = find_date_headings(headings)
        if dates is not None and not _lies_under_names(rows[:position], dates):
            depth = 2 if joined else 1
            extent = _extent_of_series(raw, position, position + depth, dates)
            return DateHeader(headings, dates, extent, depth)

        if sum(map(is_value, row)) >= _MIN_OBSERVED:
            return None
    return None


def _join_years_and_seasons(upper: Row, lower: Row) -> Row | None:
    """Make one row of years, each perhaps written once, above their quarters or months."""
    upper = upper + [None] * (len(lower) - len(upper))
    lower = lower + [None] * (len(upper) - len(lower))

    headings: Row = []
    season_count = 0
    year = None
    for above, below in zip(upper, lower, strict=True):
        if not is_blank(above):
            text = str(bare_heading(above))
            year = text if _YEAR.fullmatch(text) else None

        if year is None or is_blank(below):
            headings.append(above if is_blank(below) else below)
        elif is_value(below) or is_missing(below):
            return None
        else:
            headings.append(f"{year} {below}")
            season_count += 1

    has_seasons = season_count and any(is_date(heading) for heading in headings[-season_count:])
    return headings if has_seasons else None


def _lies_under_names(rows_above: list[Row], dates: range) -> bool:
    """Whether a row above names each of these columns, so that the dates are observations."""
    for row in rows_above:
        headings = {str(cell) for cell in row[dates.start : dates.stop] if not is_blank(cell)}
        if len(headings) == len(dates):
            return True
    return False


def _extent_of_series(raw: RawRows, header: int, start: int, dates: range) -> Extent:
    stop = len(raw.rows)
    while start < stop and not _is_series(raw.rows[start], dates):
        start += 1
    while start < stop and not _is_series(raw.rows[stop - 1], dates):
        stop -= 1
    if start == stop:
        raise InputError(f"no rows of numbers follow the dates on line {raw.lines[header]}")
    return Extent(header, start, stop)


def _is_series(row: Row, dates: range) -> bool:
    """Whether a row holds a series, perhaps an empty one, and not a note."""
    cells = [cell for cell in row[dates.start : dates.stop] if not is_blank(cell)]
    if cells:
        return sum(is_value(cell) or is_missing(cell) for cell in cells) > len(cells) / 2

    labels = row[: dates.start]
    return len(row) > dates.start > 1 and not any(map(is_blank, labels))
