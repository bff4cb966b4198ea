"""Drop the rows that lie outside the sample, and the incomplete ones at its ends."""

from __future__ import annotations

import numpy as np

from rsurf._core.errors import InputError
from rsurf._data.dates.window import rows_between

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
        raise InputError(f"no row lies between start = {start!r} and end = {end!r}")

    first_period = window_periods.min() - presample
    last_period = window_periods.max()
    rows.kept = rows.kept[(periods >= first_period) & (periods <= last_period)]
    return in_window


def trim_incomplete_ends(rows: Rows) -> None:
    """Drop each unit's rows before its first complete one and after its last."""
    is_missing = np.isnan(rows.values[:, rows.kept]) & ~rows.is_text[:, rows.kept]
    is_complete = ~is_missing.any(axis=0)
    if is_complete.all():
        return
    if not is_complete.any():
        emptiest = rows.variable_name(is_missing.sum(axis=1).argmax())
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
            noun = "row" if count == 1 else "rows"
            counts.append(f"{count} {noun} at the {side}")

    trimmed = " and ".join(counts)
    if rows.is_panel:
        trimmed += " of units"
    names = ", ".join(repr(rows.variable_name(variable)) for variable in variables)
    return f"Trimmed {trimmed} for missing values in {names}."
