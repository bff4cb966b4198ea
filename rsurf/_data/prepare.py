"""Check a DataFrame, and turn it into ordered series with no holes."""

from __future__ import annotations

import os
from typing import Any

import numpy as np
import pandas as pd

from rsurf._core.errors import InputError, WorkLimitError

from .dataset import Dataset
from .files import read_data
from .limits import MAX_ROWS
from .names import find_name
from .rows import Rows


def as_frame(data: Any, names: list[Any], most_rows: int = MAX_ROWS) -> pd.DataFrame:
    if isinstance(data, str | os.PathLike):
        data = read_data(data, columns=[name for name in names if isinstance(name, str)])
    if not isinstance(data, pd.DataFrame):
        raise InputError(
            f"data must be a pandas DataFrame or a file's name, not a {type(data).__name__}"
        )
    if len(data) > most_rows:
        raise WorkLimitError(f"the data have {len(data):,} rows, and the limit is {most_rows:,}")
    if not len(data):
        raise InputError("the data have no rows")
    return data


def future_values(
    future: pd.DataFrame, names: tuple[str, ...], last: Any
) -> tuple[np.ndarray, pd.Index]:
    """Return (name, row) and the rows' labels, for periods that follow the one labelled `last`."""
    frame, columns = (
        as_frame(future, []),
        [find_name(name, list(future.columns), "future") for name in names],
    )
    if not columns:
        return np.empty((0, len(frame))), frame.index
    rows = Rows(frame, columns, None, None)
    rows.put_in_order()
    rows.check()
    first = rows.calendar.labels[rows.kept[0]]
    if (
        isinstance(first, pd.Period)
        and isinstance(last, pd.Period | pd.Timestamp)
        and len(frame) > 1
    ):
        step = rows.calendar.labels[rows.kept[1]].ordinal - first.ordinal
        if first.ordinal - pd.Period(last, first.freq).ordinal != step:
            raise InputError(
                f"future starts at {first}, and must start one period after the sample's end, "
                f"{pd.Period(last, first.freq)}"
            )
    return rows.values[:, rows.kept], frame.index[rows.kept]


def prepare(
    frame: pd.DataFrame,
    y: Any,
    x: list[Any],
    fixed: list[Any],
    *,
    time: Any,
    unit: Any,
    start: Any,
    end: Any,
    presample: int,
) -> Dataset:
    """`presample` is the most rows that a lag can reach before `start`."""
    levels = [name for name in frame.index.names if name is not None and name not in frame.columns]
    if levels and (frame.index.nlevels > 1 or unit in levels):
        frame = frame.reset_index(levels)
    labels = list(frame.columns)
    roles = [("y", y), *(("x", name) for name in x), *(("fixed", name) for name in fixed)]
    columns = [find_name(name, labels, role) for role, name in roles]
    for at, column in enumerate(columns):
        if (earlier := columns.index(column)) < at:
            raise InputError(
                f"column {labels[column]!r} is named twice, in {roles[earlier][0]} and in "
                f"{roles[at][0]}"
            )
    rows = Rows(frame, columns, time, None if unit is None else find_name(unit, labels, "unit"))
    rows.put_in_order()
    wanted = rows.window(start, end, presample)
    rows.trim()
    rows.check()
    if time is None and not rows.calendar.name:
        rows.doubt_order()
    kept, calendar, names = rows.kept, rows.calendar, [str(labels[column]) for column in columns]
    values = rows.values[:, kept]
    own_dates = isinstance(frame.index, pd.DatetimeIndex | pd.PeriodIndex)
    return Dataset(
        y_name=names[0],
        y=values[0],
        x_names=tuple(names[1 : 1 + len(x)]),
        x=values[1 : 1 + len(x)],
        fixed_names=tuple(names[1 + len(x) :]),
        fixed=values[1 + len(x) :],
        dates=calendar.labels[kept],
        index=(frame.index if own_dates else calendar.labels)[kept],
        periods=np.rint(calendar.periods[kept] - calendar.periods[kept].min()).astype(np.int64),
        wanted=wanted[kept],
        units=rows.units[kept],
        unit_names=rows.unit_names if rows.is_panel else None,
        seasons=calendar.seasons,
        notes=tuple(rows.notes),
    )
