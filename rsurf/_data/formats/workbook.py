"""Read the cells of an .xlsx workbook, from the sheet that holds the data."""

from __future__ import annotations

import io
import warnings
import zipfile
from collections.abc import Sequence
from typing import TYPE_CHECKING

from rsurf._core.errors import InputError, WorkLimitError
from rsurf._data.limits import MAX_BYTES
from rsurf._data.names import count_names, find_name

from .raw import MAX_HEADER_DEPTH, RawRows, collect_rows, is_blank_row

if TYPE_CHECKING:
    from openpyxl.worksheet.worksheet import Worksheet


def read_workbook(content: bytes, sheet: str | None, names: Sequence[object]) -> RawRows:
    """Read the `sheet` of that title, or with None the one that has the column `names`."""
    import openpyxl

    try:
        _check_unpacked_size(content)
        with warnings.catch_warnings():
            # openpyxl warns about styles, which play no part.
            warnings.simplefilter("ignore")
            workbook = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
            return _read_sheet(workbook.worksheets, sheet, names)
    except InputError:
        raise
    except Exception as error:  # A damaged workbook can fail anywhere in the XML parser.
        raise InputError(
            f"the file is not a readable .xlsx workbook ({error}): save it again as .xlsx or CSV"
        ) from error


def _check_unpacked_size(content: bytes) -> None:
    members = zipfile.ZipFile(io.BytesIO(content)).infolist()
    size = sum(member.file_size for member in members)
    if size > MAX_BYTES:
        raise WorkLimitError(
            f"the workbook unpacks to {size:,} bytes, and the limit is {MAX_BYTES:,}"
        )


def _read_sheet(sheets: list[Worksheet], title: str | None, names: Sequence[object]) -> RawRows:
    # Some programs record a sheet's size wrongly.
    for sheet in sheets:
        sheet.reset_dimensions()

    notes = []
    if title is None:
        chosen = _detect_sheet(sheets, names)
        if len(sheets) > 1:
            notes.append(f"The data are from the sheet {chosen.title!r}.")
    else:
        titles = [sheet.title for sheet in sheets]
        chosen = sheets[find_name(title, titles, "sheet", among="sheet")]

    rows = chosen.iter_rows(values_only=True)
    return collect_rows(enumerate(rows, start=1), delimiter=None, notes=notes)


def _detect_sheet(sheets: list[Worksheet], names: Sequence[object]) -> Worksheet:
    """Return the one sheet that has the most `names` in a row near its top."""
    scores = {}
    for sheet in sheets:
        top_rows = sheet.iter_rows(max_row=MAX_HEADER_DEPTH, values_only=True)
        filled_rows = [row for row in top_rows if not is_blank_row(row)]
        if len(filled_rows) > 1:
            scores[sheet] = max(count_names(row, names) for row in filled_rows)
    if not scores:
        return sheets[0]

    best_score = max(scores.values())
    best = [sheet for sheet, score in scores.items() if score == best_score]
    if len(best) > 1:
        titles = ", ".join(repr(sheet.title) for sheet in best)
        raise InputError(f"the sheets {titles} could each hold the data: choose one with sheet")
    return best[0]
