"""Find the column, or the index, that dates a frame's rows."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

from rsurf._data.cells import is_missing, parse_column
from rsurf._data.names import find_name, normalise_name

from .frequencies import MixedFrequenciesError
from .interpretation import interpret_dates
from .notation import is_date
from .stamps import EPOCH_YEAR, stamps_from_months
from .timeline import Timeline

_YEAR_NAMES = re.compile(r"years?|yr|jahr|ann[eé]e|a[nñ]o|anno")
_DATE_NAMES = re.compile(rf"{_YEAR_NAMES.pattern}|dates?|datum|fecha|quarter|qtr|month|yyyymm(dd)?")
# The empty name is among these, since R and pandas write their row numbers under it.
_COUNTER_NAMES = re.compile(r"t|time|period|obs|observation|index|week|day|")
# By the number of seasons in a year.
_SEASON_NAMES = {4: re.compile(r"quarter|qtr|q|period"), 12: re.compile(r"month|m|period")}

_MOSTLY = 0.6  # the share of a column that decides what it is
_SAMPLE_CELLS = 200
_MAX_DAY_OF_MONTH = 31

# Numbers under any name are taken for years only in this range, and in the first places.
_MIN_LIKELY_YEAR = 1500
_MAX_LIKELY_YEAR = 2200
_LEADING_PLACES = 2  # the index and the first unused column


class _Candidate(NamedTuple):
    column: pd.Series
    name: str


def find_timeline(frame: pd.DataFrame, time: object, used_columns: list[int]) -> Timeline:
    """Read the column that `time` names; with None, look for dates; with False, count the rows."""
    row_count = Timeline(np.arange(len(frame), dtype=float), frame.index)
    if time is False:
        return row_count
    if time is None:
        return min(_likely_timelines(frame, used_columns), key=_weakness, default=row_count)

    if time == frame.index.name and time not in frame.columns:
        column = frame.index.to_series()
        name = str(time)
    else:
        position = find_name(time, list(frame.columns), "time")
        column, name = _candidate_at(frame, position)
    return interpret_dates(column, name).timeline


def promises_dates(name: object) -> bool:
    """Whether a column's name says that it holds dates."""
    return _is_named(name, _DATE_NAMES)


def _is_named(name: object, pattern: re.Pattern[str]) -> bool:
    return pattern.fullmatch(normalise_name(name)) is not None


def _weakness(timeline: Timeline) -> tuple[bool, bool]:
    """Rank real dates before a row counter, and a column that repeats itself last."""
    repeats = len(np.unique(timeline.periods)) < _MOSTLY * len(timeline.periods)
    is_counter = _is_named(timeline.source, _COUNTER_NAMES)
    return repeats, is_counter


def _likely_timelines(frame: pd.DataFrame, used_columns: list[int]) -> list[Timeline]:
    """Read the index and each unused column, if a sample of it looks like dates."""
    timelines = []
    mixtures = []
    for place, (column, name) in enumerate(_candidates(frame, used_columns)):
        try:
            timeline = _timeline_if_likely(column, name, place)
        except MixedFrequenciesError as error:
            mixtures.append(error)
            continue
        if timeline is not None:
            timelines.append(timeline)

    # A column of mixed frequencies does no harm if another one dates the rows as finely.
    dated = [timeline for timeline in timelines if not _is_named(timeline.source, _COUNTER_NAMES)]
    for mixture in mixtures:
        if all(timeline.labels.nunique() < mixture.date_count for timeline in dated):
            raise mixture
    return timelines


def _timeline_if_likely(column: pd.Series, name: str, place: int) -> Timeline | None:
    # Durations date the rows as an index, but in a column they are data.
    if place == 0 and isinstance(column.index, pd.TimedeltaIndex):
        return interpret_dates(column, name).timeline

    stride = len(column) // _SAMPLE_CELLS + 1
    sample = [cell for cell in column.iloc[::stride] if not is_missing(cell)]
    parsed = parse_column(sample)

    if parsed.is_mostly_text:
        if _text_looks_like_dates(sample):
            return interpret_dates(column, name).timeline
    elif _numbers_look_like_dates(parsed.values, name, is_leading=place < _LEADING_PLACES):
        timeline, irregularity = interpret_dates(column, name)
        if irregularity <= 1 - _MOSTLY:
            return timeline
    return None


def _text_looks_like_dates(cells: list[object]) -> bool:
    mostly_dates = sum(map(is_date, cells)) >= _MOSTLY * len(cells)
    varies = len(set(map(str, cells))) > 1
    return mostly_dates and varies


def _numbers_look_like_dates(values: np.ndarray, name: str, *, is_leading: bool) -> bool:
    values = values[~np.isnan(values)]
    if not len(values):
        return False
    if is_leading and _look_like_years(values):
        return True
    if promises_dates(name):
        # Small numbers count quarters, months or days within a year, and date nothing alone.
        return bool(values.max() > _MAX_DAY_OF_MONTH)
    return _is_named(name, _COUNTER_NAMES) and len(set(values)) >= _MOSTLY * len(values)


def _look_like_years(values: np.ndarray) -> bool:
    net_rises = np.sign(np.diff(values)).sum()
    is_ordered = abs(net_rises) >= _MOSTLY * len(values)
    in_range = values.min() >= _MIN_LIKELY_YEAR and values.max() <= _MAX_LIKELY_YEAR
    return bool(is_ordered and in_range)


def _candidates(frame: pd.DataFrame, used_columns: list[int]) -> Iterator[_Candidate]:
    if frame.index.nlevels == 1:
        yield _Candidate(frame.index.to_series(), str(frame.index.name or "the index"))
    for position in range(frame.shape[1]):
        if position not in used_columns:
            yield _candidate_at(frame, position)


def _candidate_at(frame: pd.DataFrame, position: int) -> _Candidate:
    """Return a column, joined with the frame's quarters or months if it holds their years."""
    column = frame.iloc[:, position]
    name = str(frame.columns[position])
    if not _is_named(name, _YEAR_NAMES):
        return _Candidate(column, name)

    years = parse_column(column).values
    years_repeat = pd.Series(years).nunique() <= _MOSTLY * len(years)
    months_into_year = _months_into_year(frame) if years_repeat else None
    if months_into_year is None:
        return _Candidate(column, name)

    stamps = stamps_from_months((years - EPOCH_YEAR) * 12 + months_into_year)
    return _Candidate(pd.Series(stamps), name)


def _months_into_year(frame: pd.DataFrame) -> np.ndarray | None:
    """Read the first column of quarters or months, written like 3, Q3 or M03, if there is one."""
    for position, name in enumerate(frame.columns):
        for seasons, pattern in _SEASON_NAMES.items():
            if not _is_named(name, pattern):
                continue
            cells = frame.iloc[:, position].astype(str).str.strip().str.lstrip("QqMm")
            numbers = parse_column(cells).values
            if 1 < np.nanmax(numbers, initial=0) <= seasons:
                return (numbers - 1) * (12 // seasons)
    return None
