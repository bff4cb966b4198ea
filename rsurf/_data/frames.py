"""Take whatever a user passed as data, and return a DataFrame."""

from __future__ import annotations

import os
from collections.abc import Sequence

import pandas as pd

from rsurf._core.errors import InputError

from .files import read_data
from .formats.polars_frames import from_polars, is_polars
from .limits import MAX_ROWS
from .missing import with_missing_marks
from .row_limit import RowLimit
from .uncalculated import check_calculated


def as_frame(
    data: object, names: Sequence[object], max_rows: int = MAX_ROWS, missing: Sequence[object] = ()
) -> pd.DataFrame:
    """Return a frame as pandas', or read the file that should have the column `names`.

    `max_rows` binds only a table that has those columns, as `RowLimit` explains.
    """
    names = [name for name in names if name is not None and name is not False]
    limit = RowLimit(max_rows, names)

    if isinstance(data, str | os.PathLike):
        columns = [name for name in names if isinstance(name, str)]
        frame = read_data(data, columns=columns, missing=missing, max_rows=max_rows)
    elif isinstance(data, pd.DataFrame):
        limit.check(len(data), [*data.columns, *data.index.names])
        frame = with_missing_marks(data, missing)
    elif is_polars(data):
        frame = with_missing_marks(from_polars(data, limit), missing)
    else:
        raise InputError(
            "data must be a pandas DataFrame, a polars frame or a file's name, "
            f"not a {type(data).__name__}"
        )

    if not len(frame):
        raise InputError("the data have no rows")
    check_calculated(frame, names)
    return frame
