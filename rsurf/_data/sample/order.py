"""Put the rows in time order, and warn where that order cannot be known."""

from __future__ import annotations

import numpy as np

from rsurf._core.errors import InputError
from rsurf._data.dates.detection import is_row_counter
from rsurf._data.dates.stacking import likely_unit

from .columns import NO_UNIT
from .gaps import holds_data
from .rows import Rows
from .undated import check_undated, panel_advice, warn_if_backwards


def put_in_order(rows: Rows) -> None:
    """Sort the rows by unit and date, dropping empty ones that lack either."""
    rows.notes += rows.timeline.notes
    periods = rows.timeline.periods
    is_placed = ~np.isnan(periods) & (rows.units != NO_UNIT)
    _check_unplaced_are_empty(rows, is_placed)

    placed = np.flatnonzero(is_placed)
    rows.kept = placed[np.lexsort((periods[placed], rows.units[placed]))]

    # A panel may come in any order.
    if rows.is_panel:
        return

    _check_is_one_series(rows)
    if not np.array_equal(rows.kept, placed):
        runs_backwards = (np.diff(periods[placed]) <= 0).all()
        order = "newest first" if runs_backwards else "out of order"
        rows.note_and_warn(
            f"The rows were dated {order}, and were sorted by {rows.timeline.source!r}."
        )


def _check_is_one_series(rows: Rows) -> None:
    """Refuse a panel that was given without its unit. The rows must be in order."""
    periods = rows.timeline.periods
    repeats = np.flatnonzero(np.diff(periods[rows.kept]) == 0)
    if not repeats.size:
        return

    unit = likely_unit(rows.frame, periods, rows.columns)
    if unit is not None:
        first, second = rows.kept[repeats[0] : repeats[0] + 2]
        raise InputError(
            f"the dates in {rows.timeline.source!r} are repeated, as at {rows.describe(first)} "
            f"and {rows.describe(second)}. {panel_advice(unit)}"
        )


def _check_unplaced_are_empty(rows: Rows, is_placed: np.ndarray) -> None:
    strays = np.flatnonzero(holds_data(rows) & ~is_placed)
    if not strays.size:
        return

    row = strays[0]
    if rows.units[row] == NO_UNIT:
        raise InputError(f"{rows.describe(row)} has data but no unit")
    message = (
        f"{rows.describe(row)} has no readable date in {rows.timeline.source!r}: "
        "write it like 1974, 1974Q1, 1974m3 or 1974-03-31."
    )
    raise InputError(rows.offer_no_dates(message))


def check_order(rows: Rows, time: object) -> None:
    """Warn of unread dates, and stop if they show that the rows are not in time order."""
    if time is False:
        warn_if_backwards(rows)
    elif time is None and is_row_counter(rows.timeline):
        check_undated(rows)
