"""Take whatever a user passed as data, and return a DataFrame."""

from __future__ import annotations

import os
import sys
from collections.abc import Sequence
from typing import TYPE_CHECKING, TypeGuard

import pandas as pd

from rsurf._core.errors import InputError

from .checks import check_table
from .limits import MAX_ROWS, RowLimit
from .missing import with_missing_marks

if TYPE_CHECKING:
    import polars as pl


def as_frame(
    data: object, names: Sequence[object], max_rows: int = MAX_ROWS, missing: Sequence[object] = ()
) -> pd.DataFrame:
    """Return a frame as pandas', or read the file that should have the column `names`.

    `max_rows` binds only a table that has those columns, as `RowLimit` explains.
    """
    names = [name for name in names if name is not None and name is not False]
    limit = RowLimit(max_rows, names)

    if isinstance(data, str | os.PathLike):
        from .files import read_data  # A frame does without the readers.

        columns = [name for name in names if isinstance(name, str)]
        frame = read_data(data, columns=columns, missing=missing, max_rows=max_rows)
    elif isinstance(data, pd.DataFrame):
        limit.check(len(data), [*data.columns, *data.index.names])
        frame = with_missing_marks(data, missing)
    elif is_polars(data):
        frame = with_missing_marks(_from_polars(data, limit), missing)
    else:
        raise InputError(
            "data must be a pandas DataFrame, a polars frame or a file's name, "
            f"not a {type(data).__name__}"
        )

    check_table(frame, names)
    return frame


def is_polars(data: object) -> TypeGuard[pl.DataFrame | pl.LazyFrame]:
    # Whoever holds such a frame has imported polars already.
    polars = sys.modules.get("polars")
    return polars is not None and isinstance(data, polars.DataFrame | polars.LazyFrame)


def _from_polars(data: pl.DataFrame | pl.LazyFrame, limit: RowLimit) -> pd.DataFrame:
    """Convert through numpy, so that pyarrow is not needed."""
    polars = sys.modules["polars"]
    query = data.lazy()
    try:
        row_count = query.select(polars.len()).collect().item()
        limit.check(row_count, query.collect_schema().names())
        table = query.collect()
    except (polars.exceptions.PolarsError, OSError) as error:
        raise InputError(f"polars cannot collect the data ({error})") from error

    return pd.DataFrame({column.name: _as_series(column) for column in table.get_columns()})


def _as_series(column: pl.Series) -> pd.Series:
    dtype = column.dtype
    if dtype.is_nested() or str(dtype).endswith("Int128"):  # numpy has no such types.
        return pd.Series(column.to_list(), dtype=object)

    series = pd.Series(column.to_numpy())
    time_zone = getattr(dtype, "time_zone", None)
    if time_zone is None:
        return series
    return series.dt.tz_localize("UTC").dt.tz_convert(time_zone)
