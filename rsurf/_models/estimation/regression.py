"""The error-correction regression: its columns, their names and the test that it implies."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from rsurf._core.cases import CASES, TERM_NAMES
from rsurf._core.design import Design, make_design
from rsurf._core.errors import InputError, WorkLimitError
from rsurf._data.dataset import Dataset

from .effects import absorb, spans_of

MOST_CELLS = 200_000_000


@dataclass(frozen=True, eq=False)
class Regression:
    """Columns run: deterministic terms, y's level, the x levels, lagged dy, lagged dx, fixed
    regressors.

    `lags` is p and one q a part, in the user's order. `rows` are the estimation sample's.
    """

    series: Dataset
    lags: tuple[int, ...]
    case: int
    rows: np.ndarray
    effects: str = "none"
    first_period: int | None = None  # where the trend is 1, if not in the first of `rows`

    @property
    def powers(self) -> range:
        """The powers of t that have a column; effects absorb the intercept."""
        return range(self.effects != "none", CASES[self.case].terms)

    @property
    def y_level(self) -> int:
        return len(self.powers)

    @property
    def x_levels(self) -> list[int]:
        return list(range(self.y_level + 1, self.y_level + len(self.lags)))

    @property
    def tested_terms(self) -> list[int]:
        return [self.powers.index(power) for power in CASES[self.case].tested]

    def changes(self, variable: int) -> list[int]:
        """The columns of lagged dy (variable 0), or of a part's changes."""
        first = self.y_level + len(self.lags) + max(sum(self.lags[:variable]) - 1, 0)
        return list(range(first, first + self.lags[variable] - (variable == 0)))

    @property
    def fixed(self) -> list[int]:
        return list(range(self.width - len(self.series.fixed), self.width))

    @property
    def width(self) -> int:
        return self.y_level + len(self.lags) + sum(self.lags) - 1 + len(self.series.fixed)

    @cached_property
    def names(self) -> list[str]:
        series, parts = self.series, list(zip(self.series.part_names, self.lags[1:], strict=True))
        return [
            *(self.term_name(power) for power in self.powers),
            f"{series.y_name}.L1",
            *(f"{name}.L{min(order, 1)}" for name, order in parts),
            *(f"D.{series.y_name}.L{lag}" for lag in range(1, self.lags[0])),
            *(f"D.{name}.L{lag}" for name, order in parts for lag in range(order)),
            *series.fixed_names,
        ]

    def term_name(self, power: int) -> str:
        name = TERM_NAMES[power]
        return f"({name})" if name in self.series.x_names + self.series.fixed_names else name

    @property
    def origin(self) -> int:
        return (
            int(self.series.periods[self.rows].min())
            if self.first_period is None
            else self.first_period
        )

    @property
    def trend(self) -> np.ndarray:
        """Runs from 1 over the estimation sample, and is given for every row of the series."""
        trend: np.ndarray = self.series.periods - self.origin + 1.0
        return trend

    @property
    def dates(self) -> tuple[str, str]:
        """The first and the last of the estimation sample."""
        periods = self.series.periods[self.rows]
        return self.series.date(self.rows[periods.argmin()]), self.series.date(
            self.rows[periods.argmax()]
        )

    def columns(self, y: np.ndarray | None = None) -> np.ndarray:
        """Return (..., column, row) with dy last and no effects taken out, for `y` or the
        data's own.
        """
        series, rows = self.series, self.rows
        y = series.y if y is None else y
        if len(rows) * self.width > MOST_CELLS:
            raise WorkLimitError(
                f"{len(rows):,} rows by {self.width} coefficients is past the limit of "
                f"{MOST_CELLS:,} cells"
            )
        out = np.empty((*y.shape[:-1], self.width + 1, len(rows)))
        for at, power in enumerate(self.powers):
            out[..., at, :] = self.trend[rows] ** power
        for variable, values in enumerate([y, *series.parts]):
            out[..., self.y_level + variable, :] = values[..., rows - min(self.lags[variable], 1)]
            changes = np.diff(values, prepend=0.0)
            for lag, at in enumerate(self.changes(variable), start=variable == 0):
                out[..., at, :] = changes[..., rows - lag]
        out[..., self.fixed, :] = series.fixed[:, rows]
        out[..., -1, :] = y[..., rows] - y[..., rows - 1]
        return out

    def absorbed(self, columns: np.ndarray) -> np.ndarray:
        """Take the effects out of `columns`, in place."""
        absorb(columns, self.series.units[self.rows], self.series.periods[self.rows], self.effects)
        return columns

    @cached_property
    def design(self) -> Design:
        """The test's design, in which split regressors come first."""
        series, owners = self.series, self.series.owners
        parts = sorted(range(len(owners)), key=lambda part: owners[part] not in series.split)
        lags = (self.lags[0], *(self.lags[1 + part] for part in parts))
        if series.unit_names is None and len(self.rows) <= self.width:
            raise InputError(
                f"too few rows: {len(series.y)} leave {len(self.rows)} after lagging, and lags "
                f"{self.lags} give {self.width} coefficients, which need at least "
                f"{self.width + 1}. Use fewer lags or regressors"
            )
        spans = spans_of(series.units[self.rows], series.periods[self.rows])
        if (
            self.effects != "twoway" and CASES[self.case].terms < 2
        ):  # Then only lengths matter, not dates.
            spans = tuple((0, length) for _, length in spans)
        return make_design(
            self.case, len(series.x), max(first + length for first, length in spans), lags,
            len(series.fixed), len(series.split), units=len(spans), effects=self.effects,
            spans=tuple(sorted(spans)) if len(set(spans)) > 1 else None,
        )  # fmt: skip
