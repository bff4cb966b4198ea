"""Read a data file, by the route that its format needs."""

from __future__ import annotations

import importlib
import os
from collections.abc import Callable, Sequence

import pandas as pd

from rsurf._core.checks import choice, count
from rsurf._core.choices import EXAMPLES
from rsurf._core.errors import InputError, WorkLimitError

from .cells import DECIMAL_MARKS
from .formats.arrow import read_feather, read_parquet
from .formats.calamine import read_with_calamine
from .formats.detection import Format, detect_format
from .formats.raw import UNCALCULATED, RawRows
from .formats.readstat import read_with_readstat
from .formats.source import Source
from .formats.stata import read_stata
from .formats.text import read_text
from .formulas.parsing import mentioned_names
from .limits import MAX_BYTES, MAX_ROWS, RowLimit
from .missing import with_missing_marks
from .names import as_names
from .tables.build import build_frame, describe_formulas


def _read_xlsx(source: Source) -> RawRows:
    from .formats.xlsx import read_xlsx  # It loads openpyxl, which is slow to import.

    return read_xlsx(source)


# A reader gives rows of cells, or a frame if its format names and types its own columns.
_READERS: dict[Format, Callable[[Source], RawRows | pd.DataFrame]] = {
    "text": read_text,
    "xlsx": _read_xlsx,
    "xls": read_with_calamine,
    "xlsb": read_with_calamine,
    "ods": read_with_calamine,
    "dta": read_stata,
    "sav": read_with_readstat,
    "por": read_with_readstat,
    "sas7bdat": read_with_readstat,
    "xpt": read_with_readstat,
    "parquet": read_parquet,
    "feather": read_feather,
}
_WORKBOOKS = ("xlsx", "xls", "xlsb", "ods")


def read_data(
    path: str | os.PathLike[str],
    *,
    columns: Sequence[str] = (),
    sheet: str | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    missing: Sequence[object] = (),
    max_rows: int = MAX_ROWS,
) -> pd.DataFrame:
    """Read a data file as people save or download it.

    It may be text such as CSV, an .xlsx workbook or Stata's .dta. With the ``files`` extra it may
    also be an .xls, .xlsb or .ods workbook, SPSS's .sav, .zsav or .por, SAS's .sas7bdat or .xpt,
    Parquet or Feather. The content tells which. Titles and notes are skipped, and a model's report
    says so.

    Parameters
    ----------
    path : str or path-like
        The file. Where no such file exists, ``"danish_data"``, ``"macrodata"`` and
        ``"grunfeld"`` name data sets that statsmodels ships.
    columns : sequence of str, optional
        Names that the table is known to have. They help to find its sheet, header and code page.
        The other columns are read too.
    sheet : str, optional
        The worksheet of a workbook. By default, the one that has the most of `columns`.
    encoding : str, optional
        The encoding of a text file, such as ``"cp1252"``. By default it is detected.
    decimal : {".", ","}, optional
        The decimal mark. By default it is detected for each column.
    missing : sequence of str or float, optional
        Further marks for a missing value, such as ``"n.d."`` or ``-999``.
    max_rows : int, default 5,000,000
        Refuse a longer table before parsing it. A table that lacks some of `columns` may hold its
        series one below another, and is held only to the default.

    Returns
    -------
    pandas.DataFrame
        The table, with a file's rows numbered from 1. Columns of numbers hold numbers. Any other
        cell stays as it was written, so that a model's error can quote it. An index that a
        Parquet or Feather file stores is kept.

    Raises
    ------
    InputError
        If the file cannot be read, or holds no table of numbers.
    MissingExtraError
        If its format needs the ``files`` extra, and that is not installed.
    WorkLimitError
        If it has more than 200 MB, or too many rows or cells.

    Examples
    --------
    >>> import rsurf
    >>> rsurf.read_data("danish_data").shape
    (55, 5)
    """
    if decimal is not None:
        decimal = choice("decimal", decimal, DECIMAL_MARKS)
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"path must be a file's name, not a {type(path).__name__}")

    missing = as_names(missing, "missing")
    limit = RowLimit(min(count("max_rows", max_rows, 1), MAX_ROWS), as_names(columns))
    names = mentioned_names(limit.columns)

    name = os.path.expanduser(path)
    if name in EXAMPLES and not os.path.isfile(name):
        return with_missing_marks(_load_example(name), missing)

    content = _read_bytes(name)
    file_format = detect_format(content, name)
    if sheet is not None and file_format not in _WORKBOOKS:
        raise InputError(f"sheet is for workbooks, and {name} is not one")

    table = _READERS[file_format](Source(content, name, file_format, names, sheet, encoding, limit))
    if isinstance(table, RawRows):
        frame = build_frame(table, names, decimal, missing)
        if file_format in _WORKBOOKS and any(UNCALCULATED in row for row in table.rows):
            describe_formulas(frame)
    else:
        frame = with_missing_marks(table, missing)

    limit.check(len(frame), [*frame.columns, *frame.index.names])
    return frame


def _load_example(name: str) -> pd.DataFrame:
    module = importlib.import_module(f"statsmodels.datasets.{name}")
    return module.load_pandas().data


def _read_bytes(name: str) -> bytes:
    try:
        size = os.path.getsize(name)
        with open(name, "rb") as file:
            _check_size(name, size)
            # A pipe has no size, so the read is bounded too.
            content = file.read(MAX_BYTES + 1)
    except OSError as error:
        raise InputError(f"cannot read {name}: {error.strerror}") from error

    _check_size(name, len(content))
    if not content.strip():
        raise InputError(f"{name} is empty")
    return content


def _check_size(name: str, size: int) -> None:
    if size > MAX_BYTES:
        raise WorkLimitError(f"{name} has more than {MAX_BYTES:,} bytes, which is the limit")
