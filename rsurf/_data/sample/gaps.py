"""Take dated rows as consecutive, as trading days are."""

from __future__ import annotations

import numpy as np

from .rows import Rows

STEP_TOLERANCE = 1e-3  # in periods


def close_gaps(rows: Rows) -> None:
    """Drop the ordered rows that have no value at all, and number the others consecutively.

    A panel's periods are the dates that any unit has, so a date that only some units lack
    remains a gap in those.
    """
    is_empty = ~holds_data(rows)[rows.kept]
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


def holds_data(rows: Rows) -> np.ndarray:
    """Mark the frame's rows that have anything in a column of the model."""
    is_filled: np.ndarray = (~np.isnan(rows.values) | rows.is_text).any(axis=0)
    return is_filled


def _counted(count: int | np.integer, noun: str) -> str:
    return f"1 {noun}" if count == 1 else f"{count:,} {noun}s"
