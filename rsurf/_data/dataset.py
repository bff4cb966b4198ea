"""The checked series that a model is fitted to, and the ways in which they are extended."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from .dates.window import Calendar
from .future import Ending
from .names import date_text
from .precision import is_fine, rounding_step
from .splits import Part, Split, parts_of
from .terms import Event, Terms


@dataclass(frozen=True, eq=False)
class Dataset:
    """Rows run unit by unit, in time order, with no gaps. `x` and `fixed` are (column, row).

    The `series` that a regression can lag are numbered from 0: y, the parts, and then each split
    regressor as a whole.
    """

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
    is_dated_by_unnamed_index: bool = False
    inherited_steps: tuple[float, ...] = ()  # by series: a formula's rounding from its columns
    ending: Ending | None = None  # of one time series
    splits: tuple[Split, ...] = ()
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
        return parts_of(self.x_names, self.splits)

    @property
    def part_names(self) -> list[str]:
        return [part.name for part in self.parts]

    def series_of(self, regressor: int) -> list[int]:
        """The series that are a regressor's parts."""
        numbered = enumerate(self.parts, start=1)
        return [series for series, part in numbered if part.regressor == regressor]

    @cached_property
    def wholes(self) -> list[int]:
        """The series that is each x as a whole."""
        wholes = [self.series_of(regressor)[0] for regressor in range(len(self.x))]
        for series, split in enumerate(self.splits, start=1 + len(self.parts)):
            wholes[split.regressor] = series
        return wholes

    @property
    def observed(self) -> list[int]:
        """y and the whole regressors: the series that a user brings."""
        return [0, *self.wholes]

    @cached_property
    def series_names(self) -> list[str]:
        split_names = [self.x_names[split.regressor] for split in self.splits]
        return [self.y_name, *self.part_names, *split_names]

    @property
    def series(self) -> list[np.ndarray]:
        return [self.y, *self.part_levels, *(self.x[split.regressor] for split in self.splits)]

    @cached_property
    def part_levels(self) -> np.ndarray:
        """(part, row). Partial sums start at zero in each unit's first row."""
        levels = [self._level(part) for part in self.parts]
        return np.array(levels).reshape(-1, len(self.y))

    def _level(self, part: Part) -> np.ndarray:
        if part.is_whole:
            return np.asarray(self.x[part.regressor])
        sums = np.cumsum(part.share_of(self.changes(part.regressor)))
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
