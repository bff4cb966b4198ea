"""A process that regenerates one time series: an equation for each observed series' changes."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from rsurf._data.dataset import Dataset
from rsurf._models.spec.columns import Column, Y

from .base import Process, Samples, random_signs

# A draw is explosive when its changes are this many times the size of the real ones.
EXPLOSIVE_SIZE = 1000


class Equation(NamedTuple):
    """change[t] = forcing[t] + params'terms[t] + e[t] + theta e[t-1], in each regenerated row.

    A draw's e is the residuals, with a random sign in each row.
    """

    series: int
    terms: list[Column]
    params: np.ndarray
    forcing: np.ndarray  # what deterministic terms and fixed regressors contribute
    residuals: np.ndarray
    theta: float = 0.0


@dataclass(frozen=True, eq=False)
class SeriesProcess(Process):
    data: Dataset
    rows: np.ndarray  # those that are regenerated; earlier ones stay as they are
    equations: list[Equation]  # y's comes last, since it depends on the others' current changes
    shares_signs: bool = True  # whether y's residuals get the same signs as the regressors'
    is_damped: bool = False

    def first_sign(self, series: int) -> int:
        """Where an equation's run of signs begins among a draw's."""
        return len(self.rows) if series == Y and not self.shares_signs else 0

    def mean_square(self, series: int) -> float:
        """That of a series' real changes."""
        levels = self.data.series[series]
        return float(np.sum(np.diff(levels) ** 2) / len(levels))

    def shocks(self, generator: np.random.Generator, draws: int) -> np.ndarray:
        return random_signs(generator, draws, self.first_sign(Y) + len(self.rows))

    def samples(self, shocks: np.ndarray) -> Samples:
        levels = np.repeat(np.array(self.data.series)[:, None], len(shocks), axis=1)
        impulses = [self._impulses(equation, shocks) for equation in self.equations]
        for period, row in enumerate(self.rows):
            for equation, impulse in zip(self.equations, impulses, strict=True):
                self._advance(levels, equation, row, impulse[:, period])

        is_bounded = self._growth(levels) < EXPLOSIVE_SIZE**2
        return Samples(levels[:, is_bounded], explosive=int(np.count_nonzero(~is_bounded)))

    def _impulses(self, equation: Equation, signs: np.ndarray) -> np.ndarray:
        """(draw, period): all of a change that does not depend on the series."""
        first = self.first_sign(equation.series)
        errors = signs[:, first : first + len(self.rows)] * equation.residuals
        impulses = equation.forcing + errors
        impulses[:, 1:] += equation.theta * errors[:, :-1]
        return np.asarray(impulses)

    def _advance(self, levels: np.ndarray, equation: Equation, row: int, step: np.ndarray) -> None:
        """Write one row of a series, and of its parts."""
        for term, param in zip(equation.terms, equation.params, strict=True):
            earlier = levels[term.series, :, row - term.lag - 1] if term.is_change else 0.0
            step = step + param * (levels[term.series, :, row - term.lag] - earlier)
        levels[equation.series, :, row] = levels[equation.series, :, row - 1] + step

        for series, part in enumerate(self.data.parts, start=1):
            if not part.is_whole and self.data.wholes[part.regressor] == equation.series:
                levels[series, :, row] = levels[series, :, row - 1] + part.share_of(step)

    def _growth(self, levels: np.ndarray) -> np.ndarray:
        """The mean square of each draw's changes, in units of the real ones'."""
        by_series = [
            np.mean(np.diff(levels[series])[:, self.rows - 1] ** 2, axis=1)
            / self.mean_square(series)
            for series in self.data.observed
        ]
        return np.asarray(np.mean(by_series, axis=0))
