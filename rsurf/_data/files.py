"""Read a data file, by the route that its format needs."""

from __future__ import annotations

import importlib
import os
from collections.abc import Sequence

import pandas as pd

from rsurf._core.checks import choice
from rsurf._core.choices import EXAMPLES
from rsurf._core.errors import InputError, WorkLimitError

from .cells import DECIMAL_MARKS
from .formats.stata import read_stata
from .formats.text import read_text
from .formats.workbook import read_workbook
from .formulas.parsing import mentioned_names
from .limits import MAX_BYTES, MAX_ROWS
from .missing import with_missing_marks
from .names import as_names
from .tables.build import build_frame

# The bytes with which each kind of file starts.
_XLSX_SIGNATURE = b"PK\x03\x04"
_OLD_EXCEL_SIGNATURE = b"\xd0\xcf\x11\xe0"
_STATA_SIGNATURE = b"<stata_dta>"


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
    """Read a CSV, TSV, .xlsx or Stata .dta file as people save them.

    Titles and notes are skipped, and a model's report says so.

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

    Returns
    -------
    pandas.DataFrame
        The table, with a file's rows numbered from 1. Columns of numbers hold numbers. Any other
        cell stays as it was written, so that a model's error can quote it.

    Raises
    ------
    InputError
        If the file cannot be read, or holds no table of numbers.
    WorkLimitError
        If it has more than 200 MB or 5,000,000 lines.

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

    name = os.path.expanduser(path)
    if name in EXAMPLES and not os.path.isfile(name):
        return _load_example(name)

    names = mentioned_names(as_names(columns))
    content = _read_bytes(name)
    is_workbook = content.startswith(_XLSX_SIGNATURE)
    if sheet is not None and not is_workbook:
        raise InputError(f"sheet is for .xlsx workbooks, and {name} is not one")

    if is_workbook:
        raw = read_workbook(content, sheet, names)
    elif content.startswith(_STATA_SIGNATURE) or name.lower().endswith(".dta"):
        return with_missing_marks(read_stata(content, name), as_names(missing))
    elif content.startswith(_OLD_EXCEL_SIGNATURE):
        raise InputError(
            f"{name} is an old or password-protected Excel file: save it as .xlsx or CSV"
        )
    else:
        raw = read_text(content, encoding, names)
    return build_frame(raw, names, decimal, as_names(missing))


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
