"""The deterministic columns that a model adds to its fixed regressors."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from rsurf._core.terms import fourier_pair, seasonal_dummies

FOURIER_NAMES = ("fourier.sin", "fourier.cos")


class Event(NamedTuple):
    """A break, a trend break or an impulse."""

    period: int
    date: str


class Terms(NamedTuple):
    """Periods count from 0 in the data's first row. The columns come in the fields' order."""

    seasonal: int = 0
    breaks: tuple[Event, ...] = ()
    trend_breaks: tuple[Event, ...] = ()
    impulses: tuple[Event, ...] = ()
    fourier: float | None = None
    span: range = range(0)  # the periods over which the Fourier terms make their cycles

    @property
    def names(self) -> tuple[str, ...]:
        return (
            *(f"season.{season}" for season in range(2, self.seasonal + 1)),
            *(f"break.{event.date}" for event in self.breaks),
            *(f"trend_break.{event.date}" for event in self.trend_breaks),
            *(f"impulse.{event.date}" for event in self.impulses),
            *(FOURIER_NAMES if self.fourier else ()),
        )

    def columns(self, periods: np.ndarray) -> np.ndarray:
        """Return (column, row), for periods inside the data or after them."""
        columns: list[np.ndarray] = []
        if self.seasonal:
            columns += list(seasonal_dummies(periods, self.seasonal))
        columns += [periods >= event.period for event in self.breaks]
        columns += [np.maximum(periods - event.period + 1, 0) for event in self.trend_breaks]
        columns += [periods == event.period for event in self.impulses]
        if self.fourier:
            columns += list(self.waves(periods, self.fourier))
        return np.array(columns, dtype=float).reshape(len(columns), len(periods))

    def waves(self, periods: np.ndarray, frequency: float) -> np.ndarray:
        return fourier_pair((periods - self.span.start + 1) / len(self.span), frequency)
