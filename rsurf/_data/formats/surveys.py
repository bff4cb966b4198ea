"""Look through an .ods or .xlsb workbook for what python-calamine cannot report.

It lays each sheet out as a full rectangle, so that one value in a far corner would exhaust the
memory and end the process. It also shows a formula with no stored value as an empty cell.
"""

from __future__ import annotations

import io
import zipfile
from collections.abc import Iterator
from typing import NamedTuple
from xml.etree.ElementTree import Element, iterparse

from .sheets import check_sheet_size

_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_VALUE_TYPE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}value-type"

# The types of record in an .xlsb sheet. Each starts with its row or its column, in four bytes.
_ROW_RECORD = 0
_VALUE_RECORDS = range(2, 12)
_CONTINUES = 0x80  # the bit that says that a number goes on in the next byte


class Address(NamedTuple):
    """A cell's place, counted from 0."""

    row: int
    column: int


def survey_ods(content: bytes) -> dict[str, list[Address]]:
    """Check the size of each sheet, and return its formulas with no stored value by its title."""
    formulas = {}
    with zipfile.ZipFile(io.BytesIO(content)).open("content.xml") as source:
        elements = iterparse(source, events=("start", "end"))
        for event, element in elements:
            if event == "start" and element.tag == f"{_TABLE}table":
                title = element.get(f"{_TABLE}name", "")
                formulas[title] = _survey_rows(_rows_of(element, elements))
    return formulas


def _rows_of(table: Element, elements: Iterator[tuple[str, Element]]) -> Iterator[Element]:
    for event, element in elements:
        if element is table:
            return
        if event == "end" and element.tag == f"{_TABLE}table-row":
            yield element
            element.clear()


def _survey_rows(row_elements: Iterator[Element]) -> list[Address]:
    formulas = []
    width = 0
    rows = range(0)
    for row_element in row_elements:
        rows = _next_span(rows, row_element, "rows")
        columns = range(0)
        for cell in row_element:
            columns = _next_span(columns, cell, "columns")
            has_value = _VALUE_TYPE in cell.attrib
            if not has_value and f"{_TABLE}formula" not in cell.attrib:
                continue

            width = max(width, columns.stop)
            check_sheet_size(rows.stop * width)
            # A formula whose result is the empty text has no type, but has an empty paragraph.
            if not has_value and len(cell) == 0:
                formulas += [Address(row, column) for row in rows for column in columns]
    return formulas


def _next_span(previous: range, element: Element, axis: str) -> range:
    """Return the rows or columns that an element stands for, since it may be repeated."""
    repeats = int(element.get(f"{_TABLE}number-{axis}-repeated", 1))
    return range(previous.stop, previous.stop + repeats)


def survey_xlsb(content: bytes) -> None:
    """Check the size of each sheet."""
    archive = zipfile.ZipFile(io.BytesIO(content))
    for member in archive.namelist():
        if member.startswith("xl/worksheets/sheet") and member.endswith(".bin"):
            check_sheet_size(_count_xlsb_cells(archive.read(member)))


def _count_xlsb_cells(records: bytes) -> int:
    row = 0
    height = 0
    width = 0
    offset = 0
    while offset < len(records):
        record_type, offset = _read_varint(records, offset)
        length, offset = _read_varint(records, offset)
        place = int.from_bytes(records[offset : offset + 4], "little")
        offset += length

        if record_type == _ROW_RECORD:
            row = place
        elif record_type in _VALUE_RECORDS:
            height = max(height, row + 1)
            width = max(width, place + 1)
    return height * width


def _read_varint(records: bytes, offset: int) -> tuple[int, int]:
    """Return a number of up to four bytes with seven bits in each, and the offset after it."""
    number = 0
    for shift in (0, 7, 14, 21):
        byte = records[offset]
        offset += 1
        number |= (byte & ~_CONTINUES) << shift
        if not byte & _CONTINUES:
            break
    return number, offset
