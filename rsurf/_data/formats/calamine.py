"""Read the cells of an .xls, .xlsb or .ods workbook, through python-calamine."""

from __future__ import annotations

import datetime
import io

from rsurf._core.errors import import_extra
from rsurf._data.tables.extent import check_row_count

from .raw import MAX_HEADER_DEPTH, UNCALCULATED, RawRows, Row, collect_rows
from .sheets import choose_sheet
from .source import Source, reading
from .surveys import Address, survey_ods, survey_xlsb


def read_with_calamine(source: Source) -> RawRows:
    calamine = import_extra("python_calamine", "files")

    with reading(source.name, f".{source.format} workbook"):
        formulas = survey_ods(source.content) if source.format == "ods" else {}
        if source.format == "xlsb":
            survey_xlsb(source.content)

        workbook = calamine.CalamineWorkbook.from_filelike(io.BytesIO(source.content))
        titles = [
            metadata.name
            for metadata in workbook.sheets_metadata
            if metadata.typ == calamine.SheetTypeEnum.WorkSheet
        ]

        def top_rows(title: str) -> list[Row]:
            return workbook.get_sheet_by_name(title).to_python(nrows=MAX_HEADER_DEPTH)

        title, notes = choose_sheet(titles, source.sheet, source.names, top_rows)
        rows = workbook.get_sheet_by_name(title).to_python(skip_empty_area=False)

    _mark_formulas(rows, formulas.get(title, []))
    filled = {line: row for line, row in enumerate(rows, start=1) if row.count("") < len(row)}
    check_row_count(filled.values(), source.limit)

    numbered_rows = ((line, _as_in_xlsx(row)) for line, row in filled.items())
    return collect_rows(numbered_rows, delimiter=None, notes=notes)


def _mark_formulas(rows: list[Row], addresses: list[Address]) -> None:
    """Mark the formulas with no stored value, which may lie beyond the last row or column."""
    for row, column in addresses:
        while len(rows) <= row:
            rows.append([])
        cells = rows[row]
        cells += [""] * (column + 1 - len(cells))
        cells[column] = UNCALCULATED


def _as_in_xlsx(row: Row) -> Row:
    """Give cells the types that openpyxl gives them, so that a heading 1974 is not 1974.0."""
    cells: Row = []
    for cell in row:
        if cell == "":
            cells.append(None)
        elif isinstance(cell, float) and cell.is_integer():
            cells.append(int(cell))
        elif type(cell) is datetime.date:
            cells.append(datetime.datetime.combine(cell, datetime.time()))
        else:
            cells.append(cell)

    while cells and cells[-1] is None:
        cells.pop()
    return cells
