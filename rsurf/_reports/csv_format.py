"""Reports as CSV."""

from __future__ import annotations

import csv
import io
import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from .document import Cell, Heading, Number, Shown, Table, shown

_FORMULA_STARTS = ("=", "+", "-", "@")


class _Record(NamedTuple):
    """One line. The fields' names are the file's header."""

    section: str
    row: Cell
    column: str
    value: Cell


def as_csv(blocks: Sequence[Shown]) -> str:
    """One value a line, at full precision."""
    buffer = io.StringIO()
    writer = csv.writer(buffer, lineterminator="\n")
    writer.writerow(_Record._fields)
    for record in _records(blocks):
        writer.writerow(_escape(cell) for cell in record)
    return buffer.getvalue()


def _records(blocks: Sequence[Shown]) -> Iterator[_Record]:
    heading = ""
    for block in blocks:
        if isinstance(block, Table):
            table = block.for_programs or block
            section = table.title or heading
            yield from _table_records(table, section)
            for note in block.notes:
                yield _Record(section=section, row="", column="text", value=note)
        elif isinstance(block, Heading):
            heading = block.text
        else:
            yield _Record(section=heading, row="", column="text", value=block.text)


def _table_records(table: Table, section: str) -> Iterator[_Record]:
    _, *columns = table.header
    for label, *cells in table.rows:
        for column, cell in zip(columns, cells, strict=True):
            yield _Record(section=section, row=label, column=column, value=cell)


def _escape(cell: Cell) -> str:
    if isinstance(cell, Number):
        if math.isnan(cell.value):
            return ""
        return cell.shown if cell.kind == "count" else repr(cell.value)

    # A leading apostrophe stops a spreadsheet from running the text as a formula.
    if cell.lstrip().startswith(_FORMULA_STARTS):
        return "'" + shown(cell)
    return shown(cell)
