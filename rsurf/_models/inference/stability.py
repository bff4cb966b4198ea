"""CUSUM and CUSUM of squares of the recursive residuals: the paths, and their tests."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np
from scipy import special
from scipy.linalg import solve_triangular

TEST_NAMES = ("CUSUM", "CUSUM of squares")
MIN_RECURSIVE_RESIDUALS = 4

_FAINT = 1e-6
_ROWS_AT_ONCE = 64
_WALKS = 199
_SIMULATED_ROWS = 200
# The 5% lines of Brown, Durbin and Evans (1975), and of Edgerton and Wells (1994). The second
# are Kolmogorov's 5% point with two corrections for the sample's size.
_CUSUM_LINE = 0.947899
_SQUARES_LINE = 1.3581015
_SQUARES_CORRECTIONS = (0.6701218, 0.8858694)


class BandedPath(NamedTuple):
    """A statistic after each row that has a recursive residual, between its 5% lines."""

    rows: np.ndarray
    path: np.ndarray
    lower: np.ndarray
    upper: np.ndarray


class StabilityTest(NamedTuple):
    """The p-value is below 0.05 just when the path leaves its lines."""

    band: BandedPath
    statistic: float
    pvalue: float


def stability_tests(columns: np.ndarray) -> dict[str, StabilityTest]:
    rows, residuals = recursive_residuals(columns)
    tests = (_cusum(rows, residuals), _cusum_of_squares(rows, residuals))
    return dict(zip(TEST_NAMES, tests, strict=True))


def pvalues_among_walks(columns: np.ndarray, y_level: int) -> dict[str, float]:
    """How often a random walk in place of y, beside the same regressors, looks as unstable.

    The 5% lines take the regressors as fixed, and so reject up to a quarter of such walks. That
    share settles as samples grow, so some evenly spaced rows stand in for a long one.
    """
    observed = stability_tests(columns)
    rows = columns.shape[1]
    simulated_rows = min(rows, max(_SIMULATED_ROWS, 2 * len(columns)))
    thinned = columns[:, np.arange(simulated_rows) * rows // simulated_rows]

    reaching = dict.fromkeys(observed, 0)
    for changes in np.random.default_rng(0).standard_normal((_WALKS, simulated_rows)):
        thinned[y_level] = np.cumsum(changes) - changes
        thinned[-1] = changes
        for name, test in stability_tests(thinned).items():
            reaching[name] += test.pvalue <= observed[name].pvalue
    return {name: (1 + count) / (1 + _WALKS) for name, count in reaching.items()}


def recursive_residuals(columns: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return the rows that earlier ones can predict, and their scaled errors of prediction.

    statsmodels' version needs the first rows to have full rank, which a late dummy prevents.
    Here faint extra rows start the recursion, and each coefficient then costs the one row that
    first shows it.
    """
    width = len(columns) - 1
    basis, _ = np.linalg.qr(columns.T)
    # Recursive residuals depend on dy only through its residual, the last column of the basis.
    sign = np.sign(basis[:, -1] @ columns[-1])
    data = basis * np.append(np.ones(width), sign) * math.sqrt(len(basis))

    factor = _FAINT * np.eye(width, width + 1)
    residuals = []
    deviations = []
    for first in range(0, len(data), _ROWS_AT_ONCE):
        block = data[first : first + _ROWS_AT_ONCE]
        whitened = solve_triangular(factor[:, :width], block[:, :width].T, trans="T")
        errors = block[:, -1] - factor[:, -1] @ whitened
        # The errors have the covariance root' root, so this whitens each by the earlier ones.
        root = np.linalg.qr(np.vstack([whitened, np.eye(len(block))]), mode="r")
        residuals.append(solve_triangular(root, errors, trans="T") * np.sign(np.diagonal(root)))
        deviations.append(np.abs(np.diagonal(root)))
        factor = np.asarray(np.linalg.qr(np.vstack([factor, block]), mode="r"))[:width]

    rows = np.sort(np.argsort(np.concatenate(deviations), kind="stable")[:-width])
    return rows, np.concatenate(residuals)[rows]


def _cusum(rows: np.ndarray, residuals: np.ndarray) -> StabilityTest:
    root = math.sqrt(len(residuals))
    wedge = root + 2 * np.arange(1, len(residuals) + 1) / root
    path = np.cumsum(residuals) / residuals.std(ddof=1)
    band = BandedPath(rows, path, -_CUSUM_LINE * wedge, _CUSUM_LINE * wedge)

    statistic = float(np.max(np.abs(path) / wedge))
    one_side = special.ndtr(-3 * statistic) + math.exp(-4 * statistic**2) * special.ndtr(statistic)
    return StabilityTest(band, statistic, min(2 * float(one_side), 1.0))


def _cusum_of_squares(rows: np.ndarray, residuals: np.ndarray) -> StabilityTest:
    half = max(len(residuals) / 2 - 1, 2)
    first, second = _SQUARES_CORRECTIONS
    correction = first / math.sqrt(half) + second / half
    distance = (_SQUARES_LINE - correction) / math.sqrt(half)

    expected = np.arange(1, len(residuals) + 1) / len(residuals)
    path = np.cumsum(residuals**2) / np.sum(residuals**2)
    band = BandedPath(rows, path, expected - distance, expected + distance)

    statistic = float(np.abs(path - expected).max())
    pvalue = special.kolmogorov(statistic * math.sqrt(half) + correction)
    return StabilityTest(band, statistic, float(pvalue))
