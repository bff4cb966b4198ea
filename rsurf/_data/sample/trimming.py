"""Drop the rows that lie outside the sample, and the incomplete ones at its ends."""

from __future__ import annotations

import numpy as np
import pandas as pd

from rsurf._core.errors import InputError
from rsurf._data.cells import parse_number
from rsurf._data.dates.window import rows_between
from rsurf._data.names import date_text

from .columns import NO_UNIT
from .rows import Rows


def trim_to_window(rows: Rows, start: object, end: object, presample: int) -> np.ndarray:
    """Keep the rows from `start` to `end`, and the `presample` periods that their lags reach.

    Returns a mask, over all the frame's rows, of those from `start` to `end`.
    """
    in_window = rows_between(rows.timeline, start, end)
    periods = rows.timeline.periods[rows.kept]
    window_periods = periods[in_window[rows.kept]]
    if not window_periods.size:
        edges = {"start": start, "end": end}
        asked = " and ".join(
            f"{side} = {edge!r}" for side, edge in edges.items() if edge is not None
        )
        raise InputError(f"no row lies within {asked}: {_extent(rows)}")
    if not rows.timeline.source:
        _warn_of_edges_beyond_rows(rows, start, end)

    first_period = window_periods.min() - presample
    last_period = window_periods.max()
    rows.kept = rows.kept[(periods >= first_period) & (periods <= last_period)]
    return in_window


def _extent(rows: Rows) -> str:
    periods = rows.timeline.periods[rows.kept]
    first, last = rows.timeline.labels[rows.kept[[periods.argmin(), periods.argmax()]]]
    span = f"from {date_text(first)} to {date_text(last)}"
    if rows.timeline.source:
        return f"the data run {span}"
    return f"no column dates the rows, which are numbered {span}"


def _warn_of_edges_beyond_rows(rows: Rows, start: object, end: object) -> None:
    """Without dates an edge is a row's number, so one beyond them all was meant as a date."""
    labels = rows.timeline.labels
    if not pd.api.types.is_numeric_dtype(labels):
        return
    for side, edge in (("start", start), ("end", end)):
        number = parse_number(edge)
        if number is not None and (number < labels.min() or number > labels.max()):
            rows.note_and_warn(
                f"{side} = {edge!r} lies beyond the rows, and so leaves none out: {_extent(rows)}."
            )


def excuse_presample(rows: Rows, first_fixed: int) -> np.ndarray:
    """Keep a unit's first rows as presample where they lack only fixed regressors.

    These have no lags, so such a row can still serve the lags of the other variables. Returns a
    mask of those rows, over all the frame's. Their missing values get a stand-in.
    """
    is_excused = np.zeros(len(rows.frame), dtype=bool)
    if first_fixed == len(rows.values):
        return is_excused
    is_missing = _is_missing(rows)
    is_complete = ~_in_any(is_missing)
    if is_complete.all() or not is_complete.any():
        return is_excused

    units = rows.units[rows.kept]
    has_complete_row = np.isin(units, units[is_complete])
    is_early = _before_first_complete(units, is_complete) & has_complete_row
    # Read backwards from the first complete row, the run ends at any other fault.
    is_unusable = _in_any(is_missing[:first_fixed]) | _in_any(rows.is_text[:, rows.kept])
    is_unusable[:-1] |= np.rint(np.diff(rows.timeline.periods[rows.kept])) != 1
    excused = rows.kept[is_early & _after_last_complete(units, is_early & is_unusable)]

    is_excused[excused] = True
    stand_ins = rows.values[first_fixed:, rows.kept[is_complete][0]]
    rows.values = rows.values.copy()
    rows.values[first_fixed:, excused] = stand_ins[:, None]
    if excused.size:
        variables = np.flatnonzero(is_missing[:, is_excused[rows.kept]].any(axis=1))
        names = ", ".join(repr(rows.names[variable]) for variable in variables)
        rows.notes.append(
            f"{_count_rows(excused.size)} at the start, where {names} had no value, can serve "
            "only as lags."
        )
    return is_excused


def _is_missing(rows: Rows) -> np.ndarray:
    """(variable, kept row)."""
    return np.asarray(np.isnan(rows.values[:, rows.kept]) & ~rows.is_text[:, rows.kept])


def _in_any(mask: np.ndarray) -> np.ndarray:
    """From (variable, row) to the rows that it marks in any variable."""
    return np.asarray(mask.any(axis=0))


def _count_rows(count: int) -> str:
    return "1 row" if count == 1 else f"{count} rows"


def trim_incomplete_ends(rows: Rows) -> None:
    """Drop each unit's rows before its first complete one and after its last."""
    is_missing = _is_missing(rows)
    is_complete = ~_in_any(is_missing)
    if is_complete.all():
        return
    if not is_complete.any():
        emptiest = rows.names[is_missing.sum(axis=1).argmax()]
        raise InputError(f"no row has a value in every column: {emptiest!r} has the fewest")

    units = rows.units[rows.kept]
    at_start = _before_first_complete(units, is_complete)
    at_end = _after_last_complete(units, is_complete) & ~at_start
    is_trimmed = at_start | at_end

    if is_trimmed.any():
        variables = np.flatnonzero(is_missing[:, is_trimmed].any(axis=1))
        rows.notes.append(_trimming_note(rows, at_start.sum(), at_end.sum(), variables))
    rows.kept = rows.kept[~is_trimmed]


def _before_first_complete(units: np.ndarray, is_complete: np.ndarray) -> np.ndarray:
    """Mark the rows that no complete row of their unit has reached yet. `units` must rise."""
    latest_complete_unit = np.maximum.accumulate(np.where(is_complete, units, NO_UNIT))
    return latest_complete_unit != units


def _after_last_complete(units: np.ndarray, is_complete: np.ndarray) -> np.ndarray:
    # Read backwards, with the units renumbered to rise, the end is a start.
    backward_units = units.max() - units[::-1]
    return _before_first_complete(backward_units, is_complete[::-1])[::-1]


def _trimming_note(rows: Rows, start_count: int, end_count: int, variables: np.ndarray) -> str:
    counts = []
    for side, count in (("start", start_count), ("end", end_count)):
        if count:
            counts.append(f"{_count_rows(count)} at the {side}")

    trimmed = " and ".join(counts)
    if rows.is_panel:
        trimmed += " of units"
    names = ", ".join(repr(rows.names[variable]) for variable in variables)
    return f"Trimmed {trimmed} for missing values in {names}."
