"""Find what looks like time in columns that could not be read as dates."""

from __future__ import annotations

import re
from collections.abc import Collection
from typing import NamedTuple

import numpy as np
import pandas as pd

from .detection import promises_dates
from .joining import Candidate, divisions_named, named_seasons
from .sequences import (
    MOSTLY,
    NEARLY_ALL,
    YEAR_PATTERN,
    are_whole,
    distinct_cells,
    holds_datetimes,
    holds_numbers,
    in_year_range,
    is_orderly,
    known,
    lie_between,
    moves_of,
    numbers_of,
    sample_of,
    spread,
)
from .spelling import fold, split_tokens
from .stacking import unused_columns
from .words import is_duration_word, is_time_word, is_year_word, month_number

_YEAR = re.compile(YEAR_PATTERN)
_NUMBER = re.compile(r"\d{1,15}")

_MIN_VALUES = 3  # fewer distinct values make a dummy
_MIN_CODES = 8  # fewer numbers could pass for dates by chance
_MAX_SEASON_WORDS = 24
_CYCLES = (4, 5, 7, 12, 24, 52, 53)  # seasons in a year, a week or a day

_CALENDAR_YEARS = (1300, 2600)  # from the Islamic and Persian calendars to the Buddhist
_SPREADSHEET_DAYS = (10_000, 60_000)  # from 1927 to 2064
# The least and the most days in a step: of trading days, a week, a month, a quarter and a year.
_DAY_STEPS = ((1, 4), (7, 7), (28, 31), (89, 92), (365, 366))
_UNIX_SECONDS = (10**8, 3 * 10**9)  # from 1973 to 2065
_UNIX_SCALES = (1, 10**3, 10**6, 10**9)  # ticks in a second
_SECONDS_PER_MINUTE = 60
# What follows the year in 19741, 197403 and 19740331: its power of ten, and its range.
_CODE_ENDINGS = ((10, 1, 4), (100, 1, 12), (10_000, 101, 1231))


class Trace(NamedTuple):
    """A column that looks like time."""

    name: str
    keys: np.ndarray  # for each row, a number that rises with time; NaN where that is unknown
    cycle: int | None = None  # the number of seasons, if the keys go round and round
    is_counter: bool = False  # only its even steps suggest time
    is_unnamed_index: bool = False


def find_traces(frame: pd.DataFrame, used_columns: Collection[int]) -> list[Trace]:
    """Return the unused columns and levels of the index whose name or contents suggest time."""
    candidates = list(unused_columns(frame, used_columns))
    if has_row_numbers(frame):
        del candidates[0]
    return [
        trace._replace(is_unnamed_index=candidate.is_unnamed_index)
        for candidate in candidates
        if (trace := _trace(candidate)) is not None
    ]


def find_used_years(frame: pd.DataFrame, used_columns: Collection[int]) -> list[Trace]:
    """Return the columns of years that the model itself uses, as it may for a trend."""
    traces = []
    for position in used_columns:
        name = str(frame.columns[position])
        if is_year_word(name) and in_year_range(
            known(years := numbers_of(frame.iloc[:, position]))
        ):
            traces.append(Trace(name, years))
    return traces


def has_row_numbers(frame: pd.DataFrame) -> bool:
    return isinstance(frame.index, pd.RangeIndex) and frame.index.step > 0


def _trace(candidate: Candidate) -> Trace | None:
    column, name = candidate.column, candidate.name
    if holds_datetimes(column):
        ranks = column.rank(method="dense").to_numpy(float)
        # Durations are data, unless they pile up from row to row.
        is_time = is_orderly(ranks) if column.dtype.kind == "m" else _varies(column)
        return Trace(name, ranks) if is_time else None

    sample = sample_of(column)
    numbers = known(numbers_of(sample))
    is_numeric = holds_numbers(column) or len(numbers) >= MOSTLY * sample.count() > 0
    if not is_numeric:
        trace = _trace_of_text(column, name)
    elif are_whole(numbers) or is_time_word(name):
        trace = _trace_of_numbers(candidate)
    else:
        trace = None
    if trace is not None:
        return trace

    is_measurement = is_numeric and (is_duration_word(name) or not are_whole(numbers))
    if promises_dates(name) or (is_time_word(name) and not is_measurement and _varies(sample)):
        return Trace(name, np.full(len(column), np.nan))
    return None


def _varies(column: pd.Series) -> bool:
    return len(distinct_cells(column)[1]) > 1


def _trace_of_numbers(candidate: Candidate) -> Trace | None:
    name = candidate.name
    numbers = numbers_of(candidate.column)
    values = known(numbers)
    moves = moves_of(values)
    if len(moves) < _MIN_VALUES - 1:
        return None

    divisions = [count for count in divisions_named(name) if lie_between(values, 1, count)]
    if divisions and are_whole(values) and (is_time_word(name) or _counts(values)):
        return Trace(name, numbers, cycle=divisions[0])
    if not are_whole(values):
        # A series may be called "data" or "time", but does not move one way without fail.
        is_monotonic = abs(np.sign(moves).mean()) == 1
        return Trace(name, numbers) if is_monotonic and fold(name) != "data" else None

    if _are_day_numbers(values) or _are_unix_times(values) or _are_date_codes(values):
        return Trace(name, numbers)
    if _counts(values):
        is_named = _names_time(name) and not is_duration_word(name)
        are_years = lie_between(values, *_CALENDAR_YEARS) and len(moves) == len(values) - 1
        cycle = None if candidate.is_unnamed_index else _cycle_of(values)
        return Trace(name, numbers, cycle, is_counter=not (is_named or are_years))
    if promises_dates(name) and is_orderly(values):
        return Trace(name, numbers)
    return None


def _names_time(name: str) -> bool:
    """Whether a name is a word for time, or is like Stata's customary t and qdate."""
    return is_time_word(name) or fold(name) == "t" or fold(name).endswith("date")


def _counts(values: np.ndarray) -> bool:
    """Whether whole numbers go up, or down, in ones, perhaps in several runs or in blocks."""
    moves = moves_of(values)
    if len(moves) < _MIN_VALUES - 1 or np.ptp(values) < _MIN_VALUES - 1:
        return False

    direction = np.sign(np.median(moves))
    is_step = moves == direction
    # Going back by one is wandering, and going back further is starting over.
    is_restart = moves * direction < -1
    return bool(is_step.mean() >= MOSTLY and (is_step | is_restart).mean() >= NEARLY_ALL)


def _cycle_of(values: np.ndarray) -> int | None:
    """Return the length of a count that goes round as seasons do."""
    length = int(np.ptp(values)) + 1
    goes_round = (np.abs(moves_of(values)) >= length - 2).any()
    return length if goes_round and length in _CYCLES and values.min() in (0, 1) else None


def _are_day_numbers(values: np.ndarray) -> bool:
    """Whether numbers count days, as those of spreadsheets, Stata and SAS do."""
    if len(values) < _MIN_CODES:
        return False
    steps = np.diff(np.unique(values))
    is_in_range = lie_between(values, *_SPREADSHEET_DAYS)
    for shortest, longest in _DAY_STEPS:
        fits = np.mean((steps >= shortest) & (steps <= longest)) >= NEARLY_ALL
        if shortest == 1:
            is_typical = is_in_range and np.median(steps) == 1
        elif shortest == longest:
            is_typical = is_in_range
        else:
            # Months differ in length, whereas a series may fall by exactly 30 each time.
            is_typical = np.ptp(steps) > 0
        if fits and is_typical:
            return is_orderly(values)
    return False


def _are_unix_times(values: np.ndarray) -> bool:
    """Whether numbers are seconds since 1970, or parts of them, that lie whole minutes apart."""
    if len(np.unique(values)) < _MIN_CODES:
        return False
    for scale in _UNIX_SCALES:
        seconds = np.round(values / scale)
        if lie_between(seconds, *_UNIX_SECONDS):
            are_minutes_apart = not (np.diff(seconds) % _SECONDS_PER_MINUTE).any()
            return are_minutes_apart and is_orderly(values)
    return False


def _are_date_codes(values: np.ndarray) -> bool:
    if len(np.unique(values)) < _MIN_CODES:
        return False
    for scale, lowest, highest in _CODE_ENDINGS:
        years, endings = np.divmod(values, scale)
        if in_year_range(years) and lie_between(endings, lowest, highest):
            return bool((np.diff(np.unique(years)) == 1).all())
    return False


def _trace_of_text(column: pd.Series, name: str) -> Trace | None:
    sample = [str(cell) for cell in distinct_cells(sample_of(column))[1]]
    if len(sample) < 2:
        return None

    if _mostly_match(_YEAR, sample) and (trace := _trace_of_years(column, name)):
        return trace
    if len(sample) <= _MAX_SEASON_WORDS and (seasons := named_seasons(column, name)):
        return Trace(name, seasons.numbers, cycle=seasons.per_year)
    if not _mostly_match(_NUMBER, sample):
        return None

    # Labels such as "wave 12" count, if they differ in nothing but their number.
    if len({_NUMBER.sub("", text, count=1) for text in sample}) > 1:
        are_alike = len({_NUMBER.sub("0", text) for text in sample}) == 1
        return _trace_of_fields(column, name) if are_alike else None
    numbers = _first_matches(_NUMBER, column)
    if not _counts(known(numbers)):
        return None
    is_named = is_time_word(name) or is_time_word(_NUMBER.sub("", sample[0]))
    return Trace(name, numbers, _cycle_of(known(numbers)), is_counter=not is_named)


def _trace_of_fields(column: pd.Series, name: str) -> Trace | None:
    """Order labels of several numbers, such as 74/75, 09:35 or 15/03, if they run one way."""
    codes, cells = distinct_cells(column)
    if len(cells) < _MIN_CODES:
        return None

    fields = [tuple(map(int, _NUMBER.findall(str(cell)))) for cell in cells]
    for readings in (fields, [numbers[::-1] for numbers in fields]):
        ranks = {numbers: rank for rank, numbers in enumerate(sorted(set(readings)))}
        keys = spread(np.array([ranks[numbers] for numbers in readings], float), codes)
        if _counts(known(keys)):
            return Trace(name, keys)
    return None


def _mostly_match(pattern: re.Pattern[str], texts: list[str]) -> bool:
    return sum(pattern.search(text) is not None for text in texts) >= MOSTLY * len(texts)


def _first_matches(pattern: re.Pattern[str], column: pd.Series) -> np.ndarray:
    codes, cells = distinct_cells(column)
    matches = [pattern.search(str(cell)) for cell in cells]
    return spread(np.array([match[0] if match else np.nan for match in matches], float), codes)


def _trace_of_years(column: pd.Series, name: str) -> Trace | None:
    """Order text by the year in it, or by its month if it all lies in one year."""
    years = _first_matches(_YEAR, column)
    if len(known(years)) < MOSTLY * len(years):
        return None

    # A few labels that stand in blocks, such as 2010=100 and 2015=100, name bases or sources.
    codes, cells = distinct_cells(column)
    if len(cells) < min(_MIN_CODES, MOSTLY * len(column)) and len(moves_of(codes)) < len(cells):
        return None

    distinct = np.unique(known(years))
    if len(distinct) > 1:
        follow_on = np.median(np.diff(distinct)) == 1
        return Trace(name, years) if follow_on or is_orderly(years) else None

    months = spread(np.array([_month_in(str(cell)) for cell in cells], float), codes)
    return Trace(name, months) if moves_of(months).size else None


def _month_in(text: str) -> int | None:
    return next(filter(None, map(month_number, split_tokens(fold(text)))), None)
