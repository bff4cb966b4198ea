"""Put the rows in time order, and warn where that order cannot be known."""

from __future__ import annotations

import numpy as np
import pandas as pd

from rsurf._core.errors import InputError
from rsurf._data.dates.detection import promises_dates

from .columns import NO_UNIT
from .rows import Rows


def put_in_order(rows: Rows) -> None:
    """Sort the rows by unit and date, dropping empty ones that lack either."""
    periods = rows.timeline.periods
    is_placed = ~np.isnan(periods) & (rows.units != NO_UNIT)
    _check_unplaced_are_empty(rows, is_placed)

    placed = np.flatnonzero(is_placed)
    rows.kept = placed[np.lexsort((periods[placed], rows.units[placed]))]

    # A panel may come in any order.
    if not rows.is_panel and not np.array_equal(rows.kept, placed):
        runs_backwards = (np.diff(periods[placed]) <= 0).all()
        order = "newest first" if runs_backwards else "out of order"
        rows.note_and_warn(
            f"The rows were dated {order}, and were sorted by {rows.timeline.source!r}."
        )


def _check_unplaced_are_empty(rows: Rows, is_placed: np.ndarray) -> None:
    holds_data = (~np.isnan(rows.values) | rows.is_text).any(axis=0)
    strays = np.flatnonzero(holds_data & ~is_placed)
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
    """Warn of any sign that rows without dates are out of order, or that some were dropped."""
    if time is None and not rows.timeline.source:
        _warn_of_unread_dates(rows)
        _warn_of_index_jump(rows)


def _warn_of_unread_dates(rows: Rows) -> None:
    labels = rows.frame.columns
    unused = labels.drop(labels[rows.columns])
    unread = [str(label) for label in unused if promises_dates(label)]
    if unread:
        rows.note_and_warn(
            f"Column {unread[0]!r} holds no dates that rsurf can read, "
            "so the rows were taken as consecutive, oldest first."
        )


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
