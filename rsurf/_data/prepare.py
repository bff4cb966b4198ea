"""Check a DataFrame, and turn it into ordered series with no holes."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from rsurf._core.choices import MAX_SERIES_ROWS

from .checks import check_length, check_sample
from .dataset import Dataset
from .dates.timeline import is_date_index
from .dates.window import Calendar
from .formulas.parsing import mentioned_names
from .frames import as_frame
from .future import ending_of
from .labels import VALUE_NAMES
from .limits import MAX_ROWS
from .names import find_name, normalise_name
from .sample.order import close_gaps, put_in_order
from .sample.rows import Rows
from .sample.trimming import excuse_presample, trim_incomplete_ends, trim_to_window
from .sample.undated import check_order
from .sample.variables import find_variables, source_columns, with_variables
from .where import select_rows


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
    frame, time, table_notes = _tidy_table(data, [y, *x, *fixed], options)
    labels = list(frame.columns)
    variables = find_variables(labels, {"y": [y], "x": x, "fixed": fixed})
    unit_column = None if options.unit is None else find_name(options.unit, labels, "unit")

    sources = Rows.from_frame(frame, source_columns(variables), time=time, unit_column=unit_column)
    sources.notes += table_notes
    put_in_order(sources)
    check_order(sources, time)
    if options.allow_gaps:
        close_gaps(sources)

    rows = with_variables(sources, variables)
    in_window = trim_to_window(rows, options.start, options.end, presample)
    in_window &= ~excuse_presample(rows, first_fixed=1 + len(x))
    trim_incomplete_ends(rows)
    check_sample(rows)

    dataset = _as_dataset(rows, len(x), in_window)
    if rows.is_panel:
        return dataset
    return replace(dataset, ending=ending_of(sources, variables, rows.kept[-1], options.allow_gaps))


def _tidy_table(
    data: object, names: list[object], options: DataOptions
) -> tuple[pd.DataFrame, object, list[str]]:
    """Return the chosen rows with a column for each series, their `time` argument, and notes.

    A name that is nowhere is left for the caller to complain of.
    """
    time = options.time
    is_one_series = options.unit is None
    max_rows = MAX_SERIES_ROWS if is_one_series and not options.where else MAX_ROWS
    frame = as_frame(data, [*names, time, options.unit], max_rows, options.missing)
    frame = _index_levels_as_columns(frame, options.unit)
    frame, notes = select_rows(frame, options.where)

    mentioned = mentioned_names(names)
    if not _has_series_in_columns(frame, mentioned):
        from .layouts import Request, rearrange  # A tidy frame does without them.

        frame, time, layout_notes = rearrange(frame, Request(mentioned, time, options.unit))
        notes += layout_notes

    check_length(len(frame), MAX_SERIES_ROWS if is_one_series else MAX_ROWS)
    return frame, time, notes


def _has_series_in_columns(frame: pd.DataFrame, names: Sequence[object]) -> bool:
    """Whether a name is a column's. One that is just `value` may be a stacked table's too."""
    wanted = set(map(normalise_name, names))
    present = wanted & set(map(normalise_name, frame.columns))
    return present == wanted or not all(map(VALUE_NAMES.fullmatch, present))


def _index_levels_as_columns(frame: pd.DataFrame, unit: object) -> pd.DataFrame:
    """Move the named levels of an index into columns, if there are several or one is the unit."""
    levels = [name for name in frame.index.names if name is not None and name not in frame.columns]
    if levels and (frame.index.nlevels > 1 or unit in levels):
        return frame.reset_index(levels)
    return frame


def _as_dataset(rows: Rows, k: int, in_window: np.ndarray) -> Dataset:
    """Gather the kept rows of y, of the `k` regressors and of the fixed regressors."""
    kept = rows.kept
    names = rows.names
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
        calendar=Calendar(rows.timeline, kept),
        periods=np.rint(periods - periods.min()).astype(np.int64),
        wanted=in_window[kept],
        units=rows.units[kept],
        unit_names=rows.unit_names,
        seasons=rows.timeline.seasons,
        notes=tuple(rows.notes),
        dated_by=rows.timeline.source,
        is_dated_by_unnamed_index=rows.timeline.is_unnamed_index,
        inherited_steps=rows.inherited_steps,
    )
