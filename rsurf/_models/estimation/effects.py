"""Take a panel's fixed effects out of its columns, exactly as dummies would."""

from __future__ import annotations

import numpy as np

from rsurf._core.choices import Effects
from rsurf._core.errors import WorkLimitError
from rsurf._core.spans import Spans, period_whitener

MAX_UNBALANCED_PERIODS = 4000


def spans_of(units: np.ndarray, periods: np.ndarray) -> Spans:
    """(first period, rows) of each unit, with periods counted from the sample's first."""
    starts = np.flatnonzero(np.diff(units, prepend=-1))
    lengths = np.diff(starts, append=len(units))
    first_periods = periods[starts] - periods.min()
    return tuple(zip(first_periods.tolist(), lengths.tolist(), strict=True))


def absorb(columns: np.ndarray, units: np.ndarray, periods: np.ndarray, effects: Effects) -> None:
    """Work in place on (column, row)."""
    if effects == "none":
        return

    spans = spans_of(units, periods)
    lengths = np.array([length for _, length in spans])
    periods = periods - periods.min()
    for column in columns:
        _remove_unit_means(column, lengths)
        if effects == "twoway":
            column -= _time_effects(column, periods, spans)[periods]
            _remove_unit_means(column, lengths)


def leverage_of_effects(units: np.ndarray, periods: np.ndarray, effects: Effects) -> np.ndarray:
    """What the effects' dummies would add to each row's leverage."""
    if effects == "none":
        return np.zeros(len(units))

    spans = spans_of(units, periods)
    by_span = {span: np.full(span[1], 1 / span[1]) for span in set(spans)}
    if effects == "twoway" and len(by_span) == 1:
        by_span = {span: own + (1 - own) / len(spans) for span, own in by_span.items()}
    elif effects == "twoway":
        whitener = period_whitener(tuple(sorted(spans)), int(np.ptp(periods)) + 1)
        for (first, length), leverage in by_span.items():
            dummies = whitener[:, first : first + length]
            centred = dummies - dummies.mean(axis=1, keepdims=True)
            leverage += np.sum(centred**2, axis=0) / len(spans)
    return np.concatenate([by_span[span] for span in spans])


def _remove_unit_means(column: np.ndarray, lengths: np.ndarray) -> None:
    starts = np.cumsum(lengths) - lengths
    column -= np.repeat(np.add.reduceat(column, starts) / lengths, lengths)


def _time_effects(column: np.ndarray, periods: np.ndarray, spans: Spans) -> np.ndarray:
    """Each period's effect on a column whose unit means are removed."""
    means = np.bincount(periods, column) / len(spans)
    if len(set(spans)) == 1:
        return means

    if len(means) > MAX_UNBALANCED_PERIODS:
        raise WorkLimitError(
            f"an unbalanced panel with two-way effects may have {MAX_UNBALANCED_PERIODS:,} "
            f"periods, not {len(means):,}"
        )
    whitener = period_whitener(tuple(sorted(spans)), len(means))
    return np.asarray(whitener.T @ (whitener @ means))
