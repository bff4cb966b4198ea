"""Find the rows between the `start` and the `end` that a user gave."""

from __future__ import annotations

import math
from typing import Literal, NamedTuple

import numpy as np
import pandas as pd

from rsurf._core.errors import InputError
from rsurf._data.cells import parse_number

from .notation import Moment, parse_date
from .stamps import stamps_from_moments
from .timeline import Timeline, is_date_index

_Side = Literal["start", "end"]


class _CommonScale(NamedTuple):
    """The rows and one edge of the window, in units that can be compared."""

    rows: np.ndarray
    edge: float | np.datetime64


def rows_between(timeline: Timeline, start: object, end: object) -> np.ndarray:
    """Mark the rows from `start` to `end`, both included. None leaves a side open."""
    inside = np.ones(len(timeline.periods), dtype=bool)
    if start is not None:
        scale = _place_edge(timeline, start, "start")
        inside &= scale.rows >= scale.edge
    if end is not None:
        scale = _place_edge(timeline, end, "end")
        inside &= scale.rows <= scale.edge
    return inside


def _place_edge(timeline: Timeline, edge: object, side: _Side) -> _CommonScale:
    labels = timeline.labels
    are_rising_numbers = pd.api.types.is_numeric_dtype(labels) and labels.is_monotonic_increasing

    if is_date_index(labels):
        scale = _among_dates(timeline, edge, side)
    elif timeline.source or are_rising_numbers:
        scale = _among_numbers(labels, edge)
    else:
        scale = _among_other_labels(timeline, edge)

    if scale is None:
        raise InputError(
            f"{side} must be written like the rows' labels, such as {str(labels[0])!r}, "
            f"not {edge!r}"
        )
    return scale


def _among_dates(timeline: Timeline, edge: object, side: _Side) -> _CommonScale | None:
    """Take the edge as a row's label if it is one, and otherwise as any unambiguous date."""
    labels = timeline.labels
    labelled = _rows_labelled(labels, edge)
    if labelled.size:
        return _CommonScale(timeline.periods, timeline.periods[labelled[0]])

    moments = set(parse_date(edge).values())
    if len(moments) != 1:
        return None
    moment = moments.pop()
    stamp = _first_second(moment) if side == "start" else _last_second(moment)

    if isinstance(labels, pd.PeriodIndex):
        return _CommonScale(labels.asi8, pd.Period(stamp.item(), labels.freq).ordinal)
    return _CommonScale(labels.to_numpy("datetime64[s]"), stamp)


def _among_numbers(labels: pd.Index, edge: object) -> _CommonScale | None:
    value = parse_number(edge)
    if value is None or math.isnan(value):
        return None
    return _CommonScale(labels.to_numpy(float, na_value=np.nan), value)


def _among_other_labels(timeline: Timeline, edge: object) -> _CommonScale | None:
    labelled = _rows_labelled(timeline.labels, edge)
    if labelled.size != 1:
        return None
    return _CommonScale(timeline.periods, timeline.periods[labelled[0]])


def _rows_labelled(labels: pd.Index, label: object) -> np.ndarray:
    return np.flatnonzero(labels.astype(str) == str(label))


def _first_second(moment: Moment) -> np.datetime64:
    return stamps_from_moments([moment])[0]


def _last_second(moment: Moment) -> np.datetime64:
    """Return the end of a year, quarter, month or day. A time of day is its own end."""
    first_second = _first_second(moment)
    if moment.seconds:
        return first_second

    if moment.span_months:
        following = first_second.astype("datetime64[M]") + np.timedelta64(moment.span_months, "M")
    else:
        following = first_second + np.timedelta64(1, "D")
    return following.astype("datetime64[s]") - np.timedelta64(1, "s")
