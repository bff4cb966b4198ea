"""Read a data file."""

from __future__ import annotations

import importlib
import io
import os
from collections.abc import Sequence

import pandas as pd

from rsurf._core.checks import choice
from rsurf._core.errors import InputError, WorkLimitError

from .grids import text_grid, workbook_grid
from .limits import MAX_BYTES
from .names import as_names
from .numbers import MARKS
from .tables import table_of

EXAMPLES = ("danish_data", "macrodata", "grunfeld")


def read_data(
    path: str | os.PathLike[str],
    *,
    columns: Sequence[str] = (),
    sheet: str | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
) -> pd.DataFrame:
    """Read a CSV, TSV, .xlsx or Stata .dta file as people save them.

    Where no such file exists, ``"danish_data"``, ``"macrodata"`` and ``"grunfeld"`` name data
    sets that statsmodels ships. Titles and notes are skipped, and a model's report says so.

    Parameters
    ----------
    columns
        Names that the table is known to have. They help to find its sheet, header and code page.
    sheet, encoding, decimal
        The worksheet, text encoding and decimal mark, where the file leaves them open.

    Examples
    --------
    >>> import rsurf
    >>> rsurf.read_data("danish_data").shape
    (55, 5)
    """
    decimal = None if decimal is None else choice("decimal", decimal, MARKS)
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"path must be a file's name, not a {type(path).__name__}")
    name = os.path.expanduser(path)
    if name in EXAMPLES and not os.path.isfile(name):
        return importlib.import_module(f"statsmodels.datasets.{name}").load_pandas().data
    content = _content(name)
    if content.startswith(b"PK\x03\x04"):
        return table_of(
            workbook_grid(content, sheet, as_names(columns)), as_names(columns), decimal
        )
    if sheet is not None:
        raise InputError(f"sheet is for .xlsx workbooks, and {name} is not one")
    if content.startswith(b"<stata_dta>") or name.lower().endswith(".dta"):
        return _stata(content, name)
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(
            f"{name} is an old or password-protected Excel file: save it as .xlsx or CSV"
        )
    return table_of(text_grid(content, encoding, as_names(columns)), as_names(columns), decimal)


def _content(name: str) -> bytes:
    try:
        size = os.path.getsize(name)
        with open(name, "rb") as file:  # A pipe has no size, so the read is bounded too.
            content = b"" if size > MAX_BYTES else file.read(MAX_BYTES + 1)
    except OSError as error:
        raise InputError(f"cannot read {name}: {error.strerror}") from error
    if max(size, len(content)) > MAX_BYTES:
        raise WorkLimitError(f"{name} has more than {MAX_BYTES:,} bytes, which is the limit")
    if not content.strip():
        raise InputError(f"{name} is empty")
    return content


def _stata(content: bytes, name: str) -> pd.DataFrame:
    try:
        table = pd.read_stata(io.BytesIO(content), convert_categoricals=False)
    except Exception as error:  # pandas lets through whatever a damaged file trips.
        raise InputError(f"{name} is not a readable Stata file ({error})") from error
    return table.set_axis(pd.RangeIndex(1, len(table) + 1, name="row"))
