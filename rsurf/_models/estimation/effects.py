"""Take a panel's fixed effects out of its columns, exactly as dummies would."""

from __future__ import annotations

import numpy as np

from rsurf._core.errors import WorkLimitError
from rsurf._core.spans import Spans, period_whitener

MOST_UNBALANCED_PERIODS = 4000


def spans_of(units: np.ndarray, periods: np.ndarray) -> Spans:
    """(first period, rows) of each unit, with periods counted from the sample's first."""
    starts = np.flatnonzero(np.diff(units, prepend=-1))
    lengths = np.diff(starts, append=len(units))
    return tuple(zip((periods[starts] - periods.min()).tolist(), lengths.tolist(), strict=True))


def absorb(columns: np.ndarray, units: np.ndarray, periods: np.ndarray, effects: str) -> None:
    """Work in place on (column, row)."""
    if effects == "none":
        return
    spans, periods = spans_of(units, periods), periods - periods.min()
    lengths = np.array([length for _, length in spans])
    starts, count = np.cumsum(lengths) - lengths, int(periods.max()) + 1
    balanced = len(set(spans)) == 1
    if effects == "twoway" and not balanced and count > MOST_UNBALANCED_PERIODS:
        raise WorkLimitError(
            f"an unbalanced panel with two-way effects may have {MOST_UNBALANCED_PERIODS:,} "
            f"periods, not {count:,}"
        )

    def centre(column: np.ndarray) -> None:
        column -= np.repeat(np.add.reduceat(column, starts) / lengths, lengths)

    for column in columns:
        centre(column)
        if effects == "twoway":
            time_effects = np.bincount(periods, column, count) / len(spans)
            if not balanced:
                whitener = period_whitener(tuple(sorted(spans)), count)
                time_effects = whitener.T @ (whitener @ time_effects)
            column -= time_effects[periods]
            centre(column)
