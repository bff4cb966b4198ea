"""Open a text file or a workbook as rows of cells, with nothing yet known about its layout."""

from __future__ import annotations

import codecs
import csv
import io
import re
import warnings
import zipfile
from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import islice
from typing import Any, NamedTuple

from rsurf._core.errors import InputError, WorkLimitError

from .limits import MAX_BYTES, MAX_ROWS
from .names import find_name, normalise_name

TOP_ROWS = 60

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = (
    "cp1252",
    "cp1250",
    "cp1251",
    "cp1253",
    "cp1254",
    "cp1257",
    "mac_roman",
    "cp850",
    "cp932",
    "gbk",
    "cp949",
    "big5",
    "latin-1",
)
_DELIMITERS = "\t;|,"


class Grid(NamedTuple):
    """The rows that are not blank, each with its line number."""

    rows: list[tuple[int, list[Any]]]
    delimiter: str | None
    notes: list[str]


def is_blank(cell: Any) -> bool:
    return cell is None or (isinstance(cell, str) and not cell.strip())


def _filled(numbered: Iterable[tuple[int, Sequence[Any]]]) -> list[tuple[int, list[Any]]]:
    return [(line, list(cells)) for line, cells in numbered if not all(map(is_blank, cells))]


def named_in(cells: Iterable[Any], columns: Sequence[Any]) -> int:
    return len(
        {normalise_name(cell) for cell in cells} & {normalise_name(name) for name in columns}
    )


def _decode(content: bytes, encoding: str | None, columns: Sequence[Any]) -> tuple[str, list[str]]:
    if encoding is None:
        encoding = next((name for mark, name in _MARKS if content.startswith(mark)), None)
    if encoding is None and content[:2000].count(0) > len(content[:2000]) / 4:
        encoding = (
            "utf-16-le" if content[1:2000:2].count(0) > content[:2000:2].count(0) else "utf-16-be"
        )
    try:
        return content.decode(encoding or "utf-8").lstrip("\ufeff"), []
    except LookupError:
        raise InputError(
            f"encoding must be one that Python knows, such as 'cp1252', not {encoding!r}"
        ) from None
    except UnicodeError as error:
        if encoding is not None:
            raise InputError(
                f"the file is not valid {encoding} ({error}): give its encoding"
            ) from None
    # Code pages differ only in letters, so the right one is that which spells the names asked for.
    texts = {}
    for page in _CODE_PAGES:
        try:
            texts[page] = normalise_name(
                content[:20_000].decode(
                    page, errors="ignore" if len(content) > 20_000 else "strict"
                )
            )
        except UnicodeError:
            continue
    page = max(texts, key=lambda page: sum(normalise_name(name) in texts[page] for name in columns))
    return content.decode(page, errors="replace"), [
        f"The file is not UTF-8, and was read as {page}."
    ]


def _delimiter(lines: list[str]) -> str | None:
    """The first mark that splits most lines alike. A comma comes last: it may be a decimal mark."""
    unquoted = [re.sub(r'"[^"]*"', "", line) for line in lines if line.strip()]
    counts = {mark: Counter(line.count(mark) for line in unquoted) for mark in _DELIMITERS}
    for mark, count in counts.items():
        if count[0] < len(unquoted) / 2:
            return mark
    return (
        max(counts, key=lambda mark: -counts[mark][0])
        if any(c[0] < len(unquoted) - 1 for c in counts.values())
        else None
    )


def text_grid(content: bytes, encoding: str | None, columns: Sequence[Any]) -> Grid:
    text, notes = _decode(content, encoding, columns)
    if "\0" in text.rstrip("\0"):
        raise InputError("the file is not text: rsurf reads CSV, TSV, .xlsx and Stata's .dta")
    text = text.rstrip("\0\x1a")
    if text.count("\n") > MAX_ROWS:
        raise WorkLimitError(
            f"the file has {text.count(chr(10)):,} lines, and the limit is {MAX_ROWS:,}"
        )
    stream = io.StringIO(text, newline=None)
    declared = re.match(r'"?sep=(.)"?\s*[\r\n]', text)
    sample = list(islice(stream, 400))
    delimiter = declared[1] if declared else _delimiter(sample)
    stream.seek(0)
    if delimiter is None and sum(len(line.split()) > 1 for line in sample) > len(sample) / 2:
        return Grid(_filled(enumerate((line.split() for line in stream), 1)), " ", notes)
    reader = csv.reader(stream, delimiter=delimiter or "\t", skipinitialspace=True)
    try:
        rows = _filled((reader.line_num, cells) for cells in reader)
    except csv.Error as error:
        raise InputError(
            f"line {reader.line_num} cannot be split into cells ({error}): look for an unclosed "
            "quote"
        ) from None
    rows = rows[bool(declared) :]
    for line, cells in rows:
        if any(
            cell.count("\n") > 2 and cell.count(delimiter or "\t") > 2
            for cell in cells
            if "\n" in cell
        ):
            raise InputError(
                f"a quoted cell that ends on line {line} swallows several rows: look for an "
                "unclosed quote before it"
            )
    return Grid(rows, delimiter, notes)


def workbook_grid(content: bytes, sheet: str | None, columns: Sequence[Any]) -> Grid:
    import openpyxl

    try:
        size = sum(member.file_size for member in zipfile.ZipFile(io.BytesIO(content)).infolist())
        if size > MAX_BYTES:
            raise WorkLimitError(
                f"the workbook unpacks to {size:,} bytes, and the limit is {MAX_BYTES:,}"
            )
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles, which play no part
            sheets = openpyxl.load_workbook(
                io.BytesIO(content), read_only=True, data_only=True
            ).worksheets
            for each in sheets:
                each.reset_dimensions()  # Some programs record a sheet's size wrongly.
            chosen, notes = _choose_sheet(sheets, sheet, columns)
            return Grid(_filled(enumerate(chosen.iter_rows(values_only=True), 1)), None, notes)
    except InputError:
        raise
    except Exception as error:  # A damaged workbook can fail anywhere in the XML parser.
        raise InputError(
            f"the file is not a readable .xlsx workbook ({error}): save it again as .xlsx or CSV"
        ) from error


def _choose_sheet(
    sheets: list[Any], sheet: str | None, columns: Sequence[Any]
) -> tuple[Any, list[str]]:
    if sheet is not None:
        return sheets[find_name(sheet, [each.title for each in sheets], "sheet", "sheet")], []
    tops = {
        each: _filled(enumerate(each.iter_rows(max_row=TOP_ROWS, values_only=True)))
        for each in sheets
    }
    scores = {
        each: max(named_in(cells, columns) for _, cells in top)
        for each, top in tops.items()
        if len(top) > 1
    }
    best = [each for each, score in scores.items() if score == max(scores.values())] or sheets[:1]
    if len(best) > 1:
        raise InputError(
            f"the sheets {', '.join(repr(each.title) for each in best)} could each hold the data: "
            "choose one with sheet"
        )
    return best[0], [f"The data are from the sheet {best[0].title!r}."] if len(sheets) > 1 else []
