"""The checked series that a model is fitted to, and the ways in which they are extended."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from rsurf._core.checks import count
from rsurf._core.errors import InputError

RISES, FALLS = "+", "-"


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
    periods: np.ndarray
    wanted: np.ndarray  # inside the chosen estimation sample
    units: np.ndarray
    unit_names: pd.Index | None = None
    seasons: int | None = None
    notes: tuple[str, ...] = ()
    split: tuple[int, ...] = ()  # the regressors that are split, by position
    seasonal: int = 0  # the period of the seasonal dummies that end `fixed`

    @cached_property
    def depth(self) -> np.ndarray:
        """How many rows of its own unit come before each row."""
        rows = np.arange(len(self.y))
        depth: np.ndarray = rows - np.maximum.accumulate(
            np.where(np.diff(self.units, prepend=-1), rows, 0)
        )
        return depth

    @property
    def own_fixed_names(self) -> tuple[str, ...]:
        """The fixed regressors that came with the data."""
        return self.fixed_names[: len(self.fixed_names) - max(self.seasonal - 1, 0)]

    @property
    def owners(self) -> list[int]:
        """For each part, the regressor that it comes from."""
        return [at for at in range(len(self.x)) for _ in range(1 + (at in self.split))]

    @property
    def part_names(self) -> list[str]:
        return [
            name + sign
            for at, name in enumerate(self.x_names)
            for sign in ((RISES, FALLS) if at in self.split else ("",))
        ]

    @cached_property
    def parts(self) -> np.ndarray:
        """The level regressors: each x, or its partial sums of rises and of falls from each
        unit's first row.
        """
        parts = []
        for at, values in enumerate(self.x):
            if at not in self.split:
                parts.append(values)
                continue
            changes = self.changes(at)
            for moves in (np.maximum(changes, 0), np.minimum(changes, 0)):
                sums = np.cumsum(moves)
                parts.append(sums - sums[np.arange(len(sums)) - self.depth])
        return np.array(parts).reshape(-1, len(self.y))

    def changes(self, regressor: int) -> np.ndarray:
        return np.where(self.depth > 0, np.diff(self.x[regressor], prepend=0.0), 0.0)

    def sample(self, presample: int) -> np.ndarray:
        """The wanted rows that have `presample` rows before them."""
        return np.flatnonzero(self.wanted & (self.depth >= presample))

    def date(self, row: int) -> str:
        return str(self.dates[row]).removesuffix(" 00:00:00")

    def noting(self, *notes: str) -> Dataset:
        return replace(self, notes=self.notes + notes)


def seasonal_dummies(periods: np.ndarray, seasons: int) -> np.ndarray:
    """Centred, so that they add nothing to the intercept, whether a case has one, tests it or
    not.
    """
    dummies: np.ndarray = (periods % seasons == np.arange(1, seasons)[:, None]) - 1 / seasons
    return dummies


def extended(series: Dataset, future: np.ndarray) -> Dataset:
    """Append periods with the regressors and own fixed regressors in `future`, and a y yet to
    be filled in.
    """
    steps, regressors = future.shape[1], len(series.x)
    periods = series.periods[-1] + np.arange(1, steps + 1)
    fixed = np.vstack([future[regressors:], seasonal_dummies(periods, series.seasonal or 1)])
    return replace(
        series,
        y=np.append(series.y, np.zeros(steps)),
        x=np.hstack([series.x, future[:regressors]]),
        fixed=np.hstack([series.fixed, fixed]),
        periods=np.append(series.periods, periods),
        units=np.zeros(len(series.y) + steps, dtype=np.int64),
    )


def with_seasons(series: Dataset, seasonal: Any) -> Dataset:
    """`seasonal` is a period, True for the dates' own, or False.

    Seasons count from the data's first row.
    """
    if seasonal is None or seasonal is False:
        return series
    if seasonal is True and series.seasons is None:
        raise InputError("the dates show no seasons: give seasonal the period, such as 4 or 12")
    seasons = count("seasonal", series.seasons if seasonal is True else seasonal, 2)
    if seasons >= len(series.y):
        raise InputError(f"seasonal is {seasons}, and must be less than the {len(series.y)} rows")
    return replace(
        series,
        fixed_names=(
            *series.fixed_names,
            *(f"season.{season}" for season in range(2, seasons + 1)),
        ),
        fixed=np.vstack([series.fixed, seasonal_dummies(series.periods, seasons)]),
        seasonal=seasons,
    )
