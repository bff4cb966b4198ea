"""A process that regenerates a data set: an equation for each regressor's changes, and one for y's.

Variables are numbered as in a `Regression`, y and then the parts. The split regressors
themselves follow.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from rsurf._data.dataset import WHOLE, Dataset
from rsurf._models.estimation.regression import Y


class Term(NamedTuple):
    """A variable's level or change, some periods back."""

    variable: int
    is_change: bool
    lag: int


def level(variable: int, lag: int) -> Term:
    return Term(variable, False, lag)


def change(variable: int, lag: int) -> Term:
    return Term(variable, True, lag)


class Equation(NamedTuple):
    """change[t] = forcing[t] + params'terms[t] + e[t] + theta e[t-1], in each regenerated row.

    A draw's e is the residuals, with a random sign in each row.
    """

    variable: int
    terms: list[Term]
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
        self.levels = np.vstack([data.y, data.part_levels, data.x[list(data.split)]])
        self.changes = np.diff(self.levels, prepend=self.levels[:, :1])

    def __len__(self) -> int:
        return len(self.levels)

    @cached_property
    def regressors(self) -> list[int]:
        """The variable that is each whole x."""
        variables = {
            part.regressor: 1 + position
            for position, part in enumerate(self.data.parts)
            if part.side == WHOLE
        }
        first_split = 1 + len(self.data.parts)
        for position, regressor in enumerate(self.data.split):
            variables[regressor] = first_split + position
        return [variables[regressor] for regressor in range(len(self.data.x))]

    @property
    def observed(self) -> list[int]:
        """y and the whole regressors: the series that a user brings."""
        return [Y, *self.regressors]

    def in_data(self, levels: np.ndarray, data: Dataset) -> Dataset:
        """`data` with one draw's (variable, row) in place of the real series."""
        return replace(data, y=levels[Y], x=levels[self.regressors])

    def values(self, terms: Sequence[Term], rows: np.ndarray) -> np.ndarray:
        """Return (term, row)."""
        values = np.empty((len(terms), len(rows)))
        for position, term in enumerate(terms):
            history = self.changes if term.is_change else self.levels
            values[position] = history[term.variable, rows - term.lag]
        return values
