"""Read the cells of an .xlsx workbook.

openpyxl's public rows are padded out to the last styled cell, and show a formula that was never
calculated as an empty cell. So its parser, which lists only the stored cells, is used directly.
"""

from __future__ import annotations

import io
import re
import warnings
import zipfile
from collections.abc import Iterator, Sequence
from itertools import takewhile
from typing import IO, TYPE_CHECKING, Any
from xml.etree.ElementTree import Element

from openpyxl import load_workbook
from openpyxl.worksheet._reader import FORMULA_TAG, WorkSheetParser

from rsurf._data.cells import is_blank
from rsurf._data.row_limit import EDGE_ROWS, RowLimit

from .failures import reading
from .raw import MAX_HEADER_DEPTH, UNCALCULATED, RawRows, Row, collect_rows
from .sheets import check_sheet_size, choose_sheet

if TYPE_CHECKING:
    from openpyxl.worksheet._read_only import ReadOnlyWorksheet

_ROW_END = b"</row>"
_WORKBOOK_PART = "xl/workbook.xml"
_ASKS_FOR_CALCULATION = re.compile(rb'fullCalcOnLoad="(1|true)"')


class _SheetParser(WorkSheetParser):
    """Marks the formulas that have no stored value, and keeps track of those that have one."""

    def __init__(self, sheet: ReadOnlyWorksheet, source: IO[bytes]) -> None:
        workbook = sheet.parent
        super().__init__(
            source,
            sheet._shared_strings,
            data_only=True,
            epoch=workbook.epoch,
            date_formats=workbook._date_formats,
            timedelta_formats=getattr(workbook, "_timedelta_formats", set()),
        )
        self.zero_formulas: list[tuple[int, int]] = []  # (line, column), counted from 1
        self.has_other_results = False

    def parse_cell(self, element: Element) -> dict[str, Any]:
        cell = super().parse_cell(element)
        if element.find(FORMULA_TAG) is None:
            return cell

        # A formula whose result is the empty text has no value either, but has the type "str".
        if cell["value"] is None and cell["data_type"] != "str":
            cell["value"] = UNCALCULATED
        elif cell["value"] == 0:
            self.zero_formulas.append((cell["row"], cell["column"]))
        else:
            self.has_other_results = True
        return cell

    def filled_rows(self) -> Iterator[tuple[int, Row]]:
        """Yield the line and the cells, up to its last value, of each row that has one."""
        cell_count = 0
        for line, cells in self.parse():
            values = {cell["column"]: cell["value"] for cell in cells}
            filled_columns = [column for column, value in values.items() if not is_blank(value)]
            if filled_columns:
                width = max(filled_columns)
                cell_count += width
                check_sheet_size(cell_count)
                yield line, list(map(values.get, range(1, width + 1)))


def read_xlsx(
    content: bytes, name: str, sheet: str | None, names: Sequence[object], limit: RowLimit
) -> RawRows:
    """Read the `sheet` of that title, or with None the one that has the column `names`."""
    with reading(name, ".xlsx workbook"), warnings.catch_warnings():
        # openpyxl warns about styles, which play no part.
        warnings.simplefilter("ignore")
        workbook = load_workbook(io.BytesIO(content), read_only=True, data_only=True)
        titles = [worksheet.title for worksheet in workbook.worksheets]
        title, notes = choose_sheet(titles, sheet, names, lambda title: _top_rows(workbook[title]))

        xml = workbook[title]._get_source().read()
        _check_length(workbook[title], xml, limit)
        parser = _SheetParser(workbook[title], io.BytesIO(xml))
        rows = dict(parser.filled_rows())

        # XlsxWriter stores 0 for every formula, and leaves the calculation to whoever opens it.
        if parser.zero_formulas and not parser.has_other_results and _asks_for_calculation(content):
            for line, column in parser.zero_formulas:
                rows[line][column - 1] = UNCALCULATED
    return collect_rows(rows.items(), delimiter=None, notes=notes)


def _top_rows(sheet: ReadOnlyWorksheet) -> list[Row]:
    with sheet._get_source() as source:
        numbered_rows = _SheetParser(sheet, source).filled_rows()
        at_top = takewhile(lambda numbered: numbered[0] <= MAX_HEADER_DEPTH, numbered_rows)
        return [row for _, row in at_top]


def _check_length(sheet: ReadOnlyWorksheet, xml: bytes, limit: RowLimit) -> None:
    """Count the rows in a sheet's bytes and parse only its ends. Its stated size may be wrong."""
    if xml.count(_ROW_END) <= limit.max_rows:
        return

    opening, *rows, closing = xml.split(_ROW_END)  # The opening includes the first row.
    filled = [row for row in rows if b"</v>" in row or b"</is>" in row]
    head = filled[:EDGE_ROWS]
    tail = filled[EDGE_ROWS:][-EDGE_ROWS:]
    abridged = _ROW_END.join([opening, *head, *tail, closing])

    edges = [row for _, row in _SheetParser(sheet, io.BytesIO(abridged)).filled_rows()]
    left_out_count = len(filled) - len(head) - len(tail)
    limit.check_edges(edges, len(edges) + left_out_count)


def _asks_for_calculation(content: bytes) -> bool:
    archive = zipfile.ZipFile(io.BytesIO(content))
    if _WORKBOOK_PART not in archive.namelist():
        return False
    return _ASKS_FOR_CALCULATION.search(archive.read(_WORKBOOK_PART)) is not None
