"""Turn a polars frame into pandas', through numpy so that pyarrow is not needed."""

from __future__ import annotations

import sys
from typing import TYPE_CHECKING, TypeGuard

import pandas as pd

from rsurf._core.errors import InputError
from rsurf._data.row_limit import RowLimit

if TYPE_CHECKING:
    import polars as pl


def is_polars(data: object) -> TypeGuard[pl.DataFrame | pl.LazyFrame]:
    # Whoever holds such a frame has imported polars already.
    polars = sys.modules.get("polars")
    return polars is not None and isinstance(data, polars.DataFrame | polars.LazyFrame)


def from_polars(data: pl.DataFrame | pl.LazyFrame, limit: RowLimit) -> pd.DataFrame:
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
