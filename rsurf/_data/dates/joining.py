"""Make one column of dates from years and the quarters, months or days written apart from them."""

from __future__ import annotations

import re
from typing import NamedTuple

import numpy as np
import pandas as pd

from rsurf._data.cells import is_missing, parse_number

from .moment import MAX_MONTH_DAYS
from .notation import parse_date
from .sequences import (
    MOSTLY,
    YEAR_PATTERN,
    are_whole,
    distinct_cells,
    holds_datetimes,
    holds_numbers,
    in_year_range,
    known,
    lie_between,
    moves_of,
    numbers_of,
    sample_of,
    spread,
)
from .spelling import fold, split_tokens
from .stamps import EPOCH_YEAR, stamps_from_months
from .words import (
    is_time_word,
    is_year_word,
    month_meanings,
    month_number,
    numbered_parts,
    quarter_number,
)

_MONTHS = 12
_QUARTERS = 4
_SEASONS_IN_YEAR = {"half": 2, "quarter": _QUARTERS, "month": _MONTHS}
_SEASON_LETTERS = ("q", "m")
_MAX_WEEKS = 53
_MAX_SEASON_SPELLINGS = 40  # twelve months, some of them with marks
_FIRST_CELLS = 60  # enough to show how a column is written
_FISCAL_ROWS = 5000  # enough to show in which season the year changes
# A year, or a fiscal one such as 2015-16.
_YEAR = re.compile(rf"({YEAR_PATTERN})(?:[-/]\d\d(?:\d\d)?(?!\d))?")


class Candidate(NamedTuple):
    """A column that may date the rows, which may have been put together from several."""

    column: pd.Series
    name: str
    notes: tuple[str, ...] = ()
    parts: tuple[str, ...] = ()  # the names of the columns that were joined
    is_unnamed_index: bool = False


class Seasons(NamedTuple):
    numbers: np.ndarray  # for each row, from 1
    per_year: int


def joined(candidate: Candidate, frame: pd.DataFrame) -> Candidate:
    """Complete a column of years, or one that seldom gives its year. Leave any other as it is."""
    if holds_datetimes(candidate.column):
        return candidate
    return _with_own_years(candidate) or _with_other_columns(candidate, frame) or candidate


def named_seasons(column: pd.Series, name: str) -> Seasons | None:
    """Read a column of words such as March, ene, M03, Q1 or III, if it is one."""
    if holds_numbers(column) or len(distinct_cells(sample_of(column))[1]) > _MAX_SEASON_SPELLINGS:
        return None

    # Names of units stand in blocks, and are not worth loading every language for.
    first_codes, _ = distinct_cells(column.iloc[:_FIRST_CELLS])
    changes_often = np.count_nonzero(np.diff(first_codes)) >= len(first_codes) / 2
    if not (changes_often or is_time_word(name) or divisions_named(name)):
        return None

    codes, cells = distinct_cells(column)
    return _seasons_of_words(cells, codes)


def _seasons_of_words(words: list[object], codes: np.ndarray) -> Seasons | None:
    count = sum(not is_missing(word) for word in words)
    for per_year, read in ((_QUARTERS, _quarter_numbers), (_MONTHS, _month_numbers)):
        numbers = read(words)
        if len(known(numbers)) >= max(MOSTLY * count, 2):
            return Seasons(spread(numbers, codes), per_year)
    return None


def _quarter_numbers(words: list[object]) -> np.ndarray:
    return np.array([quarter_number(word) for word in words], dtype=float)


def _month_numbers(words: list[object]) -> np.ndarray:
    """Read months, settling a word on which languages disagree by the month that is left over."""
    numbers = [month_number(word) for word in words]
    taken = set(numbers)
    for position, word in enumerate(words):
        if numbers[position] is None and isinstance(word, str):
            free = set(month_meanings(fold(word).rstrip(".")).values()) - taken
            if len(free) == 1:
                numbers[position] = free.pop()
    return np.array(numbers, dtype=float)


def _with_own_years(candidate: Candidate) -> Candidate | None:
    """Read a column that runs 2015 Q1, Q2, Q3, or has each year as a heading."""
    if holds_numbers(candidate.column):
        return None
    first_cells = [str(cell) for cell in candidate.column.iloc[:_FIRST_CELLS].dropna()]
    with_year = sum(_YEAR.search(cell) is not None for cell in first_cells)
    if not 0 < with_year < MOSTLY * len(first_cells):
        return None

    codes, cells = distinct_cells(candidate.column)
    matches = [_YEAR.search(str(cell)) for cell in cells]
    years = np.array([match[1] if match else np.nan for match in matches], dtype=float)
    words: list[object] = [_YEAR.sub("", str(cell)).strip(" -:/.,年") for cell in cells]

    seasons = _seasons_of_words(words, codes)
    if seasons is None:
        return None
    dated = _dated(spread(years, codes), seasons, candidate.name)
    return dated._replace(is_unnamed_index=candidate.is_unnamed_index)


def _with_other_columns(candidate: Candidate, frame: pd.DataFrame) -> Candidate | None:
    if not is_year_word(candidate.name) and not _holds_years(candidate.column):
        return None
    found = _find_seasons(frame, candidate.name)
    if found is None:
        return _with_weeks(candidate, frame)

    years = _year_numbers(candidate.column)
    if not 0 < len(pd.unique(known(years))) <= MOSTLY * len(years):
        return None

    season_name, seasons = found
    dated = _dated(years, seasons, candidate.name)
    dated = dated._replace(parts=(candidate.name, season_name))
    if seasons.per_year == _MONTHS and dated.column.dropna().duplicated().any():
        dated = _with_days(dated, frame)

    *first_parts, last_part = (part or "an unnamed column" for part in dated.parts)
    return dated._replace(name=f"{', '.join(first_parts)} and {last_part}")


def _with_weeks(candidate: Candidate, frame: pd.DataFrame) -> Candidate | None:
    """Write years and their weeks as 2015W03, which leaves open how the weeks are counted."""
    for position, label in enumerate(frame.columns):
        name = str(label)
        if not is_time_word(name) or "week" not in _units_named(name):
            continue
        weeks = numbers_of(frame.iloc[:, position])
        codes = pd.Series(_year_numbers(candidate.column) * 100 + weeks)
        if _count_up_to(weeks, _MAX_WEEKS) and candidate.column.duplicated().mean() >= MOSTLY:
            texts = {
                code: f"{code // 100:.0f}W{code % 100:02.0f}" for code in known(codes.unique())
            }
            parts = (candidate.name, name)
            return Candidate(codes.map(texts), " and ".join(parts), parts=parts)
    return None


def _holds_years(column: pd.Series) -> bool:
    """Whether a column under any name begins with years that follow one another."""
    years = known(numbers_of(column.iloc[:_FIRST_CELLS]))
    if not in_year_range(years) or not are_whole(years):
        return False
    moves = moves_of(numbers_of(column))
    return bool(moves.size and np.mean(np.abs(moves) == 1) >= MOSTLY)


def _year_numbers(column: pd.Series) -> np.ndarray:
    if holds_numbers(column):
        return numbers_of(column)
    codes, cells = distinct_cells(column)
    return spread(np.array([_year_number(cell) for cell in cells]), codes)


def _year_number(cell: object) -> float:
    """Return the year in a cell: NaN if it is blank, and infinity if it is something else."""
    number = parse_number(cell)
    if number is not None:
        return number
    years = {moment.year for moment in parse_date(cell).values() if moment.span_months == _MONTHS}
    return years.pop() if len(years) == 1 else np.inf


def _find_seasons(frame: pd.DataFrame, year_name: str) -> tuple[str, Seasons] | None:
    """Return the name and the contents of the column that divides the year most finely."""
    found = []
    for position, label in enumerate(frame.columns):
        name = str(label)
        if name != year_name and (seasons := _read_seasons(frame.iloc[:, position], name)):
            found.append((name, seasons))
    return max(found, key=lambda pair: pair[1].per_year, default=None)


def _read_seasons(column: pd.Series, name: str) -> Seasons | None:
    divisions = divisions_named(name)
    if not divisions:
        # Under other names only a full set of words will do, which spares most columns a look-up.
        if holds_numbers(column):
            return None
        is_full_set = len(distinct_cells(sample_of(column))[1]) in (_QUARTERS, _MONTHS)
        return named_seasons(column, name) if is_full_set or is_time_word(name) else None

    numbers = numbers_of(column)
    if not known(numbers).size:
        return named_seasons(column, name)
    for per_year in divisions:
        if _count_up_to(numbers, per_year):
            return Seasons(numbers, per_year)
    return None


def divisions_named(name: str) -> tuple[int, ...]:
    """Return the numbers of seasons in a year that a column of this name may count."""
    folded = fold(name)
    if folded.startswith("period"):
        return (_QUARTERS, _MONTHS)
    if not is_time_word(name) and folded not in _SEASON_LETTERS:
        return ()

    return tuple(_SEASONS_IN_YEAR[unit] for unit in _units_named(name) if unit in _SEASONS_IN_YEAR)


def divides_year(column: pd.Series, name: str) -> bool:
    """Whether a column is named for a part of a year, or counts its weeks or a month's days."""
    if divisions_named(name):
        return True
    return is_time_word(name) and _count_up_to(numbers_of(sample_of(column)), _MAX_WEEKS)


def _units_named(name: str) -> list[str]:
    tokens = split_tokens(fold(name))
    return [part.unit for token in tokens for part in numbered_parts([token, "1"])]


def _count_up_to(numbers: np.ndarray, highest: int) -> bool:
    values = known(numbers)
    return lie_between(values, 1, highest) and are_whole(values) and bool(values.max() > 1)


def _with_days(months: Candidate, frame: pd.DataFrame) -> Candidate:
    """Add the first column named for time whose numbers are days of these months."""
    starts = months.column.to_numpy("datetime64[s]")
    for position, label in enumerate(frame.columns):
        name = str(label)
        if not (is_time_word(name) or fold(name) == "d") or divisions_named(name):
            continue
        days = numbers_of(frame.iloc[:, position])
        if name in months.parts or not _count_up_to(days, MAX_MONTH_DAYS):
            continue

        stamps = starts + (days - 1).astype("timedelta64[D]")
        exists = stamps.astype("datetime64[M]") == starts.astype("datetime64[M]")
        stamps[~exists] = np.datetime64("NaT", "s")
        return months._replace(column=pd.Series(stamps), parts=(*months.parts, name))
    return months


def _dated(years: np.ndarray, seasons: Seasons, name: str) -> Candidate:
    """Join years to their seasons, where the years may be fiscal or be written only once."""
    notes: tuple[str, ...] = ()
    has_season = ~np.isnan(seasons.numbers)
    if np.isnan(years[has_season]).mean() >= 1 - MOSTLY:
        years = _filled_years(years, seasons)
        notes = (f"Each year is written once in {name!r}, and was applied to all its rows.",)
    elif (first := _first_season(years, seasons)) != 1:
        years = np.where(seasons.numbers < first, years + 1, years)
        month = (first - 1) * _MONTHS // seasons.per_year + 1
        notes = (
            f"Each year in {name!r} was taken as a fiscal one that begins in its month {month}.",
        )

    years = np.where(np.isfinite(years), years, np.nan)
    months = (years - EPOCH_YEAR) * _MONTHS + (seasons.numbers - 1) * (_MONTHS // seasons.per_year)
    return Candidate(pd.Series(stamps_from_months(months)), name, notes)


def _first_season(years: np.ndarray, seasons: Seasons) -> int:
    """Return the season at which the year changes, if the rows' order shows it, and else 1."""
    first_years = np.where(np.isfinite(years), years, np.nan)[:_FISCAL_ROWS]
    numbers = seasons.numbers[:_FISCAL_ROWS]

    def count_breaks(first: int) -> int:
        periods = first_years * seasons.per_year + (numbers - first) % seasons.per_year
        return int(np.count_nonzero(np.abs(moves_of(periods)) != 1))

    best = min(range(1, seasons.per_year + 1), key=count_breaks)
    # Shuffled rows break nearly everywhere, whichever season comes first.
    is_clear = count_breaks(best) <= count_breaks(1) / 2
    return best if is_clear else 1


def _filled_years(years: np.ndarray, seasons: Seasons) -> np.ndarray:
    """Give each run of seasons the year that is written in it, or in a heading above it."""
    has_season = ~np.isnan(seasons.numbers)
    headings = pd.Series(np.where(has_season, np.nan, years)).shift()
    written = pd.Series(years).fillna(headings)[has_season]

    steps = np.diff(seasons.numbers[has_season])
    direction = 1 if np.sign(steps).sum() >= 0 else -1
    runs = np.append(0, np.cumsum(steps * direction < 0))
    in_runs = written.groupby(runs).ffill().groupby(runs).bfill()

    # A run without a year, such as a few months at one end, counts on from its neighbour.
    elapsed = direction * runs
    filled = np.full(len(years), np.nan)
    filled[has_season] = (in_runs - elapsed).ffill().bfill() + elapsed
    return filled
