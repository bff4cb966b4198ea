"""Tell which of a table's headings are dates, where its series lie in rows."""

from __future__ import annotations

import datetime as dt
import re
from collections.abc import Sequence

import numpy as np
import pandas as pd

from rsurf._data.cells import is_blank, parse_number, tidy

from .notation import is_date
from .sequences import MOSTLY, in_year_range, lie_between

_MIN_DATES = 5
_MAX_YEAR_STEP = 10
_SPREADSHEET_DAYS = (10_000, 80_000)
_SPREADSHEET_STEPS = (1, 7, 28, 29, 30, 31, 90, 91, 92, 365, 366)

_TWO_DIGITS = re.compile(r"\d\d")
_CODE_IN_BRACKETS = re.compile(r" ?\[[^\]]*\d{4}[^\]]*\]$")  # 1974 [YR1974]
# Programs whose names cannot start with a digit put a letter first, and R turns brackets to points.
_PREFIXED_YEAR = re.compile(r"(?:yr|[xyf_])(?P<year>\d{4})(?:\.\.yr\d{4}\.)?", re.IGNORECASE)


def bare_heading(heading: object) -> object:
    """Return a heading without what publishers and programs put round a date."""
    if isinstance(heading, float) and heading.is_integer():
        return int(heading)
    if not isinstance(heading, str):
        return heading

    text = _CODE_IN_BRACKETS.sub("", tidy(heading))
    match = _PREFIXED_YEAR.fullmatch(text)
    return match["year"] if match else text


def find_date_headings(headings: Sequence[object]) -> range | None:
    """Return the positions from the first date to the last, if dates run across the top."""
    if len(headings) < _MIN_DATES:
        return None

    bare = [bare_heading(heading) for heading in headings]
    positions = [position for position, heading in enumerate(bare) if _may_be_date(heading)]
    dates = [bare[position] for position in positions]
    if len(set(map(str, dates))) < _MIN_DATES:
        return None

    numbers = [parse_number(date) for date in dates]
    plain_numbers = np.array([number for number in numbers if number is not None])
    if len(plain_numbers) > MOSTLY * len(dates) and not _are_numeric_dates(plain_numbers):
        return None

    # A publisher may follow each date by a column or two of flags, whose headings repeat it.
    span = range(positions[0], positions[-1] + 1)
    dated_count = sum(_may_belong_to_date(bare[position]) for position in span)
    return span if dated_count > MOSTLY * len(span) else None


def _may_be_date(heading: object) -> bool:
    if isinstance(heading, dt.date | pd.Period):
        return heading is not pd.NaT
    text = str(heading)
    if not _TWO_DIGITS.search(text):
        return False
    return parse_number(heading) is not None or is_date(text)


def _may_belong_to_date(heading: object) -> bool:
    return is_blank(heading) or _TWO_DIGITS.search(str(heading)) is not None


def _are_numeric_dates(numbers: np.ndarray) -> bool:
    """Whether numbers step along as years, codes such as 197403 or a spreadsheet's days do."""
    signed_steps = np.diff(numbers).round(2)
    if abs(np.sign(signed_steps).sum()) < MOSTLY * len(signed_steps):
        return False

    steps = np.abs(signed_steps)
    if in_year_range(numbers):
        is_whole = steps == steps.round()
        return bool(np.mean((steps < 1) | (is_whole & (steps <= _MAX_YEAR_STEP))) > MOSTLY)
    if lie_between(numbers, *_SPREADSHEET_DAYS):
        return bool(np.isin(steps, _SPREADSHEET_STEPS).mean() > MOSTLY)

    are_codes = numbers.min() > _SPREADSHEET_DAYS[1] and (numbers == numbers.round()).all()
    return bool(are_codes) and all(is_date(f"{number:.0f}") for number in numbers)
