"""Find the rows between the `start` and the `end` that a user gave, or at one date."""

from __future__ import annotations

import datetime as dt
import math
from typing import Literal, NamedTuple

import numpy as np
import pandas as pd

from rsurf._core.errors import InputError
from rsurf._core.periods import ticks_of
from rsurf._data.cells import parse_number
from rsurf._data.names import date_text

from .moment import Moment
from .notation import parse_date
from .stamps import EPOCH_YEAR, stamps_from_moments
from .timeline import Timeline, is_date_index

_Side = Literal["start", "end"]


class _CommonScale(NamedTuple):
    """The rows and one edge of the window, in units that can be compared."""

    rows: np.ndarray
    edge: float | np.datetime64 | np.timedelta64


class Calendar(NamedTuple):
    """Finds a date among the rows that a model kept, however the user writes it."""

    timeline: Timeline
    kept: np.ndarray

    def rows_at(self, date: object, argument: str) -> np.ndarray:
        """Mark the kept rows that lie within `date`, which may be as long as a year."""
        if date is None or isinstance(date, bool):
            raise InputError(f"{argument} must hold dates, not {date}")
        return rows_between(self.timeline, date, date, argument)[self.kept]

    def rows_from(self, date: object) -> np.ndarray:
        return rows_between(self.timeline, date, None)[self.kept]


def rows_between(
    timeline: Timeline, start: object, end: object, argument: str | None = None
) -> np.ndarray:
    """Mark the rows from `start` to `end`, both included. None leaves a side open.

    An error names the side, unless both came from one `argument`.
    """
    inside = np.ones(len(timeline.periods), dtype=bool)
    if start is not None:
        scale = _place_edge(timeline, start, "start", argument or "start")
        inside &= scale.rows >= scale.edge
    if end is not None:
        scale = _place_edge(timeline, end, "end", argument or "end")
        inside &= scale.rows <= scale.edge
    return inside


def _place_edge(timeline: Timeline, edge: object, side: _Side, argument: str) -> _CommonScale:
    labels = timeline.labels
    are_rising_numbers = pd.api.types.is_numeric_dtype(labels) and labels.is_monotonic_increasing

    if isinstance(labels, pd.TimedeltaIndex):
        scale = _among_durations(labels, edge)
    elif is_date_index(labels):
        scale = _among_dates(timeline, edge, side)
    elif timeline.source or are_rising_numbers:
        scale = _among_numbers(labels, edge)
    else:
        scale = _among_other_labels(timeline, edge)

    if scale is None:
        raise InputError(
            f"{argument} must be written like the rows' labels, such as {date_text(labels[0])!r}, "
            f"not {edge!r}"
        )
    return scale


def _among_dates(timeline: Timeline, edge: object, side: _Side) -> _CommonScale | None:
    """Take the edge as a row's date if it is one, and otherwise as any unambiguous date.

    Dates are compared rather than periods, which may have been renumbered to leave out holidays.
    """
    labels = timeline.labels
    moment = _read_edge(timeline, edge)
    if timeline.instants is not None and moment is not None and moment.utc_offset is not None:
        instant = _first_second(moment) - np.timedelta64(moment.utc_offset, "s")
        return _CommonScale(timeline.instants, instant)

    named = _rows_labelled(labels, edge)
    if not named.size:
        named = _rows_written(timeline, edge)

    if isinstance(labels, pd.PeriodIndex):
        ordinals = ticks_of(labels)
        if named.size:
            return _CommonScale(ordinals, ordinals[named[0]])
        return None if moment is None else _CommonScale(ordinals, _ordinal(labels, moment, side))

    stamps = labels.to_numpy("datetime64[s]")
    if named.size:
        stamp = stamps[named[0]]
    elif moment is not None:
        stamp = _edge_second(moment, side)
    else:
        return None

    if timeline.instants is None:
        return _CommonScale(stamps, stamp)
    return _among_instants(timeline.instants, stamps, stamp, side)


def _read_edge(timeline: Timeline, edge: object) -> Moment | None:
    """Read an edge by the rows' convention, or else in the only way that it can be read."""
    readings = parse_date(edge)
    if timeline.notation is not None and timeline.notation.convention in readings:
        return readings[timeline.notation.convention]

    # Among rows that are not Stata's weeks, a week is ISO's.
    readings.pop("52 weeks", None)
    moments = set(readings.values())
    return moments.pop() if len(moments) == 1 else None


def _rows_written(timeline: Timeline, edge: object) -> np.ndarray:
    """Find the rows whose cell is the edge. A bare year always means the whole of that year."""
    notation = timeline.notation
    is_bare_year = len(str(edge)) == 4 and str(edge).isdecimal()
    if notation is None or is_bare_year:
        return np.empty(0, dtype=int)

    if pd.api.types.is_numeric_dtype(notation.cells):
        cells = np.flatnonzero(notation.cells == parse_number(edge))
    else:
        cells = _rows_labelled(notation.cells, edge)
    return np.flatnonzero(np.isin(notation.codes, cells) & ~timeline.labels.isna())


def _ordinal(labels: pd.PeriodIndex, moment: Moment, side: _Side) -> int:
    """Return the period in which an edge falls, counted as `labels` count theirs."""
    stamp = _edge_second(moment, side)
    if not _follows_fiscal_year(labels, moment):
        return pd.Period(stamp.item(), labels.freq).ordinal

    # pandas names a fiscal year by the year in which it ends.
    months = int(stamp.astype("datetime64[M]").astype(np.int64))
    if moment.year_style == "split":
        months += 12
    return months // 3 if isinstance(labels.freq, pd.offsets.QuarterEnd) else months // 12


def _follows_fiscal_year(labels: pd.PeriodIndex, moment: Moment) -> bool:
    """Whether the rows' years do not end in December, and the edge counts in those years."""
    if moment.year_style == "calendar":
        return False
    if isinstance(labels.freq, pd.offsets.YearEnd):
        return labels.freq.month != 12 and moment.span_months == 12
    if isinstance(labels.freq, pd.offsets.QuarterEnd) and labels.freq.startingMonth != 12:
        is_fiscal_year = moment.span_months == 12 and moment.year_style != "plain"
        return is_fiscal_year or moment.span_months in (3, 6)
    return False


def _among_instants(
    instants: np.ndarray, local: np.ndarray, edge: np.datetime64, side: _Side
) -> _CommonScale:
    """Place a local time, so that the hour that a clock repeats leaves no hole in the window."""
    inside = instants[local >= edge if side == "start" else local <= edge]
    if not inside.size:
        return _CommonScale(local, edge)
    return _CommonScale(instants, inside.min() if side == "start" else inside.max())


def _among_durations(labels: pd.TimedeltaIndex, edge: object) -> _CommonScale | None:
    # pandas would take a bare number for nanoseconds.
    is_text = isinstance(edge, str) and parse_number(edge) is None
    if not is_text and not isinstance(edge, dt.timedelta | np.timedelta64):
        return None
    try:
        return _CommonScale(labels.to_numpy(), pd.Timedelta(edge).to_timedelta64())
    except ValueError:
        return None


def _among_numbers(labels: pd.Index, edge: object) -> _CommonScale | None:
    value = parse_number(edge)
    if value is None:
        value = _year_named(edge)
    if value is None or math.isnan(value):
        return None
    return _CommonScale(labels.to_numpy(float, na_value=np.nan), value)


def _year_named(edge: object) -> int | None:
    """Return the year that an edge such as FY2000 names, unless it may mean something else."""
    moments = list(parse_date(edge).values())
    if len(moments) != 1 or moments[0].span_months != 12:
        return None
    return EPOCH_YEAR + int(_first_second(moments[0]).astype("datetime64[Y]").astype(np.int64))


def _among_other_labels(timeline: Timeline, edge: object) -> _CommonScale | None:
    labelled = _rows_labelled(timeline.labels, edge)
    if labelled.size != 1:
        return None
    return _CommonScale(timeline.periods, timeline.periods[labelled[0]])


def _rows_labelled(labels: pd.Index, label: object) -> np.ndarray:
    return np.flatnonzero(labels.astype(str) == str(label))


def _edge_second(moment: Moment, side: _Side) -> np.datetime64:
    return _first_second(moment) if side == "start" else _last_second(moment)


def _first_second(moment: Moment) -> np.datetime64:
    return stamps_from_moments([moment])[0]


def _last_second(moment: Moment) -> np.datetime64:
    """Return the end of a year, quarter, month, week or day. A time of day is its own end."""
    first_second = _first_second(moment)
    if moment.seconds:
        return first_second

    if moment.span_months:
        following = first_second.astype("datetime64[M]") + np.timedelta64(moment.span_months, "M")
    else:
        following = first_second + np.timedelta64(7 if moment.is_week else 1, "D")
    return following.astype("datetime64[s]") - np.timedelta64(1, "s")
