"""Read a whole column as timestamps: once for each way to read it."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from .moment import Convention, Moment
from .notation import parse_date

SECONDS_PER_DAY = 86_400
EPOCH_YEAR = 1970  # from which numpy counts

_CENTURY_PIVOT = 50  # Years without a century end between 1950 and 2049.
_SPREADSHEET_EPOCH = np.datetime64("1899-12-30", "s")
_MAX_SPREADSHEET_DAY = 80_000  # in the year 2119
_MIN_DAYS = 3
_MIN_YEAR = 1000
_MAX_YEAR = 3000
_MIN_DATE_CODE = 10_000  # A smaller whole number is a year, and needs no reading.
_MAX_DATE_CODE = _MAX_YEAR * 10_000  # yyyymmdd
_MAX_NUMERIC_DATES = 100_000
_ROUNDING_SLACK = 0.25  # in months: 1974.08 falls just short of February


class Reading(NamedTuple):
    """One way to read a column."""

    stamps: np.ndarray  # datetime64[s] in local time; NaT where a cell is not read
    convention: Convention = "any"
    moments: Sequence[Moment | None] = ()  # empty where the stamps were worked out from numbers

    def utc_offsets(self) -> np.ndarray | None:
        """Return each cell's offset from universal time, if every date gives one."""
        offsets = [0 if moment is None else moment.utc_offset for moment in self.moments]
        if None in offsets or not any(self.moments):
            return None
        return np.array(offsets, dtype="timedelta64[s]")


def readings_of_text(cells: Sequence[object]) -> list[Reading]:
    """Read a column of text or dates once by each convention that any of its cells allows."""
    parsed_cells = [parse_date(cell) for cell in cells]

    conventions: list[Convention] = []
    for readings in parsed_cells:
        for convention in readings:
            if convention != "any" and convention not in conventions:
                conventions.append(convention)

    candidates = []
    for convention in conventions or ["any"]:
        moments = [readings.get(convention) or readings.get("any") for readings in parsed_cells]
        if _are_days_without_years(moments):
            moments = [None] * len(moments)
        candidates.append(Reading(stamps_from_moments(moments), convention, moments))
    return candidates


def _are_days_without_years(moments: Sequence[Moment | None]) -> bool:
    """Whether cells such as 15 Mar, which were read as March 2015, rather name days."""
    known = [moment for moment in moments if moment is not None]
    if len(known) < _MIN_DAYS or any(each.year > 31 or each.span_months != 1 for each in known):
        return False

    months = np.array([moment.month for moment in known])
    stays_in_month = np.mean(np.diff(months) == 0) > 0.5
    # Monthly data that were sorted by the month's name do that too, but they leave no gaps.
    elapsed = np.unique([12 * moment.year + moment.month for moment in known])
    return bool(stays_in_month and (np.diff(elapsed) > 1).any())


def readings_of_numbers(values: np.ndarray) -> list[Reading]:
    """Read a column of numbers in each way that they may stand for dates, if there is any."""
    known = values[~np.isnan(values)]
    if not 0 < len(known) <= _MAX_NUMERIC_DATES:
        return []

    if (known == np.round(known)).all():
        if known.min() >= _MIN_DATE_CODE and known.max() <= _MAX_DATE_CODE:
            return _from_date_codes(values)
    elif known.min() >= _MIN_YEAR and known.max() <= _MAX_YEAR:
        return _from_decimal_years(values)
    return []


def _from_date_codes(values: np.ndarray) -> list[Reading]:
    """Read whole numbers as digits run together, like 197403, and as a spreadsheet's days."""
    candidates = readings_of_text([f"{value:.0f}" for value in values])
    if np.nanmax(values) < _MAX_SPREADSHEET_DAY:
        elapsed = (values * SECONDS_PER_DAY).astype("timedelta64[s]")
        candidates.append(Reading(_SPREADSHEET_EPOCH + elapsed))
    return candidates


def _from_decimal_years(values: np.ndarray) -> list[Reading]:
    """Read the decimals as a quarter (1974.1), a month (1974.03) or a fraction (1974.25)."""
    known = values[~np.isnan(values)]
    candidates = []
    for digits in (1, 2):
        if np.allclose(known, known.round(digits), rtol=0, atol=1e-6):
            candidates += readings_of_text([f"{value:.{digits}f}" for value in values])

    months = np.floor((values - EPOCH_YEAR) * 12 + _ROUNDING_SLACK)
    return [*candidates, Reading(stamps_from_months(months))]


def stamps_from_months(months: np.ndarray) -> np.ndarray:
    """Return the start of each month, counted from the epoch, and NaT for NaN."""
    return months.astype("datetime64[M]").astype("datetime64[s]")


def stamps_from_moments(moments: Sequence[Moment | None]) -> np.ndarray:
    """Return the start of each moment, and NaT for None."""
    placeholder = Moment(EPOCH_YEAR)
    known = [moment or placeholder for moment in moments]
    starts = [(moment.year, moment.month, moment.day, moment.seconds) for moment in known]
    years, months, days, seconds = np.array(starts, dtype=np.int64).reshape(-1, 4).T

    month_starts = stamps_from_months((_with_centuries(years) - EPOCH_YEAR) * 12 + months - 1)
    into_month = ((days - 1) * SECONDS_PER_DAY + seconds).astype("timedelta64[s]")

    is_unread = [moment is None for moment in moments]
    return np.where(is_unread, np.datetime64("NaT", "s"), month_starts + into_month)


def _with_centuries(years: np.ndarray) -> np.ndarray:
    """Give two-digit years the centuries that make them one unbroken run."""
    is_short = years < 100
    if not is_short.any():
        return years

    # On a dial of 100 years, the run ends where the widest gap begins.
    short_years = np.unique(years[is_short])
    gaps = np.diff(short_years, append=short_years[0] + 100)
    last = short_years[gaps.argmax()]

    century = 2000 if last < _CENTURY_PIVOT else 1900
    years_before_last = (last - years) % 100
    return np.where(is_short, century + last - years_before_last, years)
