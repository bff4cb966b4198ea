"""Read one cell as a date, in every way that its notation allows."""

from __future__ import annotations

import datetime as dt
import re
from typing import Literal, NamedTuple

import pandas as pd

from rsurf._data.cells import tidy

# What must be assumed to read a date one way. 03/04/1974 and 1974-03 can each be read in two.
Convention = Literal["any", "day first", "month first", "quarter", "month", "financial year"]

_MONTH_NAMES = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_WEEKDAY_NAMES = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")
_QUARTER_NUMBERS = {"1": 1, "2": 2, "3": 3, "4": 4, "i": 1, "ii": 2, "iii": 3, "iv": 4}
_MAX_NUMERIC_LENGTH = 20

# The patterns see text in lower case, with single spaces.
_CLOCK = re.compile(
    r"(?:t|,? )(?P<hour>\d\d?):(?P<minute>\d\d)"
    r"(?::(?P<second>\d\d)(?:\.\d+)?)?"
    r" ?(?P<half_day>[ap]m)?"
    r"(?: ?(?:z|utc|[+-]\d\d:?\d\d))?$"
)
_QUARTER_PATTERNS = (
    re.compile(r"(?P<year>\d{4}|\d\d)[-:/._ ]?[qt](?P<quarter>[1-4])"),  # 1974q1
    re.compile(r"(?P<year>\d{4})[-:/. ](?P<quarter>i{1,3}|iv)"),  # 1974:iv
    re.compile(r"[qt](?P<quarter>[1-4])[-/._ ]?'?(?P<year>\d{4}|\d\d)"),  # q1 1974
    re.compile(r"(?P<quarter>[1-4])q ?'?(?P<year>\d{4}|\d\d)"),  # 1q74
)
_MONTH_OR_HALF = re.compile(r"(?P<year>\d{4})[-:/._ ]?(?P<unit>[mhs])(?P<number>\d\d?)")  # 1974m3
_SEPARATOR = re.compile(r" ?[-/.:年月] ?| ")
_ORDINAL_SUFFIX = re.compile(r"(?<=\d)(st|nd|rd|th)\b")
_WORD_OR_NUMBER = re.compile(r"[^\W\d_]+|\d+")


class Moment(NamedTuple):
    """A date as it was written, by its start and its length."""

    year: int  # below 100 where it was written without its century
    month: int = 1
    day: int = 1
    seconds: int = 0  # since midnight
    span_months: int = 0  # 0 for a day or an instant


Readings = dict[Convention, Moment]


def is_date(cell: object) -> bool:
    return bool(parse_date(cell))


def parse_date(cell: object) -> Readings:
    """Return every valid way to read a cell as a date: none, if it is not one."""
    if cell is pd.NaT:
        return {}
    if isinstance(cell, dt.datetime):
        seconds = _seconds_since_midnight(cell.hour, cell.minute, cell.second)
        return {"any": Moment(cell.year, cell.month, cell.day, seconds)}
    if isinstance(cell, dt.date):
        return {"any": Moment(cell.year, cell.month, cell.day)}

    text = " ".join(tidy(str(cell)).lower().split())
    seconds = 0
    if clock := _CLOCK.search(text):
        text = text[: clock.start()]
        seconds = _read_clock(clock)

    readings = _from_numbers(text) or _from_period_code(text) or _from_month_name(text)
    return {
        convention: moment._replace(seconds=seconds)
        for convention, moment in readings.items()
        if _exists(moment)
    }


def _seconds_since_midnight(hour: int, minute: int, second: int) -> int:
    return 3600 * hour + 60 * minute + second


def _read_clock(clock: re.Match[str]) -> int:
    hour = int(clock["hour"])
    if clock["half_day"] == "am":
        hour = hour % 12
    elif clock["half_day"] == "pm":
        hour = hour % 12 + 12
    return _seconds_since_midnight(hour, int(clock["minute"]), int(clock["second"] or 0))


def _part_of_year(year: int, number: int, span_months: int) -> Moment:
    """Return a year's month, quarter or half, counted from 1."""
    first_month = (number - 1) * span_months + 1
    return Moment(year, first_month, span_months=span_months)


def _from_numbers(text: str) -> Readings:
    """Read digits and separators, as in 1974, 1974:1, 197403 or 31/03/1974."""
    parts = _SEPARATOR.split(text.rstrip(".日月"))
    if len(text) > _MAX_NUMERIC_LENGTH or not all(part.isdecimal() for part in parts):
        return {}

    if len(parts) == 1:
        parts = _split_compact(parts[0]) or parts
    if len(parts) == 1 and len(parts[0]) == 4:
        return {"any": Moment(int(parts[0]), span_months=12)}
    if len(parts) == 2:
        return _from_two_numbers(*parts)
    if len(parts) == 3:
        return _from_three_numbers(*parts)
    return {}


def _split_compact(text: str) -> list[str]:
    """Split 19741, 197403 or 19740331 into its parts. Other lengths have none."""
    if len(text) in (5, 6):
        return [text[:4], text[4:]]
    if len(text) == 8:
        return [text[:4], text[4:6], text[6:]]
    return []


def _from_two_numbers(first: str, second: str) -> Readings:
    """Read a year and, on either side of it, a quarter or a month."""
    year_first = len(first) == 4
    year_text = first if year_first else second
    number_text = second if year_first else first
    if len(year_text) != 4 or len(number_text) > 2:
        return {}

    year = int(year_text)
    number = int(number_text)
    readings: Readings = {
        "quarter": _part_of_year(year, number, span_months=3),
        "month": _part_of_year(year, number, span_months=1),
    }
    if year_first and number == (year + 1) % 100:  # 1974/75
        readings["financial year"] = Moment(year, span_months=12)
    return readings


def _from_three_numbers(first: str, second: str, third: str) -> Readings:
    if len(first) == 4:
        return {"any": Moment(year=int(first), month=int(second), day=int(third))}
    if len(third) in (2, 4):
        return {
            "day first": Moment(year=int(third), month=int(second), day=int(first)),
            "month first": Moment(year=int(third), month=int(first), day=int(second)),
        }
    return {}


def _from_period_code(text: str) -> Readings:
    """Read a year with a letter for its quarter, month or half, as in 1974q1 or 1974h2."""
    for pattern in _QUARTER_PATTERNS:
        if match := pattern.fullmatch(text):
            quarter = _QUARTER_NUMBERS[match["quarter"]]
            return {"any": _part_of_year(int(match["year"]), quarter, span_months=3)}

    if match := _MONTH_OR_HALF.fullmatch(text):
        span_months = 1 if match["unit"] == "m" else 6
        return {"any": _part_of_year(int(match["year"]), int(match["number"]), span_months)}
    return {}


def _from_month_name(text: str) -> Readings:
    """Read a date whose month is a word, as in mar-74 or sunday, 31st march 1974."""
    tokens = _WORD_OR_NUMBER.findall(_ORDINAL_SUFFIX.sub("", text))
    numbers = [token for token in tokens if token.isdecimal()]
    stems = [token[:3] for token in tokens if not token.isdecimal()]
    stems = [stem for stem in stems if stem not in _WEEKDAY_NAMES]
    if len(stems) != 1 or stems[0] not in _MONTH_NAMES or len(numbers) not in (1, 2):
        return {}

    month = _MONTH_NAMES.index(stems[0]) + 1
    if len(numbers) == 1:
        return {"any": Moment(int(numbers[0]), month, span_months=1)}

    if len(numbers[0]) == 4:
        year, day = numbers
    else:
        day, year = numbers
    return {"any": Moment(int(year), month, int(day))}


def _exists(moment: Moment) -> bool:
    # 2000 was a leap year, so a year without its century keeps its 29 February.
    year = moment.year if moment.year >= 100 else 2000 + moment.year
    try:
        dt.date(year, moment.month, moment.day)
    except (ValueError, OverflowError):
        return False
    return True
