"""The checked series that a model is fitted to, and the ways in which they are extended."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd

from .dates.window import Calendar
from .future import Ending
from .names import date_text
from .precision import is_fine, rounding_step
from .terms import Event, Terms

RISES = "+"
FALLS = "-"
WHOLE = ""


class Part(NamedTuple):
    """A level regressor: a whole x, or the partial sum of its rises or of its falls."""

    name: str
    regressor: int  # the position of its x
    side: str  # RISES, FALLS or WHOLE


class Split(NamedTuple):
    """A split regressor, with the positions of its x and of its two parts."""

    name: str
    regressor: int
    rises: int
    falls: int


def parts_of(x_names: Sequence[str], split: Sequence[int]) -> list[Part]:
    """List the parts in the order of their regressors, rises before falls."""
    parts = []
    for regressor, name in enumerate(x_names):
        sides = (RISES, FALLS) if regressor in split else (WHOLE,)
        parts += [Part(f"{name}{side}", regressor, side) for side in sides]
    return parts


@dataclass(frozen=True, eq=False)
class Dataset:
    """Rows run unit by unit, in time order, with no gaps. `x` and `fixed` are (column, row)."""

    y_name: str
    y: np.ndarray
    x_names: tuple[str, ...]
    x: np.ndarray
    fixed_names: tuple[str, ...]
    fixed: np.ndarray
    dates: pd.Index  # how reports name the rows
    index: pd.Index  # how results label them
    calendar: Calendar
    periods: np.ndarray
    wanted: np.ndarray  # inside the chosen estimation sample
    units: np.ndarray
    unit_names: pd.Index | None = None
    seasons: int | None = None
    notes: tuple[str, ...] = ()
    dated_by: str = ""  # the column that dated the rows, if any did
    inherited_steps: tuple[float, ...] = ()  # by series: a formula's rounding from its columns
    ending: Ending | None = None  # of one time series
    split: tuple[int, ...] = ()  # the regressors that are split, by position
    terms: Terms = Terms()  # their columns end `fixed`

    @property
    def is_panel(self) -> bool:
        return self.unit_names is not None

    @cached_property
    def depth(self) -> np.ndarray:
        """How many rows of its own unit come before each row."""
        rows = np.arange(len(self.y))
        starts_a_unit = np.diff(self.units, prepend=-1) != 0
        depth: np.ndarray = rows - np.maximum.accumulate(np.where(starts_a_unit, rows, 0))
        return depth

    @property
    def user_fixed_names(self) -> tuple[str, ...]:
        """The fixed regressors that came with the data."""
        return self.fixed_names[: len(self.fixed_names) - len(self.terms.names)]

    @cached_property
    def parts(self) -> list[Part]:
        return parts_of(self.x_names, self.split)

    @property
    def part_names(self) -> list[str]:
        return [part.name for part in self.parts]

    @property
    def splits(self) -> list[Split]:
        return [
            Split(self.x_names[part.regressor], part.regressor, position, position + 1)
            for position, part in enumerate(self.parts)
            if part.side == RISES
        ]

    @cached_property
    def part_levels(self) -> np.ndarray:
        """(part, row). Partial sums start at zero in each unit's first row."""
        levels = [self._level(part) for part in self.parts]
        return np.array(levels).reshape(-1, len(self.y))

    def _level(self, part: Part) -> np.ndarray:
        if part.side == WHOLE:
            return np.asarray(self.x[part.regressor])
        one_side = np.maximum if part.side == RISES else np.minimum
        sums = np.cumsum(one_side(self.changes(part.regressor), 0))
        first_rows = np.arange(len(sums)) - self.depth
        return np.asarray(sums - sums[first_rows])

    @cached_property
    def rounding_steps(self) -> list[float]:
        """How finely y, each regressor and each fixed regressor were stored; 0 if not seen."""
        series = [self.y, *self.x, *self.fixed[: len(self.user_fixed_names)]]
        steps = [rounding_step(values) for values in series]
        for position, step in enumerate(self.inherited_steps):
            if step > steps[position] and is_fine(step, series[position]):
                steps[position] = step
        return steps + [0.0] * len(self.terms.names)

    def changes(self, regressor: int) -> np.ndarray:
        """A regressor's differences, with zero in each unit's first row."""
        return np.where(self.depth > 0, np.diff(self.x[regressor], prepend=0.0), 0.0)

    def sample(self, presample: int) -> np.ndarray:
        """The wanted rows that have `presample` rows before them."""
        return np.flatnonzero(self.wanted & (self.depth >= presample))

    def date(self, row: int) -> str:
        return date_text(self.dates[row])

    def event(self, period: int) -> Event:
        """A period that some row has, with its date."""
        return Event(int(period), self.date(int(np.argmax(self.periods == period))))

    @property
    def break_labels(self) -> pd.Index:
        """How results label the first row of each break and trend break."""
        periods = sorted({event.period for event in self.terms.breaks + self.terms.trend_breaks})
        return self.index[[int(np.argmax(self.periods == period)) for period in periods]]

    def labels(self, rows: np.ndarray | slice) -> pd.Index:
        """The index of a result that has a value for each of `rows`."""
        if self.unit_names is None:
            return self.index[rows]
        units = self.unit_names[self.units[rows]]
        return pd.MultiIndex.from_arrays([units, self.index[rows]], names=["unit", "time"])

    def of_rows(self, rows: np.ndarray) -> Dataset:
        """A panel in some rows, which leave no gap. Units and periods keep their numbers."""
        return replace(
            self,
            y=self.y[rows],
            x=self.x[:, rows],
            fixed=self.fixed[:, rows],
            dates=self.dates[rows],
            index=self.index[rows],
            periods=self.periods[rows],
            wanted=self.wanted[rows],
            units=self.units[rows],
        )

    def with_note(self, note: str) -> Dataset:
        return replace(self, notes=(*self.notes, note))


def with_terms(data: Dataset, terms: Terms) -> Dataset:
    """Put these terms after the user's fixed regressors, in place of any others."""
    names = data.user_fixed_names
    return replace(
        data,
        fixed_names=names + terms.names,
        fixed=np.vstack([data.fixed[: len(names)], terms.columns(data.periods)]),
        terms=terms,
    )


def with_future(data: Dataset, future: np.ndarray) -> Dataset:
    """Append periods whose y is yet to be filled in.

    `future` is (column, row): the regressors, then the user's fixed regressors.
    """
    steps = future.shape[1]
    periods = data.periods[-1] + np.arange(1, steps + 1)
    future_x, future_fixed = np.split(future, [len(data.x)])
    future_fixed = np.vstack([future_fixed, data.terms.columns(periods)])

    return replace(
        data,
        y=np.append(data.y, np.zeros(steps)),
        x=np.hstack([data.x, future_x]),
        fixed=np.hstack([data.fixed, future_fixed]),
        periods=np.append(data.periods, periods),
        units=np.zeros(len(data.y) + steps, dtype=np.int64),
    )
