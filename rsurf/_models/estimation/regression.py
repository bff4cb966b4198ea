"""The error-correction regression: its columns, their names and the test that it implies."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from rsurf._core.cases import CASES, TERM_NAMES
from rsurf._core.choices import Effects
from rsurf._core.design import MAX_COEFFICIENTS, Design, make_design
from rsurf._core.errors import InputError, WorkLimitError
from rsurf._core.spans import Spans
from rsurf._data.dataset import Dataset
from rsurf._models.spec.columns import Column, Role, Y, ardl_columns, change, level

from .effects import Absorber, spans_of

MAX_CELLS = 200_000_000
_LISTED_UNITS = 5


@dataclass(frozen=True, eq=False)
class Regression:
    """A list of columns on a sample, and where those of each role stand in it.

    `lagged` has y's level, the other levels, and then the changes. The case's deterministic terms
    come before them, and the data's fixed regressors after.
    """

    data: Dataset
    lagged: Sequence[Column]
    case: int
    rows: np.ndarray  # the estimation sample
    effects: Effects = "none"
    first_period: int | None = None  # where the trend is 1, if not in the first of `rows`

    def with_lags(self, lags: Sequence[int]) -> Regression:
        return replace(self, lagged=ardl_columns(lags))

    @cached_property
    def columns(self) -> list[Column]:
        deterministic = [Column(Role.DETERMINISTIC, power) for power in self.powers]
        fixed = [Column(Role.FIXED, position) for position in range(len(self.data.fixed))]
        return [*deterministic, *self.lagged, *fixed]

    @property
    def width(self) -> int:
        """The number of coefficients, other than effects."""
        return len(self.columns)

    @property
    def powers(self) -> range:
        """The powers of t that have a column; effects absorb the intercept."""
        lowest = 0 if self.effects == "none" else 1
        return range(lowest, CASES[self.case].terms)

    def _positions(self, role: Role) -> list[int]:
        return [position for position, column in enumerate(self.columns) if column.role is role]

    @cached_property
    def y_level(self) -> int:
        return self.columns.index(level(Y, 1))

    @cached_property
    def x_levels(self) -> list[int]:
        return [position for position in self._positions(Role.LEVEL) if position != self.y_level]

    @property
    def tested_terms(self) -> list[int]:
        return [self.powers.index(power) for power in CASES[self.case].tested]

    @cached_property
    def all_changes(self) -> list[int]:
        return self._positions(Role.CHANGE)

    def changes(self, series: int) -> list[int]:
        return [each for each in self.all_changes if self.columns[each].series == series]

    @property
    def current_changes(self) -> dict[int, int]:
        """For each x level whose series has a current change, the position of that."""
        changes = {self.columns[position]: position for position in self.all_changes}
        wanted = zip(
            self.x_levels, (change(series, 0) for series in self.level_series), strict=True
        )
        return {position: changes[column] for position, column in wanted if column in changes}

    @cached_property
    def fixed(self) -> list[int]:
        return self._positions(Role.FIXED)

    @property
    def part_series(self) -> range:
        return range(1, 1 + len(self.data.parts))

    def moved_by(self, series: int) -> dict[int, Column]:
        """The columns that y or a part moves, by position: its own, and its whole regressor's."""
        data = self.data
        whole = Y if series == Y else data.wholes[data.parts[series - 1].regressor]
        return {
            position: column
            for position, column in enumerate(self.columns)
            if column.is_of_series and column.series in (series, whole)
        }

    @cached_property
    def lags(self) -> tuple[int, ...]:
        """p, and one q a part: how far back each reaches."""
        return tuple(
            max(column.reach for column in self.moved_by(series).values())
            for series in (Y, *self.part_series)
        )

    @cached_property
    def is_standard(self) -> bool:
        """Whether it is a full ARDL model, split at zero if at all, as a `Design` is."""
        is_full = list(self.lagged) == ardl_columns(self.lags)
        return is_full and all(split.is_at_zero for split in self.data.splits)

    @cached_property
    def names(self) -> list[str]:
        return [self._name(column) for column in self.columns]

    def _name(self, column: Column) -> str:
        if column.role is Role.DETERMINISTIC:
            return self.term_name(column.series)
        if column.role is Role.FIXED:
            return self.data.fixed_names[column.series]
        name = f"{self.data.series_names[column.series]}.L{column.lag}"
        return f"D.{name}" if column.is_change else name

    @property
    def level_series(self) -> list[int]:
        """The series of `x_levels`."""
        return [self.columns[position].series for position in self.x_levels]

    @property
    def level_names(self) -> list[str]:
        return [self.data.series_names[series] for series in self.level_series]

    @property
    def dependent_name(self) -> str:
        return f"D.{self.data.y_name}"

    def term_name(self, power: int) -> str:
        """A deterministic term's name, in brackets if a column of the data has it too."""
        name = TERM_NAMES[power]
        return f"({name})" if name in self.data.x_names + self.data.fixed_names else name

    @property
    def origin(self) -> int:
        """The period in which the trend is 1."""
        if self.first_period is not None:
            return self.first_period
        return int(self.data.periods[self.rows].min())

    @property
    def trend(self) -> np.ndarray:
        """Runs from 1 over the estimation sample, and is given for every row of the data."""
        trend: np.ndarray = self.data.periods - self.origin + 1.0
        return trend

    @property
    def dates(self) -> tuple[str, str]:
        """The first and the last of the estimation sample."""
        periods = self.data.periods[self.rows]
        first = self.rows[periods.argmin()]
        last = self.rows[periods.argmax()]
        return self.data.date(first), self.data.date(last)

    def matrix(self, drawn: Sequence[np.ndarray] = ()) -> np.ndarray:
        """Return (..., column, row), with dy last and no effects taken out.

        `drawn` stands in for the first of the data's series, each as (..., row).
        """
        rows = self.rows
        series = [*drawn, *self.data.series[len(drawn) :]]
        check_size(len(rows), self.width)

        out = np.empty((*series[Y].shape[:-1], self.width + 1, len(rows)))
        for position, column in enumerate([*self.columns, change(Y, 0)]):
            if column.role is Role.DETERMINISTIC:
                out[..., position, :] = self.trend[rows] ** column.series
            elif column.role is Role.FIXED:
                out[..., position, :] = self.data.fixed[column.series, rows]
            else:
                out[..., position, :] = lagged_values(series, column, rows)
        return out

    def absorbed(self, columns: np.ndarray) -> np.ndarray:
        """Take the effects out of `columns`, in place."""
        return columns if self.effects == "none" else self._absorber.absorb(columns)

    @cached_property
    def _absorber(self) -> Absorber:
        return Absorber(self.data.units[self.rows], self.data.periods[self.rows], self.effects)

    @cached_property
    def extent(self) -> Design:
        """The rows, units and effects, as the design of a model with y's level alone."""
        spans = self._spans()
        is_balanced = len(set(spans)) == 1
        return Design(
            case=self.case,
            k=0,
            nobs=max(first + length for first, length in spans),
            lags=(1,),
            units=len(spans),
            effects=self.effects,
            spans=None if is_balanced else tuple(sorted(spans)),
        )

    @cached_property
    def design(self) -> Design:
        """The bounds test's design. Raises if none describes the regression."""
        if not self.is_standard:
            raise InputError("the bounds cover only full lag orders, and splits at zero")

        extent = self.extent
        return make_design(
            case=self.case,
            k=len(self.data.x),
            nobs=extent.nobs,
            lags=self._lags_with_splits_first(),
            fixed=len(self.data.fixed),
            asymmetric=len(self.data.splits),
            units=extent.units,
            effects=self.effects,
            spans=extent.spans,
        )

    @property
    def df(self) -> float:
        """The rows less all coefficients, and all that `absorbed` takes out."""
        return self.extent.df + self.extent.coefficients - self.width

    @property
    def absorbed_by_unit(self) -> int:
        """How many coefficients of each unit's own `absorbed` takes out."""
        return 0 if self.effects == "none" else 1

    @cached_property
    def unit_starts(self) -> np.ndarray:
        """The position in the sample of each unit's first row."""
        return np.flatnonzero(np.diff(self.data.units[self.rows], prepend=-1))

    @property
    def unit_lengths(self) -> np.ndarray:
        return np.diff(self.unit_starts, append=len(self.rows))

    @property
    def unit_names(self) -> pd.Index:
        """Of a panel's units that have rows in the sample."""
        assert self.data.unit_names is not None
        return self.data.unit_names[self.data.units[self.rows[self.unit_starts]]]

    def rows_by_span(self) -> np.ndarray:
        """Positions in the sample, with the units in the order of the design's spans."""
        spans = self._spans()
        ends = np.cumsum([length for _, length in spans])
        by_unit = np.split(np.arange(len(self.rows)), ends[:-1])
        order = sorted(range(len(spans)), key=spans.__getitem__)
        return np.concatenate([by_unit[unit] for unit in order])

    def _lags_with_splits_first(self) -> tuple[int, ...]:
        p, *orders = self.lags
        by_part = list(zip(self.data.parts, orders, strict=True))
        split = [order for part, order in by_part if not part.is_whole]
        whole = [order for part, order in by_part if part.is_whole]
        return (p, *split, *whole)

    def _spans(self) -> Spans:
        spans = spans_of(self.data.units[self.rows], self.data.periods[self.rows])
        dates_matter = self.effects == "twoway" or CASES[self.case].terms > 1
        return spans if dates_matter else tuple((0, length) for _, length in spans)


def lagged_values(series: Sequence[np.ndarray], column: Column, rows: np.ndarray) -> np.ndarray:
    """A level or a change in some rows, from the levels of all series."""
    levels = series[column.series]
    values = levels.take(rows - column.lag, axis=-1)
    if column.is_change:
        values -= levels.take(rows - column.lag - 1, axis=-1)
    return values


def check_size(rows: int, coefficients: int) -> None:
    """Refuse columns that are past a limit, before they are built."""
    if coefficients > MAX_COEFFICIENTS + len(TERM_NAMES):
        raise WorkLimitError(
            f"the model has {coefficients:,} coefficients or more, and the limit is "
            f"{MAX_COEFFICIENTS:,}: use fewer lags, seasons or dates"
        )
    if rows * coefficients > MAX_CELLS:
        raise WorkLimitError(
            f"{rows:,} rows by {coefficients} coefficients is past the limit of {MAX_CELLS:,} cells"
        )


def regression_on_all_rows(
    data: Dataset, lags: tuple[int, ...], case: int, effects: Effects
) -> Regression:
    """The regression on every wanted row that `lags` leave. Raises if these are too few."""
    rows = data.sample(max(lags))
    if not len(rows):
        raise InputError(
            f"too few rows: none of the {len(data.y)} is left after {max(lags)} lags. Use fewer "
            "lags"
        )

    regression = Regression(data, ardl_columns(lags), case, rows, effects)
    if not data.is_panel and len(rows) <= regression.width:
        raise InputError(
            f"too few rows: {len(data.y)} leave {len(rows)} after lagging, and lags {lags} give "
            f"{regression.width} coefficients, which need at least {regression.width + 1}. Use "
            "fewer lags or regressors"
        )
    if regression.is_standard:
        _ = regression.design  # building it checks the model's size, and a panel's rows
    return regression


def first_units(names: pd.Index) -> str:
    """The first few of some units, for a message."""
    shown = ", ".join(map(repr, names[:_LISTED_UNITS].tolist()))
    return f"{shown}, ..." if len(names) > _LISTED_UNITS else shown
