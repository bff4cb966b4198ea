"""A process that regenerates a data set: an equation for the changes of each observed series."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from rsurf._data.dataset import Dataset
from rsurf._models.spec.columns import Column, Y


class Equation(NamedTuple):
    """change[t] = forcing[t] + params'terms[t] + e[t] + theta e[t-1], in each regenerated row.

    A draw's e is the residuals, with a random sign in each row.
    """

    variable: int
    terms: list[Column]
    params: np.ndarray
    forcing: np.ndarray  # what deterministic terms and fixed regressors contribute
    residuals: np.ndarray
    theta: float = 0.0


class Process(NamedTuple):
    rows: np.ndarray  # those that are regenerated; earlier ones stay as they are
    equations: list[Equation]  # y's comes last, since it depends on the others' current changes
    shares_signs: bool = True  # whether y's residuals get the same signs as the regressors'
    is_damped: bool = False  # whether explosive estimates had to be shrunk


class Variables:
    """The real history of every variable that a process regenerates."""

    def __init__(self, data: Dataset) -> None:
        self.data = data
        self.levels = np.array(data.series)
        self.changes = np.diff(self.levels, prepend=self.levels[:, :1])

    def __len__(self) -> int:
        return len(self.levels)

    @property
    def observed(self) -> list[int]:
        """y and the whole regressors: the series that a user brings."""
        return [Y, *self.data.wholes]

    def in_data(self, levels: np.ndarray, data: Dataset) -> Dataset:
        """`data` with one draw's (variable, row) in place of the real series."""
        return replace(data, y=levels[Y], x=levels[self.data.wholes])

    def values(self, terms: Sequence[Column], rows: np.ndarray) -> np.ndarray:
        """Return (term, row)."""
        values = np.empty((len(terms), len(rows)))
        for position, term in enumerate(terms):
            history = self.changes if term.is_change else self.levels
            values[position] = history[term.series, rows - term.lag]
        return values
