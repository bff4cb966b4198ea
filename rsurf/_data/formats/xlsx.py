"""Read the cells of an .xlsx workbook."""

from __future__ import annotations

import io
import re
import warnings
import zipfile
from itertools import takewhile

from openpyxl import load_workbook

from rsurf._data.limits import RowLimit
from rsurf._data.tables.extent import EDGE_ROWS, check_edges

from .raw import MAX_HEADER_DEPTH, UNCALCULATED, RawRows, Row, collect_rows
from .sheets import choose_sheet
from .source import Source, reading
from .xlsx_parser import ReadOnlyWorksheet, SheetParser, open_xml

_ROW_END = b"</row>"
_WORKBOOK_PART = "xl/workbook.xml"
_ASKS_FOR_CALCULATION = re.compile(rb'fullCalcOnLoad="(1|true)"')


def read_xlsx(source: Source) -> RawRows:
    with reading(source.name, ".xlsx workbook"), warnings.catch_warnings():
        # openpyxl warns about styles, which play no part.
        warnings.simplefilter("ignore")
        workbook = load_workbook(io.BytesIO(source.content), read_only=True, data_only=True)
        titles = [worksheet.title for worksheet in workbook.worksheets]
        title, notes = choose_sheet(
            titles, source.sheet, source.names, lambda title: _top_rows(workbook[title])
        )

        xml = open_xml(workbook[title]).read()
        _check_length(workbook[title], xml, source.limit)
        parser = SheetParser(workbook[title], io.BytesIO(xml))
        rows = dict(parser.filled_rows())

        # XlsxWriter stores 0 for every formula, and leaves the calculation to whoever opens it.
        has_only_zeros = parser.zero_formulas and not parser.has_other_results
        if has_only_zeros and _asks_for_calculation(source.content):
            for line, column in parser.zero_formulas:
                rows[line][column - 1] = UNCALCULATED
    return collect_rows(rows.items(), delimiter=None, notes=notes)


def _top_rows(sheet: ReadOnlyWorksheet) -> list[Row]:
    with open_xml(sheet) as xml:
        numbered_rows = SheetParser(sheet, xml).filled_rows()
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

    edges = [row for _, row in SheetParser(sheet, io.BytesIO(abridged)).filled_rows()]
    left_out_count = len(filled) - len(head) - len(tail)
    check_edges(edges, len(edges) + left_out_count, limit)


def _asks_for_calculation(content: bytes) -> bool:
    archive = zipfile.ZipFile(io.BytesIO(content))
    if _WORKBOOK_PART not in archive.namelist():
        return False
    return _ASKS_FOR_CALCULATION.search(archive.read(_WORKBOOK_PART)) is not None
