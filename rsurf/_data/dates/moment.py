"""What one cell says about time, and the assumptions under which it says so."""

from __future__ import annotations

from typing import Literal, NamedTuple

from .languages import Language

# What must be assumed to read a date one way. 03/04/1974 and 1974-03 can each be read in two, and
# listopad is November in Polish but October in Croatian.
Convention = (
    Literal[
        "any",
        "day first",
        "month first",
        "half",
        "quarter",
        "month",
        "week",
        "financial year",
        "footnote",
        "year of first month",
        "year of last month",
        "52 weeks",
    ]
    | Language
)

# How a period's year is written: 1976Q1, Jan-Mar 1976, FY1976 or 1975/76.
YearStyle = Literal["plain", "calendar", "fiscal", "split"]

# A number beside a mark or a word is a year only in this range, and otherwise some code.
LIKELY_YEARS = range(1500, 2201)

MIN_MONTH_DAYS = 28
MAX_MONTH_DAYS = 31


class Moment(NamedTuple):
    """A date as it was written, by its start and its length."""

    year: int  # below 100 where it was written without its century
    month: int = 1
    day: int = 1
    seconds: int = 0  # since midnight
    span_months: int = 0  # 0 for a week, a day or an instant
    is_week: bool = False
    year_style: YearStyle = "plain"
    utc_offset: int | None = None  # in seconds


Readings = dict[Convention, Moment]


def part_of_year(year: int, number: int, span_months: int) -> Moment:
    """Return a year's month, quarter or half, counted from 1."""
    first_month = (number - 1) * span_months + 1
    return Moment(year, first_month, span_months=span_months)
