"""Reports as workbooks: a sheet for the text, and one for each table, with real numbers."""

from __future__ import annotations

import io
import math
import re
from collections.abc import Sequence

from openpyxl import Workbook
from openpyxl.cell import Cell as SheetCell
from openpyxl.styles import Alignment, Border, Font, Side
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.worksheet import Worksheet

from .document import Cell, Document, Heading, Number, Shown, Table, Text, shown, suffix

_TEXT_WIDTH = 110
_MAX_COLUMN_WIDTH = 50
_PADDING = 3
_MAX_SHEET_NAME = 31
_HEADER_ROW = 2
_BOLD = Font(bold=True)
_RULE = Border(bottom=Side(style="thin"))


def as_xlsx(blocks: Sequence[Shown]) -> bytes:
    workbook = Workbook()
    workbook.remove(workbook.active)
    texts = [block for block in blocks if not isinstance(block, Table)]
    if texts:
        _write_texts(workbook.create_sheet("report"), texts)
    for name, make in Document([*blocks], {}).tables().items():
        _write_table(workbook.create_sheet(name[:_MAX_SHEET_NAME]), make())

    buffer = io.BytesIO()
    workbook.save(buffer)
    return buffer.getvalue()


def _write_texts(sheet: Worksheet, texts: Sequence[Heading | Text]) -> None:
    sheet.column_dimensions["A"].width = _TEXT_WIDTH
    # A heading with only tables under it has nothing to head here.
    followers = [*texts[1:], None]
    kept = [
        text
        for text, follower in zip(texts, followers, strict=True)
        if isinstance(text, Text) or isinstance(follower, Text)
    ]
    for row, text in enumerate(kept, start=1):
        cell = _write(sheet, row, 1, text.text)
        cell.alignment = Alignment(wrap_text=True, vertical="top")
        if isinstance(text, Heading) or text.role == "verdict":
            cell.font = _BOLD


def _write_table(sheet: Worksheet, table: Table) -> None:
    _write(sheet, 1, 1, table.title).font = _BOLD
    rows = [table.header, *table.rows]
    for row, cells in enumerate(rows, start=_HEADER_ROW):
        for column, content in enumerate(cells, start=1):
            cell = _write(sheet, row, column, content)
            cell.alignment = Alignment(horizontal="left" if column == 1 else "right")
            if row == _HEADER_ROW:
                cell.border = _RULE
    for number in table.subheadings:
        sheet.cell(_HEADER_ROW + 1 + number, 1).font = Font(italic=True)
    for row, note in enumerate(table.notes, start=_HEADER_ROW + len(rows) + 1):
        _write(sheet, row, 1, note)

    for column, cells in enumerate(zip(*rows, strict=True), start=1):
        longest = max(len(shown(cell) + suffix(cell)) for cell in cells)
        width = min(longest + _PADDING, _MAX_COLUMN_WIDTH)
        sheet.column_dimensions[get_column_letter(column)].width = width


def _write(sheet: Worksheet, row: int, column: int, content: Cell) -> SheetCell:
    cell = sheet.cell(row, column)
    if isinstance(content, Number) and math.isfinite(content.value):
        cell.value = content.value
        cell.number_format = _number_format(content)
    elif text := shown(content) + suffix(content):
        cell.value = text
        # openpyxl would store "=x" as a formula, and "#N/A" as an error.
        cell.data_type = "s"
        cell.quotePrefix = True
    return cell


def _number_format(number: Number) -> str:
    """Stars and brackets are part of the format, so the cell stays a number."""
    places = re.search(r"\.(\d+)", number.shown)
    digits = "0." + "0" * len(places[1]) if places else "0"
    if "e" in number.shown:
        digits += "E+00"
    opening = f'"{number.brackets[0]}"' if number.brackets else ""
    closing = f'"{suffix(number)}"' if suffix(number) else ""
    return opening + digits + closing
