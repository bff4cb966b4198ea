"""Split a text file into cells, at the delimiter that it declares or shows."""

from __future__ import annotations

import csv
import io
import re
from contextlib import suppress
from itertools import islice

from rsurf._core.errors import InputError, WorkLimitError
from rsurf._data.limits import MAX_ROWS, RowLimit
from rsurf._data.tables.extent import check_row_count

from .decoding import decode
from .raw import RawRows, collect_rows
from .source import Source

# In order of preference. A comma comes last, since it may be a decimal mark.
_DELIMITERS = ("\t", ";", "|", ",")
_DECLARATION = re.compile(r'"?sep=(?P<delimiter>.)"?\s*[\r\n]')
_QUOTED = re.compile(r'"[^"]*"')
_PADDING = "\0\x1a"  # what old programs leave at the end of a file
_SAMPLE_LINES = 400
_MAX_BREAKS_IN_CELL = 2  # A cell with more line ends and more delimiters than this holds rows.


def read_text(source: Source) -> RawRows:
    """Read delimited or space-separated text."""
    text, notes = decode(source.content, source.encoding, source.names)
    if "\0" in text.rstrip("\0"):
        raise InputError(
            "the file is not text, a workbook, or a Stata, SPSS, SAS, Parquet or Feather file"
        )
    text = text.rstrip(_PADDING)

    line_count = max(text.count("\n"), text.count("\r"))
    if line_count > MAX_ROWS:
        raise WorkLimitError(f"the file has {line_count:,} lines, and the limit is {MAX_ROWS:,}")

    stream = io.StringIO(text, newline=None)
    sample = list(islice(stream, _SAMPLE_LINES))
    stream.seek(0)

    declaration = _DECLARATION.match(text)
    delimiter = declaration["delimiter"] if declaration else _detect_delimiter(sample)
    is_space_separated = delimiter is None and _is_space_separated(sample)
    if line_count > source.limit.max_rows:
        _check_length(stream, " " if is_space_separated else delimiter, source.limit)

    if is_space_separated:
        rows = (line.split() for line in stream)
        return collect_rows(enumerate(rows, start=1), " ", notes)

    raw = _split_cells(stream, delimiter, notes)
    if declaration:
        raw = raw._replace(rows=raw.rows[1:], lines=raw.lines[1:])
    _check_quotes(raw)
    return raw


def _detect_delimiter(lines: list[str]) -> str | None:
    """Return the first delimiter that most lines have, or else the commonest in two or more."""
    unquoted = [_QUOTED.sub("", line) for line in lines if line.strip()]
    line_counts = {
        delimiter: sum(delimiter in line for line in unquoted) for delimiter in _DELIMITERS
    }
    for delimiter, count in line_counts.items():
        if count > len(unquoted) / 2:
            return delimiter

    commonest = max(line_counts, key=lambda delimiter: line_counts[delimiter])
    return commonest if line_counts[commonest] > 1 else None


def _is_space_separated(lines: list[str]) -> bool:
    with_spaces = sum(len(line.split()) > 1 for line in lines)
    return with_spaces > len(lines) / 2


def _check_length(stream: io.StringIO, delimiter: str | None, limit: RowLimit) -> None:
    rows = csv.reader(stream, delimiter=delimiter or "\t", skipinitialspace=True)
    # What cannot be split is named, with its line, when the cells are read.
    with suppress(csv.Error):
        check_row_count(filter(any, rows), limit)
    stream.seek(0)


def _split_cells(stream: io.StringIO, delimiter: str | None, notes: list[str]) -> RawRows:
    reader = csv.reader(stream, delimiter=delimiter or "\t", skipinitialspace=True)
    numbered_rows = ((reader.line_num, cells) for cells in reader)
    try:
        return collect_rows(numbered_rows, delimiter, notes)
    except csv.Error as error:
        raise InputError(
            f"line {reader.line_num} cannot be split into cells ({error}): "
            "look for an unclosed quote"
        ) from None


def _check_quotes(raw: RawRows) -> None:
    """Refuse a cell that holds whole rows, as one does after a quote that is never closed."""
    delimiter = raw.delimiter or "\t"
    for line, row in zip(raw.lines, raw.rows, strict=True):
        for cell in map(str, row):
            if "\n" in cell and min(cell.count("\n"), cell.count(delimiter)) > _MAX_BREAKS_IN_CELL:
                raise InputError(
                    f"a quoted cell that ends on line {line} swallows several rows: "
                    "look for an unclosed quote before it"
                )
