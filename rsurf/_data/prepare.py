"""Check a DataFrame, and turn it into ordered series with no holes."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from rsurf._core.errors import InputError

from .dataset import Dataset
from .dates.timeline import is_date_index
from .frames import as_frame
from .layouts.arrange import arrange
from .limits import MAX_ROWS, MAX_SERIES_ROWS
from .names import find_name
from .sample.faults import check_sample
from .sample.gaps import close_gaps
from .sample.order import check_order, put_in_order
from .sample.rows import Rows
from .sample.trimming import trim_incomplete_ends, trim_to_window


class FutureValues(NamedTuple):
    values: np.ndarray  # (variable, row)
    labels: pd.Index


class DataOptions(NamedTuple):
    """The keywords of a model that say how to read its data."""

    time: object
    unit: object
    start: object
    end: object
    allow_gaps: bool
    where: Mapping[str, object] | None
    missing: Sequence[object]


def prepare(
    data: object,
    y: object,
    x: Sequence[object],
    fixed: Sequence[object],
    options: DataOptions,
    presample: int,
) -> Dataset:
    """Return the named columns as a model's series.

    `presample` is the number of rows before `start` that the longest lag can reach.
    """
    time, unit, start, end, *_ = options
    max_rows = MAX_SERIES_ROWS if unit is None and not options.where else MAX_ROWS
    frame = as_frame(data, [y, *x, *fixed, time, unit], max_rows, options.missing)
    frame = _index_levels_as_columns(frame, unit)
    frame, time, layout_notes = arrange(
        frame, [y, *x, *fixed], where=options.where, time=time, unit=unit
    )
    labels = list(frame.columns)
    columns = _find_variables(labels, y, x, fixed)
    unit_column = None if unit is None else find_name(unit, labels, "unit")

    rows = Rows.from_frame(frame, columns, time=time, unit_column=unit_column)
    rows.notes += layout_notes
    put_in_order(rows)
    check_order(rows, time)
    if options.allow_gaps:
        close_gaps(rows)
    in_window = trim_to_window(rows, start, end, presample)
    trim_incomplete_ends(rows)
    check_sample(rows)

    names = [str(labels[column]) for column in columns]
    return _as_dataset(rows, names, len(x), in_window)


def _index_levels_as_columns(frame: pd.DataFrame, unit: object) -> pd.DataFrame:
    """Move the named levels of an index into columns, if there are several or one is the unit."""
    levels = [name for name in frame.index.names if name is not None and name not in frame.columns]
    if levels and (frame.index.nlevels > 1 or unit in levels):
        return frame.reset_index(levels)
    return frame


def _find_variables(
    labels: list[object], y: object, x: Sequence[object], fixed: Sequence[object]
) -> list[int]:
    """Return the positions of y, the regressors and the fixed regressors, in that order."""
    arguments = []
    columns = []
    for argument, names in (("y", [y]), ("x", x), ("fixed", fixed)):
        for name in names:
            arguments.append(argument)
            columns.append(find_name(name, labels, argument))

    named_in: dict[int, str] = {}
    for argument, column in zip(arguments, columns, strict=True):
        if column in named_in:
            raise InputError(
                f"column {labels[column]!r} is named twice, in {named_in[column]} and in {argument}"
            )
        named_in[column] = argument
    return columns


def _as_dataset(rows: Rows, names: list[str], k: int, in_window: np.ndarray) -> Dataset:
    """Gather the kept rows of y, of the `k` regressors and of the fixed regressors."""
    kept = rows.kept
    values = rows.values[:, kept]
    regressors = slice(1, 1 + k)
    fixed = slice(1 + k, None)

    dates = rows.timeline.labels[kept]
    periods = rows.timeline.periods[kept]
    # Results line up with the user's frame where it has dates for an index.
    index = rows.frame.index[kept] if is_date_index(rows.frame.index) else dates

    return Dataset(
        y_name=names[0],
        y=values[0],
        x_names=tuple(names[regressors]),
        x=values[regressors],
        fixed_names=tuple(names[fixed]),
        fixed=values[fixed],
        dates=dates,
        index=index,
        periods=np.rint(periods - periods.min()).astype(np.int64),
        wanted=in_window[kept],
        units=rows.units[kept],
        unit_names=rows.unit_names,
        seasons=rows.timeline.seasons,
        notes=tuple(rows.notes),
    )


def future_values(future: pd.DataFrame, names: tuple[str, ...], last: object) -> FutureValues:
    """Return the named columns for the periods that follow the one labelled `last`."""
    frame = as_frame(future, [])
    columns = [find_name(name, list(frame.columns), "future") for name in names]
    if not columns:
        return FutureValues(np.empty((0, len(frame))), frame.index)

    rows = Rows.from_frame(frame, columns, time=None, unit_column=None)
    put_in_order(rows)
    check_sample(rows)
    _check_follows_sample(rows, last)
    return FutureValues(rows.values[:, rows.kept], frame.index[rows.kept])


def _check_follows_sample(future: Rows, last: object) -> None:
    """Check that the future starts one step after `last`, where its dates show the step."""
    dates = future.timeline.labels[future.kept]
    first = dates[0]
    are_dated = isinstance(first, pd.Period) and isinstance(last, pd.Period | pd.Timestamp)
    if not are_dated or len(future.frame) < 2:
        return

    step = dates[1].ordinal - first.ordinal
    sample_end = pd.Period(last, first.freq)
    if first.ordinal - sample_end.ordinal != step:
        raise InputError(
            f"future starts at {first}, and must start one period after the sample's end, "
            f"{sample_end}"
        )
