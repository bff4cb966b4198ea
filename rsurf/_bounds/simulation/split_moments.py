"""The moments of a split regressor on which the asymptotic distributions depend."""

from __future__ import annotations

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from rsurf._kernels.streams import NORMAL, innovations

# They are estimated from one long sample, which is the same in every simulation.
_KEY = np.array([1, 2, 3], dtype=np.uint64)
_STREAMS = 8
_ROWS_PER_STREAM = 2**16
_LEVEL_SUMS_KEPT = 8192


class SplitMoments(NamedTuple):
    """The moments of one regressor with shocks of variance 1.

    Its *stationary terms* are the short-run terms of its rises, those of its falls and, unless
    it is integrated, the sum of its two levels.
    """

    mean_absolute_change: float
    long_run_std: float  # of the absolute changes
    means: np.ndarray  # of the stationary terms
    covariance_root: np.ndarray  # of the stationary terms, lower triangular
    level_sums: np.ndarray  # a sorted sample of that sum


def error_std(error_df: float) -> float:
    """Return the standard deviation of the errors."""
    if error_df == NORMAL:
        return 1.0
    return math.sqrt(error_df / (error_df - 2))


def _long_run_std(absolute_changes: np.ndarray, integrated: bool) -> float:
    variance = absolute_changes.var()
    if integrated:
        return math.sqrt(variance)

    # Each change of white noise shares a shock with the one before it, and with no earlier one.
    neighbour_products = absolute_changes * np.roll(absolute_changes, 1)
    autocovariance = neighbour_products.mean() - absolute_changes.mean() ** 2
    return math.sqrt(variance + 2 * autocovariance)


def _covariance_root(terms: np.ndarray) -> np.ndarray:
    if len(terms) == 0:
        return np.empty((0, 0))
    return np.linalg.cholesky(np.atleast_2d(np.cov(terms)))


@lru_cache(maxsize=256)
def split_moments(orders: tuple[int, ...], integrated: bool, error_df: float) -> SplitMoments:
    """Return the moments of a regressor whose rises and falls have these two lag `orders`."""
    errors = innovations(_KEY, 0, _STREAMS, _ROWS_PER_STREAM, error_df).ravel()
    shocks = errors / error_std(error_df)
    changes = shocks if integrated else shocks - np.roll(shocks, 1)
    parts = (np.maximum(changes, 0), np.minimum(changes, 0))

    terms = []
    current_changes = np.zeros_like(changes)
    for part, order in zip(parts, orders, strict=True):
        terms += [np.roll(part, lag) for lag in range(order)]
        if order == 0:
            # Such a part's level is dated t, so it includes the current change.
            current_changes += part

    level_sums = np.roll(shocks, 1) + current_changes
    if not integrated:
        terms.append(level_sums)
    stationary_terms = np.array(terms).reshape(len(terms), len(shocks))

    absolute_changes = np.abs(changes)
    return SplitMoments(
        mean_absolute_change=absolute_changes.mean(),
        long_run_std=_long_run_std(absolute_changes, integrated),
        means=stationary_terms.mean(axis=1),
        covariance_root=_covariance_root(stationary_terms),
        level_sums=np.sort(level_sums[:_LEVEL_SUMS_KEPT]),
    )
