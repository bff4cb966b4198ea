"""Dates as people write them. An ambiguous column has several readings; the calendar picks one."""

from __future__ import annotations

import datetime as dt
import re
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from .numbers import tidy

_MONTHS = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"]
_QUARTERS = {"1": 1, "2": 4, "3": 7, "4": 10, "i": 1, "ii": 4, "iii": 7, "iv": 10}
_CLOCK = re.compile(
    r"(?:t|,? )(\d\d?):(\d\d)(?::(\d\d)(?:\.\d+)?)? ?([ap]m)?(?: ?(?:z|utc|[+-]\d\d:?\d\d))?$"
)
_EITHER = ""  # the name of a reading that suits any column


class Moment(NamedTuple):
    """`months` is how long it lasts, and 0 for a day or an instant.

    A `year` below 100 has no century.
    """

    year: int
    month: int = 1
    day: int = 1
    seconds: int = 0
    months: int = 0


def _from_words(text: str) -> dict[str, Moment]:
    if found := re.fullmatch(r"(\d{4}|\d\d)[-:/._ ]?[qt]([1-4])", text) or re.fullmatch(
        r"(\d{4})[-:/. ](i{1,3}|iv)", text
    ):
        return {_EITHER: Moment(int(found[1]), _QUARTERS[found[2]], months=3)}
    if found := re.fullmatch(r"(?:[qt]([1-4])[-/._ ]?|([1-4])q ?)'?(\d{4}|\d\d)", text):
        return {_EITHER: Moment(int(found[3]), _QUARTERS[found[1] or found[2]], months=3)}
    if found := re.fullmatch(r"(\d{4})[-:/._ ]?(m|h|s)(\d\d?)", text):
        span = 1 if found[2] == "m" else 6
        return {_EITHER: Moment(int(found[1]), (int(found[3]) - 1) * span + 1, months=span)}
    tokens = re.findall(r"[^\W\d_]+|\d+", re.sub(r"(?<=\d)(st|nd|rd|th)\b", "", text))
    words, digits = [t for t in tokens if not t.isdecimal()], [t for t in tokens if t.isdecimal()]
    words = [
        word for word in words if word[:3] not in ("mon", "tue", "wed", "thu", "fri", "sat", "sun")
    ]
    if len(words) != 1 or words[0][:3] not in _MONTHS or not 1 <= len(digits) <= 2:
        return {}
    month = _MONTHS.index(words[0][:3]) + 1
    if len(digits) == 1:
        return {_EITHER: Moment(int(digits[0]), month, months=1)}
    day, year = digits[::-1] if len(digits[0]) == 4 else digits
    return {_EITHER: Moment(int(year), month, int(day))}


def _from_digits(text: str) -> dict[str, Moment]:
    parts = re.split(r" ?[-/.:年月] ?| ", text.rstrip(".日月"))
    if not all(part.isdecimal() for part in parts) or len(text) > 20:
        return {}
    if len(parts) == 1 and len(text) in (5, 6, 8):
        parts = [part for part in (text[:4], text[4:6], text[6:]) if part]
    values, year_first = list(map(int, parts)), len(parts[0]) == 4
    if len(parts) == 1 and year_first:
        return {_EITHER: Moment(values[0], months=12)}
    if len(parts) == 2 and sorted(map(len, parts)) in ([1, 4], [2, 4]):
        year, within = values if year_first else values[::-1]
        readings = {
            "quarter": Moment(year, 3 * within - 2, months=3),
            "month": Moment(year, within, months=1),
        }
        if year_first and within == (year + 1) % 100:  # a financial year, as in 1974/75
            readings["year"] = Moment(year, months=12)
        return readings
    if len(parts) == 3 and year_first:
        return {_EITHER: Moment(*values)}
    if len(parts) == 3 and len(parts[2]) in (2, 4):
        first, second, year = values
        return {
            "day first": Moment(year, second, first),
            "month first": Moment(year, first, second),
        }
    return {}


def readings_of(cell: Any) -> dict[str, Moment]:
    """Every valid way to read one cell as a date."""
    if isinstance(cell, dt.date):
        if cell != cell:  # pandas' missing date
            return {}
        seconds = (
            cell.hour * 3600 + cell.minute * 60 + cell.second
            if isinstance(cell, dt.datetime)
            else 0
        )
        return {_EITHER: Moment(cell.year, cell.month, cell.day, seconds)}
    text, seconds = " ".join(tidy(str(cell)).lower().split()), 0
    if clock := _CLOCK.search(text):
        hour = int(clock[1]) % 12 + 12 * (clock[4] == "pm") if clock[4] else int(clock[1])
        text, seconds = text[: clock.start()], hour * 3600 + int(clock[2]) * 60 + int(clock[3] or 0)
    found = _from_digits(text) or _from_words(text)
    return {
        name: moment._replace(seconds=seconds) for name, moment in found.items() if _exists(moment)
    }


def _exists(moment: Moment) -> bool:
    try:
        dt.date(moment.year if moment.year >= 100 else 2000 + moment.year, moment.month, moment.day)
    except (ValueError, OverflowError):
        return False
    return True


def to_stamps(moments: Sequence[Moment | None]) -> np.ndarray:
    """Return seconds-precision dates, NaT where a moment is None."""
    table = np.array([moment or Moment(1970) for moment in moments], dtype=np.int64).reshape(-1, 5)
    years = _with_centuries(table[:, 0])
    months = ((years - 1970) * 12 + table[:, 1] - 1).astype("datetime64[M]")
    stamps = months.astype("datetime64[s]") + ((table[:, 2] - 1) * 86_400 + table[:, 3]).astype(
        "timedelta64[s]"
    )
    return np.where([moment is None for moment in moments], np.datetime64("NaT", "s"), stamps)


def _with_centuries(years: np.ndarray) -> np.ndarray:
    """Two-digit years form one unbroken run, which ends in 1950 to 2049."""
    short = np.unique(years[years < 100])
    if not len(short):
        return years
    last = short[np.diff(short, append=short[0] + 100).argmax()]
    return np.where(years < 100, last + (2000 if last < 50 else 1900) - (last - years) % 100, years)


def text_readings(cells: Sequence[Any]) -> list[np.ndarray]:
    """Every reading of a column of text or dates."""
    each = [readings_of(cell) for cell in cells]
    names = dict.fromkeys(name for readings in each for name in readings if name != _EITHER) or [
        _EITHER
    ]
    return [
        to_stamps([readings.get(name, readings.get(_EITHER)) for readings in each])
        for name in names
    ]


def number_readings(values: np.ndarray) -> list[np.ndarray]:
    """Readings of numbers that may stand for dates: 1974.25, 1974.1, 1974.03, 197403 or a
    spreadsheet's day count.
    """
    known = values[~np.isnan(values)]
    if not len(known) or len(known) > 100_000 or known.min() < 1000 or known.max() > 3e7:
        return []
    if (known == np.round(known)).all():
        if known.min() < 10_000:
            return []
        days = np.datetime64("1899-12-30", "s") + (values * 86_400).astype("timedelta64[s]")
        return [
            *text_readings([f"{value:.0f}" for value in values]),
            *([days] if known.max() < 80_000 else []),
        ]
    if known.max() > 3000:
        return []
    readings = [
        reading
        for digits in (1, 2)
        if np.allclose(known, known.round(digits), rtol=0, atol=1e-6)
        for reading in text_readings([f"{value:.{digits}f}" for value in values])
    ]
    months = np.floor((values - 1970) * 12 + 0.25)
    return [*readings, months.astype("datetime64[M]").astype("datetime64[s]")]
