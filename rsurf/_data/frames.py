"""Take whatever a user passed as data, and return a DataFrame."""

from __future__ import annotations

import os
from collections.abc import Sequence

import pandas as pd

from rsurf._core.errors import InputError, WorkLimitError

from .files import read_data
from .limits import MAX_ROWS
from .missing import with_missing_marks


def as_frame(
    data: object, names: Sequence[object], max_rows: int = MAX_ROWS, missing: Sequence[object] = ()
) -> pd.DataFrame:
    """Return a DataFrame as it is, or read the file that should have the column `names`."""
    if isinstance(data, str | os.PathLike):
        columns = [name for name in names if isinstance(name, str)]
        data = read_data(data, columns=columns, missing=missing, max_rows=max_rows)
    elif isinstance(data, pd.DataFrame):
        data = with_missing_marks(data, missing)
    if not isinstance(data, pd.DataFrame):
        raise InputError(
            f"data must be a pandas DataFrame or a file's name, not a {type(data).__name__}"
        )

    if len(data) > max_rows:
        raise WorkLimitError(f"the data have {len(data):,} rows, and the limit is {max_rows:,}")
    if not len(data):
        raise InputError("the data have no rows")
    return data
