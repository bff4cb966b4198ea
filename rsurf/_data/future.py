"""The regressors of the periods that follow a sample, checked against its end."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from rsurf._core.errors import InputError
from rsurf._core.periods import period_starts, ticks_of

from .checks import STEP_TOLERANCE, check_sample
from .dates.detection import find_timeline, promises_dates
from .dates.frequencies import MixedFrequenciesError
from .dates.interpretation import interpret_dates
from .dates.moment import LIKELY_YEARS
from .dates.notation import is_date
from .dates.stacking import unused_columns
from .dates.timeline import Timeline, is_date_index, timeline_of_stamps
from .formulas.evaluation import Evaluator
from .formulas.parsing import reach_of
from .frames import as_frame
from .names import date_text, normalise_name
from .provenance import is_row_numbers
from .sample.order import close_gaps, put_in_order
from .sample.rows import Rows
from .sample.variables import Variable, find_variables, source_columns, with_variables

# So many of the sample's last rows show how its dates are spaced.
_DATED_ROWS = 24


class Ending(NamedTuple):
    """The last rows of a sample, which a forecast's rows must continue."""

    frame: pd.DataFrame  # as the user's table has them
    used_columns: list[int]
    dates: pd.Index
    dated_by: str  # the timeline's source
    history: dict[str, np.ndarray]  # each used column's numbers, for formulas that reach back
    allow_gaps: bool


class FutureValues(NamedTuple):
    values: np.ndarray  # (variable, row)
    labels: pd.Index


def ending_of(
    sources: Rows, variables: Sequence[Variable], last_row: int, allow_gaps: bool
) -> Ending:
    """`sources` holds the ordered rows before any trimming."""
    length = max(_DATED_ROWS, *(reach_of(variable.formula) for variable in variables))
    (end,) = np.flatnonzero(sources.kept == last_row) + 1
    rows = sources.kept[max(end - length, 0) : end]

    return Ending(
        frame=sources.frame.take(rows),
        used_columns=sources.columns,
        dates=sources.timeline.labels[rows],
        dated_by=sources.timeline.source,
        history=dict(zip(sources.names, sources.values[:, rows], strict=True)),
        allow_gaps=allow_gaps,
    )


def future_values(future: object, names: Sequence[str], ending: Ending) -> FutureValues:
    """Return the named variables, each from a column of that name or else from its formula."""
    frame = as_frame(future, [])
    variables = find_variables(list(frame.columns), {"future": names})
    if not variables:
        _check_follows(ending, frame, find_timeline(frame, None, []), np.arange(len(frame)))
        return FutureValues(np.empty((0, len(frame))), frame.index)

    rows = Rows.from_frame(frame, source_columns(variables), time=None, unit_column=None)
    put_in_order(rows)
    if ending.allow_gaps:
        close_gaps(rows)
    check_sample(rows)
    _check_follows(ending, frame, rows.timeline, rows.kept)

    values = _computed(variables, rows, ending)
    if np.isnan(values).any():
        check_sample(with_variables(rows, variables))
    return FutureValues(values, frame.index[rows.kept])


def _computed(variables: Sequence[Variable], future: Rows, ending: Ending) -> np.ndarray:
    """Lags and differences reach back into the sample."""
    past = len(ending.frame)
    unknown = np.full(past, np.nan)
    numbers = {
        column: np.append(ending.history.get(name, unknown), values[future.kept])
        for column, name, values in zip(future.columns, future.names, future.values, strict=True)
    }
    periods = np.arange(past + len(future.kept))
    no_text = dict.fromkeys(numbers, np.zeros(len(periods), dtype=bool))
    evaluator = Evaluator(numbers, no_text, units=np.zeros_like(periods), periods=periods)
    return np.array([evaluator.evaluate(variable.formula).numbers[past:] for variable in variables])


def _check_follows(
    ending: Ending, future: pd.DataFrame, timeline: Timeline, order: np.ndarray
) -> None:
    """Check that dated rows go on from a dated sample, at its frequency."""
    if not ending.dated_by:
        return
    dates = _dates_of(future, ending, timeline)
    if dates is None:
        return

    sample = ending.dates
    dates = dates[order]
    steps = _steps(sample, dates)
    if steps is None:
        return
    is_right = steps > 0 if ending.allow_gaps else np.abs(steps - 1) < STEP_TOLERANCE
    if not is_right[0]:
        how = "after" if ending.allow_gaps else "one period after"
        raise InputError(
            f"future starts at {date_text(dates[0])}, and must start {how} the sample's end, "
            f"{date_text(sample[-1])}"
        )
    if not is_right.all():
        wrong = int(np.argmin(is_right))
        raise InputError(
            f"future goes from {date_text(dates[wrong - 1])} to {date_text(dates[wrong])}, and "
            "must have a row for each of the sample's periods"
        )


def _dates_of(future: pd.DataFrame, ending: Ending, own_timeline: Timeline) -> pd.Index | None:
    """The future rows' dates, if they have any."""
    if is_date_index(future.index):
        return future.index

    # A row or two cannot show what their dates mean, so they are read below the sample's last.
    sample = ending.frame
    is_unused = ~np.isin(np.arange(sample.shape[1]), ending.used_columns)
    shared = [name for name in sample.columns[is_unused] if name in future.columns]
    if shared and sample.columns.is_unique and future.columns.is_unique:
        cells = [frame[shared].astype(object) for frame in (sample, future)]
        both = find_timeline(pd.concat(cells, ignore_index=True).infer_objects(), None, [])
        if both.source == ending.dated_by:
            return both.labels[len(sample) :]

    index = future.index
    has_own_numbers = pd.api.types.is_integer_dtype(index) and not is_row_numbers(index)
    if has_own_numbers and index[0] in LIKELY_YEARS:
        return index
    are_dates = own_timeline.source and is_date_index(own_timeline.labels)
    return own_timeline.labels if are_dates else _written_dates(future, ending)


def _written_dates(future: pd.DataFrame, ending: Ending) -> pd.Index | None:
    """Read an index of text, or a column named for dates, below the sample's last dates."""
    used_columns = [
        position for position, label in enumerate(future.columns) if str(label) in ending.history
    ]
    for place, candidate in enumerate(unused_columns(future, used_columns)):
        is_named = normalise_name(candidate.name) == normalise_name(ending.dated_by)
        is_text_index = place == 0 and not pd.api.types.is_numeric_dtype(candidate.column)
        may_be_dates = is_text_index or is_named or promises_dates(candidate.name)
        cells = [date_text(cell) for cell in candidate.column]
        if not (may_be_dates and all(map(is_date, cells))):
            continue

        both = pd.Series([*map(date_text, ending.dates), *cells])
        with suppress(MixedFrequenciesError):
            timeline = interpret_dates(both, candidate.name).timeline
            if not np.isnan(timeline.periods).any():
                return timeline.labels[len(ending.dates) :]
    return None


def _steps(sample: pd.Index, dates: pd.Index) -> np.ndarray | None:
    """The sample's periods from its end to the first of `dates`, and from each to the next.

    Returns None where the two kinds of date cannot be compared.
    """
    if isinstance(sample, pd.TimedeltaIndex) or isinstance(dates, pd.TimedeltaIndex):
        if sample.dtype.kind != dates.dtype.kind:
            return None
        return _in_steps(sample.total_seconds(), dates.total_seconds())

    if isinstance(sample, pd.DatetimeIndex) and is_date_index(dates):
        stamps = np.append(_stamps(sample), _stamps(dates))
        return np.diff(timeline_of_stamps(stamps, "").periods)[len(sample) - 1 :]

    if isinstance(sample, pd.PeriodIndex):
        if is_date_index(dates):
            return _in_steps(ticks_of(sample), ticks_of(_as_periods(dates, sample.freq)))
        return _in_steps(sample.year, dates) if sample.year.is_unique else None
    if pd.api.types.is_numeric_dtype(sample):
        return _in_steps(sample, dates.year if is_date_index(dates) else dates)
    return None


def _in_steps(sample: ArrayLike, future: ArrayLike) -> np.ndarray:
    usual_step = np.diff(sample).min()
    return np.asarray(np.diff(future, prepend=np.asarray(sample)[-1]) / usual_step)


def _stamps(dates: pd.Index) -> np.ndarray:
    if isinstance(dates, pd.PeriodIndex):
        return period_starts(dates)
    return np.asarray(dates.tz_localize(None), dtype="datetime64[s]")


def _as_periods(dates: pd.Index, frequency: pd.DateOffset) -> pd.PeriodIndex:
    if isinstance(dates, pd.PeriodIndex):
        return dates.asfreq(frequency)
    return dates.tz_localize(None).to_period(frequency)
