"""The error-correction regression: its columns, their names and the test that it implies."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from rsurf._core.cases import CASES, TERM_NAMES
from rsurf._core.choices import Effects
from rsurf._core.design import MAX_COEFFICIENTS, Design, make_design
from rsurf._core.errors import InputError, WorkLimitError
from rsurf._core.spans import Spans
from rsurf._data.dataset import WHOLE, Dataset

from .effects import Absorber, spans_of

MAX_CELLS = 200_000_000
# Variables are numbered like the entries of `lags`: y, and then the parts from 1.
Y = 0


@dataclass(frozen=True, eq=False)
class Regression:
    """A model's lags and case on a sample, with the position of each term among its columns.

    Columns run: deterministic terms, y's level, the x levels, lagged dy, lagged dx, fixed
    regressors. `lags` is p and one q a part, in the user's order.
    """

    data: Dataset
    lags: tuple[int, ...]
    case: int
    rows: np.ndarray  # the estimation sample
    effects: Effects = "none"
    first_period: int | None = None  # where the trend is 1, if not in the first of `rows`

    @property
    def powers(self) -> range:
        """The powers of t that have a column; effects absorb the intercept."""
        lowest = 0 if self.effects == "none" else 1
        return range(lowest, CASES[self.case].terms)

    @property
    def y_level(self) -> int:
        return len(self.powers)

    @property
    def x_levels(self) -> list[int]:
        return list(range(self.y_level + 1, self.y_level + len(self.lags)))

    @property
    def tested_terms(self) -> list[int]:
        return [self.powers.index(power) for power in CASES[self.case].tested]

    @property
    def part_variables(self) -> range:
        return range(1, len(self.lags))

    def level_lag(self, variable: int) -> int:
        """A level is dated t - 1, unless its variable has no lags."""
        return min(self.lags[variable], 1)

    def change_lags(self, variable: int) -> range:
        """The lags at which a variable's changes enter. Lag 0 of dy is the left-hand side."""
        return range(1 if variable == Y else 0, self.lags[variable])

    def changes(self, variable: int) -> list[int]:
        """The columns of those changes."""
        earlier = sum(len(self.change_lags(other)) for other in range(variable))
        first = self.y_level + len(self.lags) + earlier
        return list(range(first, first + len(self.change_lags(variable))))

    @property
    def all_changes(self) -> list[int]:
        """The columns of every variable's changes, y's first."""
        return [column for variable in range(len(self.lags)) for column in self.changes(variable)]

    @property
    def fixed(self) -> list[int]:
        return list(range(self.width - len(self.data.fixed), self.width))

    @property
    def width(self) -> int:
        """The number of coefficients, other than effects."""
        changes = sum(self.lags) - 1
        return len(self.powers) + len(self.lags) + changes + len(self.data.fixed)

    @cached_property
    def names(self) -> list[str]:
        variables = list(enumerate([self.data.y_name, *self.data.part_names]))
        names = [self.term_name(power) for power in self.powers]
        names += [f"{name}.L{self.level_lag(variable)}" for variable, name in variables]
        for variable, name in variables:
            names += [f"D.{name}.L{lag}" for lag in self.change_lags(variable)]
        return [*names, *self.data.fixed_names]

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

    def columns(
        self, y: np.ndarray | None = None, part_levels: np.ndarray | None = None
    ) -> np.ndarray:
        """Return (..., column, row), with dy last and no effects taken out.

        `y` is (..., row) and `part_levels` (part, ..., row). By default they are the data's own.
        """
        rows = self.rows
        if y is None:
            y = self.data.y
        if part_levels is None:
            part_levels = self.data.part_levels
        check_size(len(rows), self.width)

        out = np.empty((*y.shape[:-1], self.width + 1, len(rows)))
        for column, power in enumerate(self.powers):
            out[..., column, :] = self.trend[rows] ** power
        for variable, values in enumerate([y, *part_levels]):
            out[..., self.y_level + variable, :] = values[..., rows - self.level_lag(variable)]
            changes = np.diff(values, prepend=0.0)
            for lag, column in zip(self.change_lags(variable), self.changes(variable), strict=True):
                out[..., column, :] = changes[..., rows - lag]
        out[..., self.fixed, :] = self.data.fixed[:, rows]
        out[..., -1, :] = y[..., rows] - y[..., rows - 1]
        return out

    def absorbed(self, columns: np.ndarray) -> np.ndarray:
        """Take the effects out of `columns`, in place."""
        return columns if self.effects == "none" else self._absorber.absorb(columns)

    @cached_property
    def _absorber(self) -> Absorber:
        return Absorber(self.data.units[self.rows], self.data.periods[self.rows], self.effects)

    @cached_property
    def design(self) -> Design:
        """The test's design. Raises if there are too few rows."""
        data = self.data
        if not data.is_panel and len(self.rows) <= self.width:
            raise InputError(
                f"too few rows: {len(data.y)} leave {len(self.rows)} after lagging, and lags "
                f"{self.lags} give {self.width} coefficients, which need at least "
                f"{self.width + 1}. Use fewer lags or regressors"
            )

        spans = self._spans()
        is_balanced = len(set(spans)) == 1
        return make_design(
            case=self.case,
            k=len(data.x),
            nobs=max(first + length for first, length in spans),
            lags=self._lags_with_splits_first(),
            fixed=len(data.fixed),
            asymmetric=len(data.split),
            units=len(spans),
            effects=self.effects,
            spans=None if is_balanced else tuple(sorted(spans)),
        )

    @property
    def df(self) -> float:
        """The rows less all coefficients, and all that `absorbed` takes out."""
        return self.design.df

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
        split = [order for part, order in by_part if part.side != WHOLE]
        whole = [order for part, order in by_part if part.side == WHOLE]
        return (p, *split, *whole)

    def _spans(self) -> Spans:
        spans = spans_of(self.data.units[self.rows], self.data.periods[self.rows])
        dates_matter = self.effects == "twoway" or CASES[self.case].terms > 1
        return spans if dates_matter else tuple((0, length) for _, length in spans)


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
    regression = Regression(data, lags, case, rows, effects)
    _ = regression.design  # building it checks the degrees of freedom
    return regression
