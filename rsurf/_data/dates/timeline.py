"""Number a frame's rows by period, at the frequency that their dates show."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
import pandas as pd

from rsurf._core.periods import ticks_of

from .moment import MIN_MONTH_DAYS, Convention
from .stamps import SECONDS_PER_DAY

_FREQUENCIES = {1: "M", 3: "Q", 12: "Y"}  # pandas' codes, by the months in a period
_MIN_DAILY_SPACING = 0.9  # in days, so that a change of the clocks does not matter
_EPOCH_WEEKDAY = 3  # 1 January 1970 was a Thursday, and Monday is 0.
_WORKING_DAYS = 5
_STATA_WEEKS = 52  # in every year, the last taking the days left over

# Steps and periods are rounded to these decimals, so that floats can be compared.
_STEP_DECIMALS = 9
_PERIOD_DECIMALS = 4


class Notation(NamedTuple):
    """How a column writes its dates, so that `start` and `end` can be read the same way."""

    convention: Convention
    cells: pd.Index  # each distinct cell
    codes: np.ndarray  # each row's position among `cells`


class Timeline(NamedTuple):
    """When each row of a frame was observed."""

    periods: np.ndarray  # rises by one from each date to the next; NaN where a row has no date
    labels: pd.Index  # how reports name the rows
    source: str = ""  # the name of the column of dates; empty when rows are only counted
    seasons: int | None = None  # the periods in a year or a week, where the dates show them
    notation: Notation | None = None
    instants: np.ndarray | None = None  # universal time, where labels are local times of day
    notes: tuple[str, ...] = ()  # what was assumed in reading the dates
    is_unnamed_index: bool = False  # whether the dates are those of an index that has no name

    def irregularity(self) -> float:
        """Return the share of rows that have no date, or do not follow the date before."""
        is_undated = np.isnan(self.periods)
        steps = np.diff(np.sort(self.periods[~is_undated]))
        irregular_count = np.count_nonzero(is_undated) + np.count_nonzero(steps != 1)
        return float(irregular_count / len(self.periods))


def is_date_index(index: pd.Index) -> bool:
    return isinstance(index, pd.DatetimeIndex | pd.PeriodIndex | pd.TimedeltaIndex)


def timeline_of_counter(values: np.ndarray, source: str) -> Timeline:
    """Take numbers, such as years, as they stand."""
    are_whole = (values == values.round()).all()
    labels = pd.Index(values.astype(np.int64) if are_whole else values)
    return Timeline(_count_steps(values), labels, source)


def timeline_of_ticks(labels: pd.PeriodIndex | pd.TimedeltaIndex, source: str) -> Timeline:
    """Count in the labels' own units, which may be too many for floats, as nanoseconds are."""
    ticks = ticks_of(labels)
    is_known = ~labels.isna()
    elapsed = np.where(is_known, ticks - ticks[is_known].min(), np.nan)
    return Timeline(_count_steps(elapsed), labels, source)


def timeline_of_stamps(stamps: np.ndarray, source: str) -> Timeline:
    """Count timestamps in months, days or seconds, as their usual spacing suggests."""
    seconds = _since_epoch(stamps, "s")
    spacings = _distinct_steps(seconds) / SECONDS_PER_DAY
    usual_spacing = np.median(spacings) if len(spacings) else 1.0

    is_four_weekly = (spacings == MIN_MONTH_DAYS).all()
    if usual_spacing >= MIN_MONTH_DAYS and not is_four_weekly:
        return _in_months(stamps, source)
    if usual_spacing >= _MIN_DAILY_SPACING:
        return _in_days(stamps, source)
    return Timeline(_count_steps(seconds), pd.DatetimeIndex(stamps), source)


def _in_months(stamps: np.ndarray, source: str) -> Timeline:
    months = _since_epoch(stamps, "M")
    step = int(_usual_step(months))
    seasons = 12 // step if step < 12 and 12 % step == 0 else None

    # A step that pandas has no period for, such as half a year, is labelled by its month.
    label_months = step if step in _FREQUENCIES else 1
    ordinals = months // label_months
    labels = _period_index(ordinals, _FREQUENCIES[label_months])
    return Timeline(_count_steps(ordinals), labels, source, seasons)


def _period_index(ordinals: np.ndarray, frequency: str) -> pd.PeriodIndex:
    whole_ordinals = np.nan_to_num(ordinals).astype(np.int64)
    periods = pd.arrays.PeriodArray(whole_ordinals, dtype=pd.PeriodDtype(frequency))
    if np.isnan(ordinals).any():
        periods[np.isnan(ordinals)] = pd.NaT
    return pd.PeriodIndex(periods)


def _in_days(stamps: np.ndarray, source: str) -> Timeline:
    days = _since_epoch(stamps, "D")
    labels = pd.DatetimeIndex(stamps)
    step = _usual_step(days)
    if step == 7 and (stata_weeks := _stata_weeks(stamps)) is not None:
        return Timeline(_count_steps(stata_weeks), labels, source)
    if step != 1:
        return Timeline(_count_steps(days), labels, source)

    weeks, weekdays = np.divmod(days + _EPOCH_WEEKDAY, 7)
    has_weekends = (weekdays >= _WORKING_DAYS).any()
    if has_weekends:
        return Timeline(_count_steps(days), labels, source, seasons=7)

    working_days = weeks * _WORKING_DAYS + weekdays
    return Timeline(_count_steps(working_days), labels, source, seasons=_WORKING_DAYS)


def _stata_weeks(stamps: np.ndarray) -> np.ndarray | None:
    """Count weeks that start afresh on each 1 January, if all the dates begin such weeks."""
    day_of_year = _since_epoch(stamps, "D") - _since_epoch(stamps.astype("datetime64[Y]"), "D")
    weeks = day_of_year / 7
    known = weeks[~np.isnan(weeks)]
    if (known != known.round()).any() or (known >= _STATA_WEEKS).any():
        return None
    return _since_epoch(stamps, "Y") * _STATA_WEEKS + weeks


def _since_epoch(stamps: np.ndarray, unit: str) -> np.ndarray:
    """Count whole units of numpy's since 1970, with NaN for NaT."""
    counts = stamps.astype(f"datetime64[{unit}]").astype(np.int64)
    return np.where(np.isnat(stamps), np.nan, counts)


def _distinct_steps(values: np.ndarray) -> np.ndarray:
    """Return the steps between the distinct values, in rising order of the values."""
    return np.diff(np.unique(values[~np.isnan(values)]))


def _usual_step(values: np.ndarray) -> float:
    steps, counts = np.unique(_distinct_steps(values).round(_STEP_DECIMALS), return_counts=True)
    return float(steps[counts.argmax()]) if len(steps) else 1.0


def _count_steps(values: np.ndarray) -> np.ndarray:
    """Return how many usual steps each value lies above the lowest."""
    lowest = np.nanmin(values, initial=np.inf)
    return np.round((values - lowest) / _usual_step(values), _PERIOD_DECIMALS)
