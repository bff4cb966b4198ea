"""The stored cells of a worksheet. No other module uses what is private in openpyxl.

Its public rows are padded out to the last styled cell, and show a formula that was never
calculated as an empty cell. So its parser, which lists only the stored cells, is used directly.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import IO, Any
from xml.etree.ElementTree import Element

from openpyxl.worksheet._read_only import ReadOnlyWorksheet
from openpyxl.worksheet._reader import FORMULA_TAG, WorkSheetParser

from rsurf._data.cells import is_blank

from .raw import UNCALCULATED, Row
from .sheets import check_sheet_size


def open_xml(sheet: ReadOnlyWorksheet) -> IO[bytes]:
    return sheet._get_source()


class SheetParser(WorkSheetParser):
    """Marks the formulas that have no stored value, and keeps track of those that have one."""

    def __init__(self, sheet: ReadOnlyWorksheet, xml: IO[bytes]) -> None:
        workbook = sheet.parent
        super().__init__(
            xml,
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
