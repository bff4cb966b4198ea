"""Put the rows in time order, and on request take them as consecutive, as trading days are."""

from __future__ import annotations

import numpy as np

from rsurf._data.checks import STEP_TOLERANCE, check_all_placed, check_is_one_series

from .columns import NO_UNIT
from .rows import Rows


def put_in_order(rows: Rows) -> None:
    """Sort the rows by unit and date, dropping empty ones that lack either."""
    rows.notes += rows.timeline.notes
    periods = rows.timeline.periods
    is_placed = ~np.isnan(periods) & (rows.units != NO_UNIT)
    check_all_placed(rows, is_placed)

    placed = np.flatnonzero(is_placed)
    rows.kept = placed[np.lexsort((periods[placed], rows.units[placed]))]

    # A panel may come in any order.
    if rows.is_panel:
        return

    check_is_one_series(rows)
    if not np.array_equal(rows.kept, placed):
        runs_backwards = (np.diff(periods[placed]) <= 0).all()
        order = "newest first" if runs_backwards else "out of order"
        rows.note_and_warn(
            f"The rows were dated {order}, and were sorted by {rows.timeline.source!r}."
        )


def close_gaps(rows: Rows) -> None:
    """Drop the ordered rows that have no value at all, and number the others consecutively.

    A panel's periods are the dates that any unit has, so a date that only some units lack
    remains a gap in those.
    """
    is_empty = ~rows.holds_data()[rows.kept]
    if is_empty.all():
        return
    rows.kept = rows.kept[~is_empty]

    timeline = rows.timeline
    dates = np.unique(timeline.periods[rows.kept])
    gap_count = np.count_nonzero(np.abs(np.diff(dates) - 1) > STEP_TOLERANCE)

    # A dropped date falls between its neighbours, so that `start` or `end` can still name it.
    positions = np.searchsorted(dates, timeline.periods)
    periods = np.where(np.isin(timeline.periods, dates), positions, positions - 0.5)
    rows.timeline = timeline._replace(
        periods=np.where(np.isnan(timeline.periods), np.nan, periods),
        seasons=None if gap_count else timeline.seasons,
    )

    changes = []
    if is_empty.any():
        changes.append(f"dropped {_counted(np.count_nonzero(is_empty), 'row')} with no values")
    if gap_count and timeline.source:
        changes.append(f"closed {_counted(gap_count, 'gap')} in the dates")
    if changes:
        rows.notes.append(f"{' and '.join(changes).capitalize()}, taking the rows as consecutive.")


def _counted(count: int | np.integer, noun: str) -> str:
    return f"1 {noun}" if count == 1 else f"{count:,} {noun}s"
