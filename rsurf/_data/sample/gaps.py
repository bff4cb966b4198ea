"""Take dated rows as consecutive, as trading days are."""

from __future__ import annotations

from .rows import Rows


def close_gaps(rows: Rows) -> None:
    """Drop the ordered rows that have no value at all, and number the others consecutively."""
