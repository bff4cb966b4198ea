"""Look for signs that rows without dates are not one series, oldest first."""

from __future__ import annotations

from typing import Literal

import numpy as np
import pandas as pd

from rsurf._core.errors import InputError
from rsurf._data.checks import panel_advice
from rsurf._data.dates.detection import find_timeline, is_row_counter
from rsurf._data.dates.sequences import (
    MAX_LIKELY_YEAR,
    MIN_LIKELY_YEAR,
    MOSTLY,
    NEARLY_ALL,
    is_orderly,
    known,
    starts_over,
)
from rsurf._data.dates.stacking import likely_unit
from rsurf._data.dates.traces import Trace, find_traces, find_used_years, has_row_numbers

from .rows import Rows

_Course = Literal["forwards", "backwards", "starts over", "unknown"]

_GLANCE_ROWS = 60  # all that is read of dates that the user has turned down
_CENTURY_TURNS = 1


def check_order(rows: Rows, time: object) -> None:
    """Warn of unread dates, and stop if they show that the rows are not in time order."""
    if time is False:
        _warn_if_backwards(rows)
    elif time is None and is_row_counter(rows.timeline):
        _check_undated(rows)


def _check_undated(rows: Rows) -> None:
    """Stop if something like time runs backwards or starts over, and otherwise warn of it."""
    traces = find_traces(rows.frame, rows.columns)
    traces = [trace for trace in traces if trace.name != rows.timeline.source]
    dates = [trace for trace in traces if not trace.is_counter]

    # A counter may only record the order that the rows had before they were put right.
    are_forwards = any(_course(rows, trace) == "forwards" for trace in dates)
    for trace in [*dates, *find_used_years(rows.frame, rows.columns)]:
        _refuse_disorder(rows, trace)
    counters = [] if are_forwards else [trace for trace in traces if trace.is_counter]
    counters.sort(key=lambda trace: trace.is_unnamed_index)
    for trace in counters:
        _refuse_stacked_counter(rows, trace)

    if _warn_of_counters(rows, counters) or rows.timeline.source:
        return
    if dates:
        rows.note_and_warn(
            f"{_subject(dates[0], 'Column')} holds no dates that rsurf can read, though it "
            "looks like time, so the rows were taken as consecutive, oldest first."
        )
    if not are_forwards:
        _warn_of_index_jump(rows)


def _warn_if_backwards(rows: Rows) -> None:
    """Warn if the dates that `time=False` ignores show the first rows to be newest first."""
    if _holds_only_measurements(rows):
        return

    frame = rows.frame.iloc[:_GLANCE_ROWS]
    try:
        timeline = find_timeline(frame, None, rows.columns)
        dates = Trace(timeline.source, timeline.periods, is_unnamed_index=timeline.is_unnamed_index)
        traces = [dates] if timeline.source else []
    except InputError:
        traces = []
    traces = traces or find_traces(frame, rows.columns)

    for trace in traces:
        moves = _moves(trace, trace.keys)
        if not trace.is_counter and _mostly_fall(moves):
            rows.note_and_warn(
                f"{_subject(trace, 'Column')} runs backwards, but time=False (--no-dates) "
                "takes the rows as they stand. If they are newest first the result is wrong: "
                "reverse them, or leave it out and give allow_gaps=True (--allow-gaps)."
            )
            return


def _holds_only_measurements(rows: Rows) -> bool:
    """Tell from the first row alone that nothing outside the model can be a date."""
    frame = rows.frame
    if not has_row_numbers(frame) or frame.index.start >= MIN_LIKELY_YEAR:
        return False
    for position in range(frame.shape[1]):
        if position in rows.columns:
            continue
        cell = frame.iat[0, position]
        is_fraction = isinstance(cell, float) and float(cell) % 1 > 0
        if not is_fraction or MIN_LIKELY_YEAR <= cell <= MAX_LIKELY_YEAR:
            return False
    return True


def _moves(trace: Trace, keys: np.ndarray) -> np.ndarray:
    """Return the changes from row to row, going the shorter way round a cycle of seasons."""
    steps = np.diff(known(keys))
    if trace.cycle is not None:
        forward = steps % trace.cycle
        steps = np.where(forward > trace.cycle / 2, forward - trace.cycle, forward)
    moves: np.ndarray = steps[steps != 0]
    return moves


def _mostly_fall(moves: np.ndarray) -> bool:
    return bool(moves.size and np.sign(moves).mean() <= -MOSTLY)


def _course(rows: Rows, trace: Trace) -> _Course:
    keys = trace.keys[rows.kept]
    moves = _moves(trace, keys)
    if not moves.size:
        return "unknown"

    # A count that often stands still, such as that of a country's banks, is a series.
    if trace.is_counter and len(moves) < NEARLY_ALL * (len(known(keys)) - 1):
        return "unknown"
    if trace.cycle is None and starts_over(keys):
        return "starts over"
    # Years of two digits fall once, at the turn of the century.
    falls = np.count_nonzero(moves < 0)
    if falls <= min(_CENTURY_TURNS, (1 - NEARLY_ALL) * len(moves)):
        return "forwards"
    return "backwards" if _mostly_fall(moves) else "unknown"


def _refuse_disorder(rows: Rows, trace: Trace) -> None:
    course = _course(rows, trace)
    subject = _subject(trace, "column")
    unit = _unit_beside(rows, trace)

    if course == "starts over" or unit is not None:
        fault = "starts over" if course == "starts over" else "repeats itself"
        time = None if trace.is_unnamed_index else trace.name
        message = f"{subject} looks like time and {fault}. {panel_advice(unit, time)}."
        if time is None and unit is None:
            message += " If they are parts of one series, use data.reset_index(drop=True)."
    elif course == "backwards":
        message = (
            f"{subject} looks like time and runs backwards, so the rows seem to be newest first: "
            f"{_remedy_for_backwards(trace)}."
        )
    else:
        return
    raise InputError(rows.offer_no_dates(message))


def _refuse_stacked_counter(rows: Rows, trace: Trace) -> None:
    """Stop for a mere count only where a column of units shows that the rows are a panel."""
    if _unit_beside(rows, trace) is not None:
        _refuse_disorder(rows, trace)


def _warn_of_counters(rows: Rows, counters: list[Trace]) -> bool:
    """Warn of the first count that falls or starts over, which may as well be a rank or an age."""
    for trace in counters:
        course = _course(rows, trace)
        if course == "backwards":
            finding = "runs backwards. If it counts time, the rows are newest first: reverse them"
        elif course == "starts over":
            finding = "starts over. If it counts time, the rows are a panel: give unit and time"
        else:
            continue
        subject = _subject(trace, "column")
        rows.note_and_warn(
            f"The rows were taken as one series, oldest first, but {subject} {finding}. "
            "If they are right as they stand, give time=False (--no-dates)."
        )
        return True
    return False


def _unit_beside(rows: Rows, trace: Trace) -> str | None:
    """Name the column of units, if the trace dates a panel that was given as one series."""
    # What tells one round of seasons from the next is more likely a year than a unit.
    could_date_units = is_orderly(trace.keys) if trace.cycle is None else trace.is_counter
    if not could_date_units:
        return None

    unit = likely_unit(rows.frame, trace.keys, rows.columns)
    if unit is None:
        return None

    # Text that holds a year may also hold its quarter, and so never repeat at all.
    columns = rows.frame.loc[:, rows.frame.columns.astype(str) == trace.name]
    if columns.shape[1] == 1 and not columns.iloc[:, 0].astype(str).duplicated().any():
        return None
    return unit


def _remedy_for_backwards(trace: Trace) -> str:
    if trace.is_unnamed_index:
        return (
            "reverse them with data.iloc[::-1], or give time (--time) a column of dates. If they "
            "are oldest first already, use data.reset_index(drop=True)"
        )
    return (
        "reverse them, or give time (--time) a column of numbers or of dates written like 1974, "
        "1974Q1, 1974m3 or 1974-03-31"
    )


def _subject(trace: Trace, noun: str) -> str:
    """Begin a sentence with a column's name, in the letter case of `noun`."""
    if not trace.is_unnamed_index:
        return f"{noun} {trace.name!r}"
    return trace.name.capitalize() if noun.istitle() else trace.name


def _warn_of_index_jump(rows: Rows) -> None:
    index = rows.frame.index[rows.kept]
    if not pd.api.types.is_integer_dtype(index) or len(index) < 2:
        return

    steps = np.diff(index)
    jumps = np.flatnonzero(steps != abs(steps[0]))
    if jumps.size:
        row = rows.kept[jumps[0] + 1]
        rows.note_and_warn(
            "The rows have no dates and were taken as consecutive, "
            f"but their index jumps at {rows.describe(row)}."
        )
