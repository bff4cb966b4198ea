"""Take a panel's fixed effects out of its columns, exactly as dummies would."""

from __future__ import annotations

from functools import partial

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


class Absorber:
    """Takes unit effects, and perhaps time effects, out of columns with these rows."""

    def __init__(self, units: np.ndarray, periods: np.ndarray, effects: Effects) -> None:
        self._effects = effects
        self._spans = spans_of(units, periods)
        self._lengths = np.array([length for _, length in self._spans])
        self._periods = periods - periods.min()

    def absorb(self, columns: np.ndarray) -> np.ndarray:
        """Work in place on (..., column, row)."""
        for column in np.moveaxis(columns, -2, 0):
            self._remove_unit_means(column)
            if self._effects == "twoway":
                column -= self._time_effects(column)[..., self._periods]
                self._remove_unit_means(column)
        return columns

    def _remove_unit_means(self, column: np.ndarray) -> None:
        starts = np.cumsum(self._lengths) - self._lengths
        means = np.add.reduceat(column, starts, axis=-1) / self._lengths
        column -= np.repeat(means, self._lengths, axis=-1)

    def _time_effects(self, column: np.ndarray) -> np.ndarray:
        """Each period's effect on a column whose unit means are removed."""
        sums = np.apply_along_axis(partial(np.bincount, self._periods), -1, column)
        means = sums / len(self._spans)
        if len(set(self._spans)) == 1:
            return means

        periods = means.shape[-1]
        if periods > MAX_UNBALANCED_PERIODS:
            raise WorkLimitError(
                f"an unbalanced panel with two-way effects may have {MAX_UNBALANCED_PERIODS:,} "
                f"periods, not {periods:,}"
            )
        whitener = period_whitener(tuple(sorted(self._spans)), periods)
        return np.asarray(means @ whitener.T @ whitener)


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
