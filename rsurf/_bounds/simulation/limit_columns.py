"""The regression's columns in the limit, as short vectors with the same cross-products.

In the orthonormal Legendre basis on [0, 1], white noise has independent normal coordinates,
its integral is a tridiagonal map of them, and 1, t and t² span the first three. Each column
becomes a vector of such *shared* coordinates. One *private* coordinate for each column follows,
for what is orthogonal to all of them: its stationary part, or the remainder of its expansion.

Arrays of columns are (replication, column, coordinate), in the order that `read_off` takes.
Short-run terms of mean zero vanish in the limit and are left out.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from rsurf._core.design import Design

from .layout import N_TRENDS
from .split_moments import SplitMoments, split_moments

# The coordinate along the constant function.
CONSTANT = 0

# A drifting level outgrows a random walk, which outgrows noise, each by sqrt(nobs). This
# finite ratio stands for that; its effect on a distribution is of order 1 / _DOMINANCE**2.
_DOMINANCE = 200.0
# The first three coordinates of 1, t and t².
_TREND_COORDINATES = np.array(
    [
        [1, 0, 0],
        [1 / 2, 12**-0.5, 0],
        [1 / 3, 12**-0.5, 180**-0.5],
    ]
)
# y's series comes first, and then one for each part.
_Y_SERIES = 0


class Paths(NamedTuple):
    """One unit's white noises and their integrals, in shared coordinates."""

    noise: np.ndarray  # (replication, series, coordinate)
    walks: np.ndarray  # (replication, series, coordinate)
    remainder: float  # the root mean square of what a walk's coordinates leave out
    # (replication, series): the noise along its own walk's remainder, set so that the Ito
    # integral of each walk against itself is exact.
    remainder_noise: np.ndarray


def integrate(noise: np.ndarray) -> Paths:
    """Integrate `noise`, which has one coordinate more than the result."""
    shared = noise.shape[-1] - 1
    degrees = np.arange(1, shared + 1)
    off_diagonal = 0.5 / np.sqrt(4.0 * degrees**2 - 1)

    walks = -off_diagonal * noise[..., 1:]
    walks[..., 1:] += off_diagonal[:-1] * noise[..., :-2]
    walks[..., CONSTANT] += noise[..., CONSTANT] / 2

    last_link = off_diagonal[-1]
    remainder = math.sqrt(1 / 4 - 2 * np.sum(off_diagonal**2) + last_link**2)
    missing_integral = last_link * noise[..., -2] * noise[..., -1] - 0.5
    return Paths(
        noise=noise[..., :shared],
        walks=walks,
        remainder=remainder,
        remainder_noise=missing_integral / remainder,
    )


class ColumnBuilder:
    """Builds the columns of one design.

    `terms` is its `limit_basis`, and y drifts by `drift` standard deviations a period.
    """

    def __init__(
        self, design: Design, shared: int, terms: np.ndarray, error_df: float, drift: float
    ) -> None:
        self.design = design
        self.shared = shared
        self.terms = terms
        self.error_df = error_df
        self.drift = drift

        # The short-run terms with a mean: the lags of a drifting dy, and split regressors' terms.
        self.dy_lags = design.lags[0] - 1 if drift else 0
        self.split_orders = design.lags[1 : 1 + 2 * design.asymmetric]

        self.first_term = self.dy_lags + sum(self.split_orders)
        self.intercept = self.first_term + len(terms)
        self.first_level = self.intercept + N_TRENDS
        self.y_level = self.first_level + design.parts
        self.dy = self.y_level + 1
        self.width = self.dy + 1
        self.coordinates = shared + self.width

        # The shape of a drift. Time effects absorb one that all units share.
        self.trend = np.zeros(self.coordinates)
        if design.effects != "twoway":
            self.trend[:N_TRENDS] = _TREND_COORDINATES[1]

    def build(self, paths: Paths, integrated: bool, private_noise: np.ndarray) -> np.ndarray:
        """Return one bound's columns.

        `private_noise` is (replication, column): y's noise along each private coordinate.
        """
        columns = np.zeros((len(paths.noise), self.width, self.coordinates))
        columns[:, self.intercept : self.first_level, :N_TRENDS] = _TREND_COORDINATES
        self._write_terms(columns)
        for column in range(self.dy_lags):
            columns[:, column, CONSTANT] = self.drift
            columns[:, column, self._private(column)] = 1.0

        for regressor in range(self.design.asymmetric):
            self._write_split_regressor(columns, paths, regressor, integrated)
        for part in range(len(self.split_orders), self.design.parts):
            level = self.first_level + part
            if integrated:
                columns[:, level] = self._walk(paths, 1 + part, level)
            else:
                columns[:, level, self._private(level)] = 1.0

        y_walk = self._walk(paths, _Y_SERIES, self.y_level)
        columns[:, self.y_level] = y_walk + _DOMINANCE * self.drift * self.trend

        dy = columns[:, self.dy]
        dy[:, : self.shared] = paths.noise[:, _Y_SERIES]
        dy[:, self.shared : self._private(self.y_level)] = private_noise[:, : self.y_level]
        dy[:, self._private(self.y_level)] = paths.remainder_noise[:, _Y_SERIES]
        return columns

    def _private(self, column: int) -> int:
        """Return the position of a column's private coordinate."""
        return self.shared + column

    def _write_terms(self, columns: np.ndarray) -> None:
        terms = columns[:, self.first_term : self.intercept]
        private = slice(self._private(self.first_term), self._private(self.intercept))
        terms[:, :, : self.shared] = self.terms[:, : self.shared]
        terms[:, :, private] = self.terms[:, self.shared :]

    def _walk(self, paths: Paths, series: int, column: int) -> np.ndarray:
        """Return the walk of `series`, with its remainder in the private coordinate of `column`."""
        walk = np.zeros((len(paths.walks), self.coordinates))
        walk[:, : self.shared] = paths.walks[:, series]
        walk[:, self._private(column)] = paths.remainder
        return walk

    def _write_split_regressor(
        self, columns: np.ndarray, paths: Paths, regressor: int, integrated: bool
    ) -> None:
        """Write its short-run terms, and its two levels from their sum and their gap."""
        part = 2 * regressor
        orders = self.split_orders[part : part + 2]
        moments = split_moments(orders, integrated, self.error_df)
        rises = self.first_level + part
        falls = rises + 1
        sum_series = 1 + part
        gap_series = sum_series + 1

        first_short_run = self.dy_lags + sum(self.split_orders[:part])
        stationary = list(range(first_short_run, first_short_run + sum(orders)))
        if not integrated:
            # The levels' sum is stationary too, and is put together in the column of the rises.
            stationary.append(rises)
        positions = np.array(stationary, dtype=int)
        columns[:, positions, CONSTANT] = moments.means
        columns[:, positions[:, None], self.shared + positions] = moments.covariance_root

        if integrated:
            level_sum = _DOMINANCE * self._walk(paths, sum_series, rises)
        else:
            # Both levels start at zero, so their sum is measured from its first value.
            level_sum = columns[:, rises].copy()
            level_sum[:, CONSTANT] -= _first_values(moments, paths.noise[:, sum_series, CONSTANT])

        # The gap sums the absolute changes, so it is a walk with a drift.
        gap_drift = _DOMINANCE * moments.mean_absolute_change * self.trend
        gap_walk = moments.long_run_std * self._walk(paths, gap_series, falls)
        gap = _DOMINANCE * (gap_drift + gap_walk)

        columns[:, rises] = level_sum + gap
        columns[:, falls] = level_sum - gap


def _first_values(moments: SplitMoments, normals: np.ndarray) -> np.ndarray:
    """Turn normal draws into draws of the stationary sum of a split regressor's levels."""
    from scipy.special import ndtr

    ranks = ndtr(normals) * (len(moments.level_sums) - 1)
    values: np.ndarray = moments.level_sums[ranks.round().astype(int)]
    return values
