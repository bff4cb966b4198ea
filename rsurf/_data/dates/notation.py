"""Read one cell as a date, in every way that its notation allows."""

from __future__ import annotations

import datetime as dt
import re

import pandas as pd

from .moment import LIKELY_YEARS, Moment, Readings, part_of_year
from .phrases import read_phrase
from .spelling import fold, without_marks
from .words import ENGLISH_MONTHS

_QUARTER_NUMBERS = {"1": 1, "2": 2, "3": 3, "4": 4, "i": 1, "ii": 2, "iii": 3, "iv": 4}
_MAX_NUMERIC_LENGTH = 20
_MAX_LENGTH = 80
_ZONE_HOURS = {
    **{"z": 0, "utc": 0, "gmt": 0, "bst": 1, "cet": 1, "cest": 2, "eet": 2, "eest": 3},
    **{"est": -5, "edt": -4, "cst": -6, "cdt": -5, "mst": -7, "mdt": -6, "pst": -8, "pdt": -7},
}

# The patterns see text in lower case, with single spaces.
_CLOCK = re.compile(
    r"(?:t|,? )(?P<hour>\d\d?):(?P<minute>\d\d)"
    r"(?::(?P<second>\d\d)(?:\.\d+)?)?"
    r" ?(?P<half_day>[ap]m)?"
    rf" ?(?P<zone>{'|'.join(_ZONE_HOURS)})?"
    r" ?(?:(?P<sign>[+-])(?P<offset_hours>\d\d?)(?::?(?P<offset_minutes>\d\d))?)?$"
)
_QUARTER_PATTERNS = (
    re.compile(r"(?P<year>\d{4}|\d\d)[-:/._ ]?[qt](?P<quarter>[1-4])"),  # 1974q1
    re.compile(r"(?P<year>\d{4})[-:/. ](?P<quarter>i{1,3}|iv)"),  # 1974:iv
    re.compile(r"(?:q|t(?!\d{3}$))(?P<quarter>[1-4])[-/._ ]?'?(?P<year>\d{4}|\d\d)"),  # q1 1974
    re.compile(r"(?P<quarter>[1-4])q ?'?(?P<year>\d{4}|\d\d)"),  # 1q74
)
_MONTH_OR_HALF = re.compile(r"(?P<year>\d{4})[-:/._ ]?(?P<unit>[mhs])(?P<number>\d\d?)")  # 1974m3
_SEPARATOR = re.compile(r" ?[-/.:] ?| ")
_DIGIT = re.compile(r"\d")
_ENGLISH_DAY_PATTERNS = (
    re.compile(r"(?P<day>\d\d?)[- ]?(?P<month>[a-z]+)[- ]?(?P<year>\d{4}|\d\d)"),  # 31-mar-74
    re.compile(r"(?P<month>[a-z]+) (?P<day>\d\d?),? (?P<year>\d{4})"),  # mar 31, 1974
)
_DAY_IN_CHARACTERS = re.compile(r"(\d{4}) ?[年년] ?(\d\d?) ?[月월] ?(\d\d?) ?[日일]?")
_ISO_WEEKDAY = re.compile(r"(?P<year>\d{4})-w(?P<week>\d\d)-(?P<day>[1-7])")
_RUN_OF_DAYS = re.compile(r"(\d{4}-\d\d-\d\d)(?: ?/ ?| - | to )(\d{4}-\d\d-\d\d)")
_BRACKETED_NUMBER = re.compile(r"(?P<year>\d{4}) ?\((?P<number>\d\d?)\)")  # 1974(1)


def is_date(cell: object) -> bool:
    return bool(parse_date(cell))


def parse_date(cell: object) -> Readings:
    """Return every valid way to read a cell as a date: none, if it is not one."""
    if cell is pd.NaT:
        return {}
    if isinstance(cell, dt.datetime):
        seconds = _seconds_since_midnight(cell.hour, cell.minute, cell.second)
        offset = cell.utcoffset()
        utc_offset = None if offset is None else int(offset.total_seconds())
        return {"any": Moment(cell.year, cell.month, cell.day, seconds, utc_offset=utc_offset)}
    if isinstance(cell, dt.date):
        return {"any": Moment(cell.year, cell.month, cell.day)}

    text = str(cell)
    if len(text) > _MAX_LENGTH or not _DIGIT.search(text):
        return {}

    # A column of years that has a marked one among them holds the others as floats.
    text = fold(text.removesuffix(".0") if isinstance(cell, float) else text)
    readings = _from_text(text)
    return {convention: moment for convention, moment in readings.items() if _exists(moment)}


def _from_text(text: str) -> Readings:
    if clock := _CLOCK.search(text):
        seconds = _read_clock(clock)
        utc_offset = _read_offset(clock)
        return {
            convention: moment._replace(seconds=seconds, utc_offset=utc_offset)
            for convention, moment in _from_text(text[: clock.start()]).items()
        }

    if readings := _from_numbers(text) or _from_english_day(text) or _from_period_code(text):
        return readings
    if match := _BRACKETED_NUMBER.fullmatch(text):
        as_footnote: Readings = {"footnote": Moment(int(match["year"]), span_months=12)}
        return _in_likely_years(as_footnote | _from_two_numbers(match["year"], match["number"]))

    unmarked = without_marks(text)
    if unmarked != text:
        return _in_likely_years(_from_text(unmarked))
    return _from_day_code(text) or read_phrase(text)


def _in_likely_years(readings: Readings) -> Readings:
    return {
        convention: moment
        for convention, moment in readings.items()
        if moment.year < 100 or moment.year in LIKELY_YEARS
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


def _read_offset(clock: re.Match[str]) -> int | None:
    """Return the seconds by which a clock is ahead of universal time, if it says."""
    if clock["sign"]:
        offset = 3600 * int(clock["offset_hours"]) + 60 * int(clock["offset_minutes"] or 0)
        return -offset if clock["sign"] == "-" else offset
    return 3600 * _ZONE_HOURS[clock["zone"]] if clock["zone"] else None


def _from_numbers(text: str) -> Readings:
    """Read digits and separators, as in 1974, 1974:1, 197403 or 31/03/1974."""
    parts = _SEPARATOR.split(text.rstrip("."))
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
    if year_first and len(second) == 4:  # 1974/1975
        is_split = int(second) == int(first) + 1
        return {"any": Moment(int(first), span_months=12, year_style="split")} if is_split else {}

    year_text = first if year_first else second
    number_text = second if year_first else first
    if len(year_text) != 4 or len(number_text) > 2:
        return {}

    year = int(year_text)
    number = int(number_text)
    readings: Readings = {
        "quarter": part_of_year(year, number, span_months=3),
        "month": part_of_year(year, number, span_months=1),
    }
    if year_first and number == (year + 1) % 100:  # 1974/75
        readings["financial year"] = Moment(year, span_months=12, year_style="split")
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


def _from_english_day(text: str) -> Readings:
    """Read the usual spellings of a day, sparing long columns the slower reading of phrases."""
    for pattern in _ENGLISH_DAY_PATTERNS:
        match = pattern.fullmatch(text)
        if match and match["month"] in ENGLISH_MONTHS:
            month = ENGLISH_MONTHS[match["month"]]
            return {"any": Moment(int(match["year"]), month, int(match["day"]))}
    return {}


def _from_period_code(text: str) -> Readings:
    """Read a year with a letter for its quarter, month or half, as in 1974q1 or 1974h2."""
    for pattern in _QUARTER_PATTERNS:
        if match := pattern.fullmatch(text):
            quarter = _QUARTER_NUMBERS[match["quarter"]]
            return {"any": part_of_year(int(match["year"]), quarter, span_months=3)}

    if match := _MONTH_OR_HALF.fullmatch(text):
        span_months = 1 if match["unit"] == "m" else 6
        return {"any": part_of_year(int(match["year"]), int(match["number"]), span_months)}
    return {}


def _from_day_code(text: str) -> Readings:
    """Read 1974年3月31日, 1974-w13-7, or a week as pandas writes it: 1974-03-25/1974-03-31."""
    if match := _DAY_IN_CHARACTERS.fullmatch(text):
        return _from_three_numbers(*match.groups())

    try:
        if match := _ISO_WEEKDAY.fullmatch(text):
            day = dt.date.fromisocalendar(int(match["year"]), int(match["week"]), int(match["day"]))
            return parse_date(day)
        if match := _RUN_OF_DAYS.fullmatch(text):
            first, last = map(dt.date.fromisoformat, match.groups())
            is_week = last - first == dt.timedelta(days=6)
            return {"any": Moment(first.year, first.month, first.day, is_week=is_week)}
    except ValueError:  # no such day
        return {}
    return {}


def _exists(moment: Moment) -> bool:
    # 2000 was a leap year, so a year without its century keeps its 29 February.
    year = moment.year if moment.year >= 100 else 2000 + moment.year
    try:
        dt.date(year, moment.month, moment.day)
    except (ValueError, OverflowError):
        return False
    return True
