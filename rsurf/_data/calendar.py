"""Find a table's dates and number its rows by period, so that order, gaps and repeats show."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from rsurf._core.errors import InputError

from .dates import number_readings, readings_of, text_readings, to_stamps
from .names import find_name, normalise_name
from .numbers import is_missing, read_column

_YEAR_NAMES = re.compile(r"years?|yr|jahr|ann[eé]e|a[nñ]o|anno")
_DATE_NAMES = re.compile(rf"{_YEAR_NAMES.pattern}|dates?|datum|fecha|quarter|qtr|month|yyyymm(dd)?")
_COUNTER_NAMES = re.compile(r"t|time|period|obs|observation|index|week|day|")
_SEASON_NAMES = {4: re.compile(r"quarter|qtr|q|period"), 12: re.compile(r"month|m|period")}
_FREQUENCIES = {1: "M", 3: "Q", 12: "Y"}
_MOSTLY = 0.6


class Calendar(NamedTuple):
    """`periods` rises by one from each date to the next, and is NaN where a row has no date."""

    periods: np.ndarray
    labels: pd.Index
    name: str = ""  # empty when rows are only counted
    seasons: int | None = None
    months: int = 0  # the length of a period, where it is whole months

    def between(self, start: Any, end: Any) -> np.ndarray:
        """Mark the rows from `start` to `end`, both included."""
        keep = np.ones(len(self.periods), dtype=bool)
        for argument, bound, compare in (
            ("start", start, np.greater_equal),
            ("end", end, np.less_equal),
        ):
            if bound is not None:
                keep &= compare(*self._comparable(argument, bound))
        return keep

    def _comparable(self, argument: str, bound: Any) -> tuple[Any, Any]:
        labels = self.labels
        if isinstance(labels, pd.PeriodIndex | pd.DatetimeIndex):
            if (named := np.flatnonzero(labels.astype(str) == str(bound))).size:
                return self.periods, self.periods[named[0]]
            readings = readings_of(bound)
            if len(set(readings.values())) == 1:
                moment = next(iter(readings.values()))
                stamp = to_stamps([moment])[0]
                if argument == "end" and not moment.seconds:
                    after = (
                        stamp.astype("datetime64[M]") + moment.months
                        if moment.months
                        else stamp + 86_400
                    )
                    stamp = after.astype("datetime64[s]") - 1
                if isinstance(labels, pd.PeriodIndex):
                    return labels.asi8, pd.Period(stamp.item(), labels.freq).ordinal
                return labels.to_numpy("datetime64[s]"), stamp
        elif self.name or (
            pd.api.types.is_numeric_dtype(labels) and labels.is_monotonic_increasing
        ):
            if not np.isnan(value := read_column([bound], ".")[0][0]):
                return labels.to_numpy(float, na_value=np.nan), value
        elif (named := np.flatnonzero(labels.astype(str) == str(bound))).size == 1:
            return self.periods, self.periods[named[0]]
        raise InputError(
            f"{argument} must be written like the rows' labels, such as {str(labels[0])!r}, not "
            f"{bound!r}"
        )


def _usual_step(values: np.ndarray) -> float:
    steps, counts = np.unique(
        np.diff(np.unique(values[~np.isnan(values)])).round(9), return_counts=True
    )
    return float(steps[counts.argmax()]) if len(steps) else 1.0


def _counted(values: np.ndarray) -> np.ndarray:
    periods: np.ndarray = (
        (values - np.nanmin(values, initial=np.inf)) / _usual_step(values)
    ).round(4)
    return periods


def _from_stamps(stamps: np.ndarray, name: str) -> Calendar:
    def counted_in(unit: str) -> np.ndarray:
        return np.where(
            np.isnat(stamps), np.nan, stamps.astype(f"datetime64[{unit}]").astype(np.int64)
        )

    days, months, known = counted_in("D"), counted_in("M"), ~np.isnat(stamps)
    spacing = np.diff(np.unique(counted_in("s")[known])) / 86_400
    typical, labels = np.median(spacing) if len(spacing) else 1.0, pd.DatetimeIndex(stamps)
    if typical >= 28 and not (spacing == 28).all():
        step = int(_usual_step(months))
        unit = step if step in _FREQUENCIES else 1
        ordinals = np.where(
            known, np.nan_to_num(months // unit).astype(np.int64), np.iinfo(np.int64).min
        )
        labels = pd.PeriodIndex(
            pd.arrays.PeriodArray(ordinals, dtype=pd.PeriodDtype(_FREQUENCIES[unit]))
        )
        seasons = 12 // step if step < 12 and 12 % step == 0 else None
        return Calendar(_counted(months // unit), labels, name, seasons, step)
    if typical < 0.9:
        return Calendar(_counted(counted_in("s")), labels, name)
    weekday = (days + 3) % 7
    if _usual_step(days) == 1 and not (weekday >= 5).any():
        return Calendar(_counted(days - 2 * ((days + 3) // 7)), labels, name, 5)
    return Calendar(_counted(days), labels, name, 7 if _usual_step(days) == 1 else None)


def _irregularity(calendar: Calendar) -> float:
    """The share of distinct labels that are unreadable, or that do not follow their predecessor."""
    known = calendar.periods[~np.isnan(calendar.periods)]
    return float(
        (len(calendar.periods) - len(known) + (np.diff(np.sort(known)) != 1).sum())
        / len(calendar.periods)
    )


def _read(column: pd.Series, name: str) -> tuple[Calendar, float]:
    """Return the most regular reading of `column`, and how irregular it is."""
    if isinstance(column.dtype, pd.PeriodDtype):  # Its own labels may follow a financial year.
        calendar, irregularity = _read(column.dt.start_time, name)
        return calendar._replace(labels=pd.PeriodIndex(column)), irregularity
    codes, distinct = pd.factorize(column)
    if isinstance(distinct, pd.DatetimeIndex):
        readings = [_from_stamps(distinct.tz_localize(None).to_numpy("datetime64[s]"), name)]
        if distinct.tz is not None:  # Hours are regular in universal time, and days in local time.
            universal = _from_stamps(distinct.tz_convert(None).to_numpy("datetime64[s]"), name)
            readings.append(universal._replace(labels=readings[0].labels))
    else:
        cells = distinct.tolist()
        values, is_text = read_column(cells, ".")
        if is_text.sum() > len(cells) / 2:
            readings = [_from_stamps(stamps, name) for stamps in text_readings(cells)]
        else:
            whole = not np.isnan(values).any() and (values == values.round()).all()
            plain = Calendar(
                _counted(values), pd.Index(values.astype(np.int64) if whole else values), name
            )
            readings = [*(_from_stamps(stamps, name) for stamps in number_readings(values)), plain]
    if not len(distinct):
        return Calendar(np.full(len(column), np.nan), pd.Index(column), name), 1.0
    best = min(readings, key=_irregularity)
    return best._replace(
        periods=np.where(codes < 0, np.nan, best.periods[codes]), labels=best.labels[codes]
    ), _irregularity(best)


def _year_and_season(frame: pd.DataFrame, year: int) -> pd.Series | None:
    """Join a column of years with one of quarters or months, where the years repeat."""
    years = read_column(frame.iloc[:, year], ".")[0]
    if pd.Series(years).nunique() > _MOSTLY * len(years):
        return None
    for at, name in enumerate(frame.columns):
        for seasons, pattern in _SEASON_NAMES.items():
            if pattern.fullmatch(normalise_name(name)):
                within = read_column(
                    frame.iloc[:, at].astype(str).str.strip().str.lstrip("QqMm"), "."
                )[0]
                if 1 < np.nanmax(within, initial=0) <= seasons:
                    months = (years - 1970) * 12 + (within - 1) * (12 // seasons)
                    return pd.Series(months.astype("datetime64[M]").astype("datetime64[s]"))
    return None


def _column(frame: pd.DataFrame, at: int) -> tuple[pd.Series, str]:
    name = str(frame.columns[at])
    joined = _year_and_season(frame, at) if _YEAR_NAMES.fullmatch(normalise_name(name)) else None
    return (frame.iloc[:, at] if joined is None else joined), name


def _candidates(frame: pd.DataFrame, used: list[int]) -> Iterator[Calendar]:
    """Readings of the index and of the unused columns that look like dates."""
    columns = [_column(frame, at) for at in range(frame.shape[1]) if at not in used]
    if frame.index.nlevels == 1:
        columns.insert(0, (frame.index.to_series(), str(frame.index.name or "the index")))
    for place, (column, name) in enumerate(columns):
        sample = [cell for cell in column.iloc[:: len(column) // 200 + 1] if not is_missing(cell)]
        values, is_text = read_column(sample, ".")
        if is_text.sum() > len(sample) / 2:
            if (
                sum(bool(readings_of(cell)) for cell in sample) >= _MOSTLY * len(sample)
                and len(set(map(str, sample))) > 1
            ):
                yield _read(column, name)[0]
        elif len(values := values[~np.isnan(values)]):
            ordered = abs(np.sign(np.diff(values)).sum()) >= _MOSTLY * len(values)
            years = place < 2 and ordered and values.min() >= 1500 and values.max() <= 2200
            named = bool(_DATE_NAMES.fullmatch(normalise_name(name))) and values.max() > 31
            counter = _COUNTER_NAMES.fullmatch(normalise_name(name)) and len(
                set(values)
            ) >= _MOSTLY * len(values)
            if years or named or counter:
                calendar, irregularity = _read(column, name)
                if irregularity <= 1 - _MOSTLY:
                    yield calendar


def find_calendar(frame: pd.DataFrame, time: Any, used: list[int]) -> Calendar:
    """Read the column that `time` names; with None, look for dates; with False, count the rows."""
    counted = Calendar(np.arange(len(frame), dtype=float), frame.index)
    if time is False:
        return counted
    if time is not None:
        if time == frame.index.name and time not in frame.columns:
            return _read(frame.index.to_series(), str(time))[0]
        return _read(*_column(frame, find_name(time, list(frame.columns), "time")))[0]
    # Real dates say more than a row counter does, and a column that repeats says least.
    return min(_candidates(frame, used), key=_preference, default=counted)


def unread_dates(frame: pd.DataFrame) -> list[str]:
    """The columns whose names promise dates."""
    return [str(name) for name in frame.columns if _DATE_NAMES.fullmatch(normalise_name(name))]


def _preference(calendar: Calendar) -> tuple[bool, bool]:
    repeats = len(np.unique(calendar.periods)) < _MOSTLY * len(calendar.periods)
    return repeats, bool(_COUNTER_NAMES.fullmatch(normalise_name(calendar.name)))
