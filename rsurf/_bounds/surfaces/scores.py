"""The grid of significance levels, as normal scores: z stands for the level P(Z > z)."""

from __future__ import annotations

import numpy as np

EDGE_SCORE = 3.7190164854556804  # the standard normal quantile of MOST_LEVEL
SCORES = np.linspace(-EDGE_SCORE, EDGE_SCORE, 41)
# Beyond the outermost known score, a curve goes on with its slope over this last stretch.
_TAIL_STRETCH = 0.6


def chebyshev(scores: np.ndarray, count: int) -> np.ndarray:
    """The first `count` Chebyshev polynomials over the grid's range, one a column."""
    return np.cos(np.outer(np.arccos(np.clip(scores / EDGE_SCORE, -1, 1)), np.arange(count)))


def interpolation(known: np.ndarray, wanted: np.ndarray) -> np.ndarray:
    """The matrix that takes values at ascending scores `known` to `wanted`, by straight lines."""
    upper = np.clip(np.searchsorted(known, wanted), 1, len(known) - 1)
    lower = upper - 1
    upper[wanted < known[0]] = np.searchsorted(known, known[0] + _TAIL_STRETCH)
    lower[wanted > known[-1]] = np.searchsorted(known, known[-1] - _TAIL_STRETCH, "right") - 1
    share = (wanted - known[lower]) / (known[upper] - known[lower])
    matrix, rows = np.zeros((len(wanted), len(known))), np.arange(len(wanted))
    matrix[rows, lower], matrix[rows, upper] = 1 - share, share
    return matrix


def kept_ranks(size: int) -> np.ndarray:
    """The ranks, from 1, whose expected normal scores (Blom's) lie nearest the grid's."""
    from scipy.special import ndtr

    ranks: np.ndarray = np.clip(np.rint(ndtr(SCORES) * (size + 0.25) + 0.375), 1, size).astype(int)
    return ranks


def from_ranks(size: int, wanted: np.ndarray) -> np.ndarray:
    """The matrix that takes a sample's values at `kept_ranks` to its quantiles at `wanted`.

    For a nearly normal sample these are unbiased, even at levels that it barely reaches.
    """
    from scipy.special import ndtri

    ranks, first = np.unique(kept_ranks(size), return_index=True)
    matrix = np.zeros((len(wanted), len(SCORES)))
    matrix[:, first] = interpolation(ndtri((ranks - 0.375) / (size + 0.25)), wanted)
    return matrix
