"""Choose, of all the ways to read a column of dates, the one that spaces them most evenly."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
import pandas as pd

from rsurf._data.cells import parse_column

from .stamps import stamps_from_numbers, stamps_from_text
from .timeline import Timeline, timeline_of_counter, timeline_of_stamps


class Interpretation(NamedTuple):
    timeline: Timeline
    irregularity: float  # of the distinct dates, so that a panel's repeats do not count


def interpret_dates(column: pd.Series, source: str) -> Interpretation:
    """Return the most regular timeline of a column whose name is `source`."""
    if isinstance(column.dtype, pd.PeriodDtype):
        timeline, irregularity = interpret_dates(column.dt.start_time, source)
        # The column keeps its labels, which may follow a financial year.
        return Interpretation(timeline._replace(labels=pd.PeriodIndex(column)), irregularity)

    codes, distinct = pd.factorize(column)
    if distinct.empty:
        undated = Timeline(np.full(len(column), np.nan), pd.Index(column), source)
        return Interpretation(undated, irregularity=1.0)

    if isinstance(distinct, pd.DatetimeIndex):
        candidates = _timelines_of_datetimes(distinct, source)
    else:
        candidates = _timelines_of_cells(distinct.tolist(), source)
    best = min(candidates, key=Timeline.irregularity)

    # A missing cell has the code -1.
    periods = np.where(codes < 0, np.nan, best.periods[codes])
    timeline = best._replace(periods=periods, labels=best.labels[codes])
    return Interpretation(timeline, best.irregularity())


def _timelines_of_datetimes(dates: pd.DatetimeIndex, source: str) -> list[Timeline]:
    """Try local time, in which days are regular, and universal time, in which hours are."""
    local = timeline_of_stamps(dates.tz_localize(None).to_numpy("datetime64[s]"), source)
    if dates.tz is None:
        return [local]

    universal = timeline_of_stamps(dates.tz_convert(None).to_numpy("datetime64[s]"), source)
    return [local, universal._replace(labels=local.labels)]


def _timelines_of_cells(cells: list[object], source: str) -> list[Timeline]:
    parsed = parse_column(cells)
    if parsed.is_mostly_text:
        return [timeline_of_stamps(stamps, source) for stamps in stamps_from_text(cells)]

    dated = [timeline_of_stamps(stamps, source) for stamps in stamps_from_numbers(parsed.values)]
    return [*dated, timeline_of_counter(parsed.values, source)]
