"""Choose, of all the ways to read a column of dates, the one that spaces them most evenly."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
import pandas as pd

from rsurf._core.periods import period_starts
from rsurf._data.cells import parse_column

from .frequencies import example_of_each_kind, mixed_frequencies
from .notation import is_date
from .stamps import Reading, readings_of_numbers, readings_of_text
from .timeline import (
    Notation,
    Timeline,
    timeline_of_counter,
    timeline_of_stamps,
    timeline_of_ticks,
)

_HOUR = np.timedelta64(3600, "s")
_MOSTLY = 0.6  # the share of its cells that must be dates, for a column to be one of dates


class Interpretation(NamedTuple):
    timeline: Timeline
    irregularity: float  # of the distinct dates, so that a panel's repeats do not count


def interpret_dates(column: pd.Series, source: str) -> Interpretation:
    """Return the most regular timeline of a column whose name is `source`.

    Raises MixedFrequenciesError where the column dates periods of different lengths.
    """
    codes, distinct = pd.factorize(column)
    if distinct.empty:
        undated = Timeline(np.full(len(column), np.nan), pd.Index(column), source)
        return Interpretation(undated, irregularity=1.0)

    best = min(_timelines(distinct, source), key=Timeline.irregularity)

    # A missing cell has the code -1.
    timeline = best._replace(
        periods=np.where(codes < 0, np.nan, best.periods[codes]),
        labels=best.labels[codes],
        notation=None if best.notation is None else best.notation._replace(codes=codes),
        instants=None if best.instants is None else best.instants[codes],
    )
    return Interpretation(timeline, best.irregularity())


def _timelines(distinct: pd.Index, source: str) -> list[Timeline]:
    if isinstance(distinct, pd.PeriodIndex):
        return _timelines_of_periods(distinct, source)
    if isinstance(distinct, pd.TimedeltaIndex):
        return [timeline_of_ticks(distinct, source)]
    if isinstance(distinct, pd.DatetimeIndex):
        return _timelines_of_datetimes(distinct, source)
    return _timelines_of_cells(distinct, source)


def _timelines_of_periods(periods: pd.PeriodIndex, source: str) -> list[Timeline]:
    """Try the calendar, which knows seasons and weekends, and then the periods' own count."""
    by_calendar = timeline_of_stamps(period_starts(periods), source)
    # The column keeps its labels, which may follow a financial year.
    return [by_calendar._replace(labels=periods), timeline_of_ticks(periods, source)]


def _timelines_of_datetimes(dates: pd.DatetimeIndex, source: str) -> list[Timeline]:
    local = dates.tz_localize(None).to_numpy("datetime64[s]")
    universal = None if dates.tz is None else dates.tz_convert(None).to_numpy("datetime64[s]")
    return _timelines_of_clocks(local, universal, source)


def _timelines_of_clocks(
    local: np.ndarray, universal: np.ndarray | None, source: str
) -> list[Timeline]:
    """Try local time, in which days are regular, and universal time, in which hours are."""
    by_local = timeline_of_stamps(local, source)
    known = local[~np.isnat(local)]
    times_of_day = np.unique(known - known.astype("datetime64[D]"))
    if len(times_of_day) <= 1:
        return [by_local]

    # London's midnights, written in universal time, fall on the day before all summer.
    if np.array_equal(times_of_day, [0 * _HOUR, 23 * _HOUR]):
        return [
            by_local,
            timeline_of_stamps(local + _HOUR, source)._replace(labels=by_local.labels),
        ]
    if universal is None:
        return [by_local]

    by_universal = timeline_of_stamps(universal, source)._replace(labels=by_local.labels)
    return [timeline._replace(instants=universal) for timeline in (by_local, by_universal)]


def _timelines_of_cells(distinct: pd.Index, source: str) -> list[Timeline]:
    cells = distinct.tolist()
    parsed = parse_column(cells)

    readings = []
    # Among plain years, one such as 2019p is the only text.
    if parsed.is_mostly_text or any(map(is_date, distinct[parsed.is_text])):
        readings += _of_one_frequency(readings_of_text(cells), cells, source)
    if not parsed.is_mostly_text:
        readings += readings_of_numbers(parsed.values)

    timelines = []
    for reading in readings:
        offsets = reading.utc_offsets()
        universal = None if offsets is None else reading.stamps - offsets
        notation = Notation(reading.convention, distinct, np.arange(len(distinct)))
        for timeline in _timelines_of_clocks(reading.stamps, universal, source):
            timelines.append(timeline._replace(notation=notation))

    if not parsed.is_mostly_text:
        timelines.append(timeline_of_counter(parsed.values, source))
    return timelines


def _of_one_frequency(readings: list[Reading], cells: list[object], source: str) -> list[Reading]:
    """Drop the readings that mix frequencies, and refuse a column whose fullest ones all do."""
    unmixed = [reading for reading in readings if len(example_of_each_kind(reading)) <= 1]
    fullest = max(readings, key=_count_read)

    is_dates = _count_read(fullest) >= _MOSTLY * len(cells)
    if is_dates and _count_read(fullest) > max(map(_count_read, unmixed), default=0):
        raise mixed_frequencies(fullest, cells, source)
    return unmixed or readings


def _count_read(reading: Reading) -> int:
    return int(np.count_nonzero(~np.isnat(reading.stamps)))
