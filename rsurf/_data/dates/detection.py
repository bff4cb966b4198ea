"""Find the column, or the index, that dates a frame's rows."""

from __future__ import annotations

import re
from typing import NamedTuple

import numpy as np
import pandas as pd

from rsurf._data.cells import is_missing, parse_column
from rsurf._data.names import find_name, normalise_name

from .frequencies import MixedFrequenciesError
from .interpretation import interpret_dates
from .joining import Candidate, joined
from .moment import MAX_MONTH_DAYS
from .notation import is_date
from .sequences import (
    MIN_LIKELY_YEAR,
    MOSTLY,
    NEARLY_ALL,
    are_whole,
    holds_numbers,
    in_year_range,
    is_orderly,
    known,
    moves_of,
    numbers_of,
    sample_of,
    starts_over,
)
from .stacking import likely_unit, unused_columns
from .timeline import Timeline, is_date_index
from .words import is_duration_word, is_time_word, is_year_word

# Other words for time, such as "data" or "days", may as well name a series.
_DATE_NAMES = re.compile(r"dates?|datum|fecha|quarter|qtr|month|yyyymm(dd)?")
# The empty name is among these, since R and pandas write their row numbers under it.
_ROW_NUMBER_NAMES = re.compile(r"obs|observation|index|")
_COUNTER_NAMES = re.compile(rf"t|time|period|week|day|{_ROW_NUMBER_NAMES.pattern}")

_LEADING_PLACES = 2  # the index and the first unused column, where years may be less even
_DAY_CODE_SCALE = 10_000  # of the year in yyyymmdd
_MIN_YEARS = 3
_MAX_YEAR_STEP = 5
_MAX_SEASONS = 12


class _Option(NamedTuple):
    """One way to date the rows."""

    timeline: Timeline
    is_counter: bool = False
    is_guess: bool = False  # years with neither a name nor a leading place to vouch for them

    @property
    def repeats(self) -> bool:
        periods = self.timeline.periods
        return len(pd.unique(periods)) < MOSTLY * len(periods)


def find_timeline(frame: pd.DataFrame, time: object, used_columns: list[int]) -> Timeline:
    """Read the column that `time` names; with None, look for dates; with False, count the rows."""
    row_count = Timeline(np.arange(len(frame), dtype=float), frame.index)
    if time is False:
        return row_count
    if time is None:
        options = _options(frame, used_columns)
        return _best(options, frame, used_columns).timeline if options else row_count
    return _read(_named_candidate(frame, time))


def promises_dates(name: object) -> bool:
    """Whether a column's name leaves no doubt that it holds dates."""
    return _is_named(name, _DATE_NAMES) or is_year_word(name)


def is_row_counter(timeline: Timeline) -> bool:
    """Whether the rows are ordered by mere row numbers, or by nothing at all."""
    return _is_named(timeline.source, _ROW_NUMBER_NAMES) and not is_date_index(timeline.labels)


def _is_named(name: object, pattern: re.Pattern[str]) -> bool:
    return pattern.fullmatch(normalise_name(name)) is not None


def _read(candidate: Candidate) -> Timeline:
    timeline = interpret_dates(candidate.column, candidate.name).timeline
    return timeline._replace(notes=timeline.notes + candidate.notes)


def _named_candidate(frame: pd.DataFrame, time: object) -> Candidate:
    """Return the column that `time` names, with the rest of the date if it holds only a part."""
    if time == frame.index.name and time not in frame.columns:
        return joined(Candidate(frame.index.to_series(), str(time)), frame)

    position = find_name(time, list(frame.columns), "time")
    named = joined(Candidate(frame.iloc[:, position], str(frame.columns[position])), frame)
    if named.parts or is_year_word(named.name):
        return named

    for other in unused_columns(frame, [position]):
        if is_year_word(other.name) and named.name in (whole := joined(other, frame)).parts:
            return whole
    return named


def _best(options: list[_Option], frame: pd.DataFrame, used_columns: list[int]) -> _Option:
    """Choose the strongest option, but never a count of rows that would hide a panel."""
    if len(options) == 1:
        return options[0]

    best = min(options, key=_weakness)
    if not best.is_counter or best.repeats:
        return best

    for option in options:
        if option.is_counter or not option.repeats:
            continue
        periods = option.timeline.periods
        if starts_over(periods):
            return option
        if is_row_counter(best.timeline) and likely_unit(frame, periods, used_columns):
            return option
    return best


def _weakness(option: _Option) -> tuple[bool, bool, bool, bool]:
    """Rank real dates before a counter, and a column that repeats itself last."""
    repeats = option.repeats
    return repeats, repeats and option.is_guess, option.is_counter, option.is_guess


def _options(frame: pd.DataFrame, used_columns: list[int]) -> list[_Option]:
    """Read the index and each unused column, if a sample of it looks like dates."""
    candidates = list(unused_columns(frame, used_columns))
    if frame.index.nlevels > 1:
        del candidates[: frame.index.nlevels]

    options = []
    mixtures = []
    for place, candidate in enumerate(candidates):
        try:
            whole = joined(candidate, frame)
            option = _option(whole, place, frame, used_columns)
        except MixedFrequenciesError as error:
            mixtures.append(error)
            continue
        if option is not None:
            timeline = option.timeline._replace(is_unnamed_index=whole.is_unnamed_index)
            options.append(option._replace(timeline=timeline))

    # A column of mixed frequencies does no harm if another one dates the rows as finely.
    dated = [option.timeline for option in options if not option.is_counter]
    for mixture in mixtures:
        if all(timeline.labels.nunique() < mixture.date_count for timeline in dated):
            raise mixture
    return options


def _option(
    candidate: Candidate, place: int, frame: pd.DataFrame, used_columns: list[int]
) -> _Option | None:
    # Durations date the rows as an index, but in a column they are data.
    if candidate.column.dtype.kind == "m":
        is_index = place == 0 and isinstance(frame.index, pd.TimedeltaIndex)
        return _Option(_read(candidate)) if is_index else None

    has_counter_name = _is_named(candidate.name, _COUNTER_NAMES)
    sample = sample_of(candidate.column)
    if not holds_numbers(sample):
        cells = [cell for cell in sample if not is_missing(cell)]
        if parse_column(cells).is_mostly_text:
            are_dates = _text_looks_like_dates(cells)
            return _Option(_read(candidate), has_counter_name) if are_dates else None

    values = known(numbers_of(sample))
    if not values.size:
        return None
    if timeline := _timeline_of_numbers(candidate, values, is_leading=place < _LEADING_PLACES):
        return _Option(timeline, has_counter_name and not in_year_range(values))
    if in_year_range(values) and (timeline := _even_years(candidate, frame, used_columns)):
        return _Option(timeline, is_guess=True)
    return None


def _text_looks_like_dates(cells: list[object]) -> bool:
    varies = len(set(map(str, cells))) > 1
    if not varies:
        return False
    if isinstance(cells[0], pd.Period):
        return True
    return sum(map(is_date, cells)) >= MOSTLY * len(cells)


def _timeline_of_numbers(
    candidate: Candidate, sample: np.ndarray, *, is_leading: bool
) -> Timeline | None:
    """Read numbers whose name or place suggests dates, if they are regular enough to be some."""
    name = candidate.name
    is_countdown = is_duration_word(name) and MIN_LIKELY_YEAR > sample[0] > sample[-1]
    if is_countdown:
        return None

    # Small numbers count quarters, months or days within a year, and date nothing alone.
    is_large = sample.max() > MAX_MONTH_DAYS
    is_named = is_large and (
        promises_dates(name) or (is_time_word(name) and is_orderly(numbers_of(candidate.column)))
    )
    is_counter = _is_named(name, _COUNTER_NAMES) and len(set(sample)) >= MOSTLY * len(sample)
    if not (is_named or is_counter or (is_leading and _run_like_years(sample))):
        return None

    timeline, irregularity = interpret_dates(candidate.column, name)
    if irregularity <= 1 - MOSTLY:
        return timeline

    # Dates may be as irregular as they like, where both the name and the numbers say "date".
    if not (is_named and are_whole(sample) and is_orderly(sample)):
        return None
    if is_date_index(timeline.labels) or in_year_range(sample):
        return timeline
    return _timeline_of_day_codes(candidate) if in_year_range(sample // _DAY_CODE_SCALE) else None


def _timeline_of_day_codes(candidate: Candidate) -> Timeline:
    """Read numbers such as 19740331 as days, though they would step more evenly as a counter."""
    codes = pd.Series(numbers_of(candidate.column)).map("{:.0f}".format)
    days = pd.to_datetime(codes, format="%Y%m%d", errors="coerce")
    return _read(candidate._replace(column=days))


def _run_like_years(values: np.ndarray) -> bool:
    if not in_year_range(values):
        return False
    net_rises = np.sign(np.diff(values)).sum()
    return bool(abs(net_rises) >= MOSTLY * len(values)) and _could_be_calendar(values)


def _could_be_calendar(values: np.ndarray) -> bool:
    """Whether numbers are years, or years with seasons, rather than points on a straight line."""
    if are_whole(values):
        return True
    years = np.unique(np.floor(values))
    return bool(np.median(np.diff(years, prepend=years[0] - 1)) == 1)


def _even_years(
    candidate: Candidate, frame: pd.DataFrame, used_columns: list[int]
) -> Timeline | None:
    """Read numbers under any name as years, if they step too evenly to be anything else."""
    values = known(numbers_of(candidate.column))
    distinct = np.unique(values)
    if not in_year_range(values) or len(distinct) < _MIN_YEARS or not _could_be_calendar(distinct):
        return None
    has_few_seasons = len(np.unique((distinct % 1).round(2))) <= _MAX_SEASONS
    if not has_few_seasons or np.median(np.diff(distinct)) > _MAX_YEAR_STEP:
        return None

    timeline, irregularity = interpret_dates(candidate.column, candidate.name)
    if irregularity > 1 - NEARLY_ALL:
        return None
    if len(distinct) >= NEARLY_ALL * len(values):
        return timeline

    # Whole numbers that wander also fill a range evenly, so years that repeat must be a panel's.
    periods = timeline.periods
    is_stacked = starts_over(periods) and np.mean(np.abs(moves_of(periods)) == 1) >= MOSTLY
    is_panel = is_stacked and len(moves_of(periods)) >= NEARLY_ALL * (len(values) - 1)
    return timeline if is_panel or likely_unit(frame, periods, used_columns) else None
