"""Find a break date, a Fourier frequency or both, by least squares.

The search is exact, and runs in the lag search's largest model, before the lags are chosen.
A *choice* numbers the candidates, by date and then by frequency. Leading axes are samples.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from rsurf._core.errors import InputError, WorkLimitError
from rsurf._core.options import option
from rsurf._data.dataset import Dataset, with_terms
from rsurf._data.terms import FOURIER_NAMES
from rsurf._kernels import COLLINEAR
from rsurf._models.estimation.coefficients import transposed
from rsurf._models.estimation.regression import Regression
from rsurf._models.spec.procedure import Procedure

_MAX_FREQUENCY_ROWS = 100_000
TRIMMING = 0.15
FREQUENCIES = np.arange(1, 51) / 10
_ROUNDING = 1e-9


class _Projected(NamedTuple):
    """Candidate columns, against a regression that lacks them."""

    inside: np.ndarray  # (..., candidate, coordinate) in an orthonormal basis of its regressors
    squares: np.ndarray  # (..., candidate): of what those regressors leave
    products: np.ndarray  # (..., candidate): with its residuals


@dataclass(frozen=True, eq=False)
class TermSearch:
    """`base` is the largest regression without the searched terms. A list may be empty."""

    base: Regression
    break_periods: np.ndarray
    frequencies: np.ndarray

    @classmethod
    def of(cls, base: Regression, procedure: Procedure) -> TermSearch:
        if procedure.searches_frequency and len(base.rows) > _MAX_FREQUENCY_ROWS:
            raise WorkLimitError(
                f"{option('fourier', 'auto')} may search {_MAX_FREQUENCY_ROWS:,} rows, not "
                f"{len(base.rows):,}: give a frequency"
            )

        periods = np.unique(base.data.periods[base.rows])
        trimmed = math.ceil(TRIMMING * len(periods) - _ROUNDING)
        break_periods = periods[trimmed : len(periods) - trimmed + 1]
        if procedure.searches_break and not break_periods.size:
            raise InputError(f"{option('breaks', 'auto')} needs a sample of two or more dates")
        return cls(
            base=base,
            break_periods=break_periods if procedure.searches_break else periods[:0],
            frequencies=FREQUENCIES if procedure.searches_frequency else FREQUENCIES[:0],
        )

    @property
    def shape(self) -> tuple[int, int]:
        return max(len(self.break_periods), 1), max(len(self.frequencies), 1)

    @property
    def candidates(self) -> int:
        return math.prod(self.shape)

    def data_with(self, choice: int) -> Dataset:
        data = self.base.data
        terms = data.terms
        date, frequency = np.unravel_index(choice, self.shape)
        if self.break_periods.size:
            terms = terms._replace(breaks=(data.event(self.break_periods[date]),))
        if self.frequencies.size:
            terms = terms._replace(fourier=float(self.frequencies[frequency]))
        return with_terms(data, terms)

    @cached_property
    def positions(self) -> list[int]:
        """Where the searched columns stand among the fixed regressors of `data_with`."""
        data = self.data_with(0)
        names = [f"break.{data.terms.breaks[0].date}"] if self.break_periods.size else []
        if self.frequencies.size:
            names += FOURIER_NAMES
        return [len(data.user_fixed_names) + data.terms.names.index(name) for name in names]

    def columns(self, choices: np.ndarray) -> np.ndarray:
        """The searched columns of each choice, as (choice, column, row of the data)."""
        dates, frequencies = np.unravel_index(choices, self.shape)
        blocks = []
        if self.break_periods.size:
            blocks.append(self.base.data.periods >= self.break_periods[dates, None, None])
        if self.frequencies.size:
            blocks.append(self._all_waves[frequencies])
        return np.concatenate(blocks, axis=1, dtype=float)

    def choose(self, columns: np.ndarray) -> np.ndarray:
        """Return the best choice for columns like those of `base`, with effects taken out."""
        basis, _ = np.linalg.qr(transposed(columns[..., :-1, :]))
        dy = columns[..., -1, :, None]
        residuals = dy - basis @ (transposed(basis) @ dy)

        with np.errstate(divide="ignore", invalid="ignore"):
            gains = self._gains(np.concatenate([basis, residuals], axis=-1))
        by_choice = gains.reshape(*gains.shape[:-2], -1)
        # A candidate that is collinear with the model has no gain.
        return np.asarray(np.where(np.isnan(by_choice), -1.0, by_choice).argmax(axis=-1))

    def _gains(self, targets: np.ndarray) -> np.ndarray:
        """The fall in the sum of squares, as (..., date, frequency).

        `targets` is (..., row, column): the orthonormal regressors, and then the residuals. The
        sine enters first, then the cosine, and then the step.
        """
        rows = len(self.base.rows)
        if not self.frequencies.size:
            steps = self._projected_steps(targets)
            gains = steps.products**2 / _unless_collinear(steps.squares, rows)
            return np.asarray(gains[..., None])

        sines, cosines = self._waves
        sine = _projected(sines @ targets, np.sum(sines**2, axis=1))
        cosine = _projected(cosines @ targets, np.sum(cosines**2, axis=1))

        sine_squares = _unless_collinear(sine.squares, rows)
        overlap = np.sum(sines * cosines, axis=1) - np.sum(sine.inside * cosine.inside, axis=-1)
        cosine_on_sine = overlap / sine_squares
        cosine_squares = _unless_collinear(cosine.squares - cosine_on_sine * overlap, rows)
        cosine_products = cosine.products - cosine_on_sine * sine.products
        gains = sine.products**2 / sine_squares + cosine_products**2 / cosine_squares
        if not self.break_periods.size:
            return np.asarray(gains[..., None, :])

        steps = self._projected_steps(targets)
        with_sine = self._from_each_date(sines.T) - steps.inside @ transposed(sine.inside)
        with_cosine = self._from_each_date(cosines.T) - steps.inside @ transposed(cosine.inside)
        with_cosine -= cosine_on_sine[..., None, :] * with_sine
        on_sine = with_sine / sine_squares[..., None, :]
        on_cosine = with_cosine / cosine_squares[..., None, :]

        squares = steps.squares[..., None] - on_sine * with_sine - on_cosine * with_cosine
        products = steps.products[..., None] - on_sine * sine.products[..., None, :]
        products -= on_cosine * cosine_products[..., None, :]
        return np.asarray(gains[..., None, :] + products**2 / _unless_collinear(squares, rows))

    @cached_property
    def _all_waves(self) -> np.ndarray:
        """(frequency, sine or cosine, row of the data)."""
        data = self.base.data
        return np.array([data.terms.waves(data.periods, each) for each in self.frequencies])

    @cached_property
    def _waves(self) -> np.ndarray:
        """(sine or cosine, frequency, row of the sample), with effects taken out."""
        waves = np.ascontiguousarray(self._all_waves[..., self.base.rows].transpose(1, 0, 2))
        self.base.absorbed(waves.reshape(-1, len(self.base.rows)))
        return waves

    def _projected_steps(self, targets: np.ndarray) -> _Projected:
        return _projected(self._from_each_date(targets), self._step_squares)

    def _from_each_date(self, values: np.ndarray) -> np.ndarray:
        """The products of (..., row, column) with each step: sums from its date on."""
        periods = self.base.data.periods[self.base.rows]
        latest_first = np.argsort(-periods, kind="stable")
        sums = np.cumsum(values[..., latest_first, :], axis=-2)
        rows_on = np.searchsorted(-periods[latest_first], -self.break_periods, side="right")
        return np.asarray(sums[..., rows_on - 1, :])

    @cached_property
    def _step_squares(self) -> np.ndarray:
        """Each step's sum of squares, with effects taken out."""
        base = self.base
        periods = base.data.periods[base.rows]
        _, last_rows, lengths = np.unique(
            base.data.units[base.rows][::-1], return_index=True, return_counts=True
        )
        last_periods = periods[::-1][last_rows]
        rows_on = np.clip(last_periods - self.break_periods[:, None] + 1, 0, lengths)
        if base.effects != "none":
            return np.asarray(np.sum(rows_on * (1 - rows_on / lengths), axis=1))
        return np.asarray(np.sum(rows_on, axis=1))


def _projected(products: np.ndarray, squares: np.ndarray) -> _Projected:
    """`products` is (..., candidate, target), and `squares` are the candidates' own."""
    inside = products[..., :-1]
    return _Projected(inside, squares - np.sum(inside**2, axis=-1), products[..., -1])


def _unless_collinear(squares: np.ndarray, rows: int) -> np.ndarray:
    """Steps and waves are of size 1, so their sums of squares are of the order of the rows."""
    return np.where(squares > COLLINEAR * rows, squares, np.nan)
