"""The grid of significance levels, as normal scores: z stands for the level P(Z > z)."""

from __future__ import annotations

import numpy as np

# The standard normal quantile of 0.9999, the largest level that rsurf answers for.
EDGE_SCORE = 3.7190164854556804
SCORES = np.linspace(-EDGE_SCORE, EDGE_SCORE, 41)

# Beyond the outermost known score, a curve goes on with its slope over this last stretch.
_TAIL_STRETCH = 0.6
# Blom's rule: rank i of n has about the expected normal score of (i - 3/8) / (n + 1/4).
_BLOM_RANK_OFFSET = 0.375
_BLOM_SIZE_OFFSET = 0.25


def chebyshev(scores: np.ndarray, count: int) -> np.ndarray:
    """The first `count` Chebyshev polynomials over the grid's range, one a column."""
    angles = np.arccos(np.clip(scores / EDGE_SCORE, -1, 1))
    return np.cos(np.outer(angles, np.arange(count)))


def interpolation(known: np.ndarray, wanted: np.ndarray) -> np.ndarray:
    """The matrix that takes values at ascending scores `known` to `wanted`, by straight lines."""
    upper = np.clip(np.searchsorted(known, wanted), 1, len(known) - 1)
    lower = upper - 1

    lowest = known[0]
    highest = known[-1]
    upper[wanted < lowest] = np.searchsorted(known, lowest + _TAIL_STRETCH)
    lower[wanted > highest] = np.searchsorted(known, highest - _TAIL_STRETCH, side="right") - 1

    upper_weight = (wanted - known[lower]) / (known[upper] - known[lower])
    rows = np.arange(len(wanted))
    matrix = np.zeros((len(wanted), len(known)))
    matrix[rows, lower] = 1 - upper_weight
    matrix[rows, upper] = upper_weight
    return matrix


def kept_ranks(size: int) -> np.ndarray:
    """The ranks, from 1, whose expected normal scores lie nearest the grid's."""
    from scipy.special import ndtr

    ranks = ndtr(SCORES) * (size + _BLOM_SIZE_OFFSET) + _BLOM_RANK_OFFSET
    return np.clip(np.rint(ranks), 1, size).astype(int)


def from_ranks(size: int, wanted: np.ndarray) -> np.ndarray:
    """The matrix that takes a sample's values at `kept_ranks` to its quantiles at `wanted`.

    For a nearly normal sample these are unbiased, even at levels that it barely reaches.
    """
    from scipy.special import ndtri

    # In a small sample, several of the grid's outer scores share one rank.
    ranks, columns = np.unique(kept_ranks(size), return_index=True)
    rank_scores = ndtri((ranks - _BLOM_RANK_OFFSET) / (size + _BLOM_SIZE_OFFSET))

    matrix = np.zeros((len(wanted), len(SCORES)))
    matrix[:, columns] = interpolation(rank_scores, wanted)
    return matrix
