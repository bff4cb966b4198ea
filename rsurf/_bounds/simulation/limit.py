"""The asymptotic distributions, drawn directly rather than from a long sample.

In the orthonormal Legendre basis on [0, 1], white noise has independent normal coordinates,
its integral is a tridiagonal map of them, and 1, t and t² span the first three. Each column
becomes a short vector of such coordinates, followed by coordinates of its own for what is
orthogonal to all of them: its stationary part, and the expected remainder of the expansion.
"""

from __future__ import annotations

import math
from functools import lru_cache

import numpy as np

from rsurf._core.design import Design
from rsurf._kernels.streams import innovations

from .layout import TRENDS, Draws
from .readoff import from_limit_grams

# A drifting level outgrows a random walk, which outgrows noise, each by sqrt(nobs). This
# finite ratio stands for that; its effect on a distribution is of order 1 / _DOMINANCE**2.
_DOMINANCE = 200.0
_TRENDS = np.array([[1, 0, 0], [1 / 2, 12**-0.5, 0], [1 / 3, 12**-0.5, 180**-0.5]])
_MOMENT_ROWS = 1 << 19
_MOMENT_KEY = np.array([1, 2, 3], dtype=np.uint64)


def _expansion_terms(design: Design) -> int:
    return 64 + 8 * design.parts


def _walks(noise: np.ndarray) -> tuple[np.ndarray, float, np.ndarray]:
    """Integrate `noise`, which has one coordinate more than the result.

    Also returns the root mean square of the remainder, and the noise coordinate along the
    remainder that makes the Ito integral of each walk against itself exact.
    """
    terms = noise.shape[-1] - 1
    link = 0.5 / np.sqrt(4.0 * np.arange(1, terms + 1) ** 2 - 1)
    walks = -link * noise[..., 1:]
    walks[..., 1:] += link[:-1] * noise[..., :-2]
    walks[..., 0] += noise[..., 0] / 2
    remainder = math.sqrt(1 / 4 - 2 * np.sum(link**2) + link[-1] ** 2)
    return walks, remainder, (link[-1] * noise[..., -2] * noise[..., -1] - 0.5) / remainder


@lru_cache(maxsize=256)
def _split_moments(
    rises: int, falls: int, integrated: bool, freedom: float
) -> tuple[float, float, np.ndarray, np.ndarray, np.ndarray]:
    """Moments of one split regressor with unit-variance shocks, from a long seeded sample.

    Returns the mean and long-run deviation of its absolute changes; the means and a root of
    the covariance of its short-run terms and, last, of the stationary sum of its two levels;
    and sorted values of that sum.
    """
    shocks = innovations(_MOMENT_KEY, 0, 8, _MOMENT_ROWS // 8, freedom).ravel()
    shocks = shocks / _deviation(freedom)
    changes = shocks if integrated else shocks - np.roll(shocks, 1)
    parts = ((np.maximum(changes, 0), rises), (np.minimum(changes, 0), falls))
    total = np.roll(shocks, 1) + sum(part for part, order in parts if order == 0)
    terms = np.array(
        [np.roll(part, lag) for part, order in parts for lag in range(order)] + [total]
    )
    if integrated:
        terms = terms[:-1]
    size = np.abs(changes)
    long_run = size.var() + 2 * (np.mean(size * np.roll(size, 1)) - size.mean() ** 2) * (
        not integrated
    )
    root = np.linalg.cholesky(np.atleast_2d(np.cov(terms))) if len(terms) else np.empty((0, 0))
    return size.mean(), math.sqrt(long_run), terms.mean(axis=1), root, np.sort(total[:8192])


def _deviation(freedom: float) -> float:
    return math.sqrt(freedom / (freedom - 2)) if freedom else 1.0


def _columns(
    design: Design, integrated: bool, freedom: float, drift: float, noise: np.ndarray
) -> np.ndarray:
    """Return (replication, column, coordinate) in the order that `read_off` takes.

    `noise` is (replication, series, coordinate): y's, then one series a part. Short-run terms
    of mean zero vanish in the limit and are left out. The last column is y's own noise, to be
    completed by the caller.
    """
    from scipy.special import ndtr

    terms = noise.shape[-1] - 1
    walks, remainder, ito = _walks(noise)
    own_lags = design.lags[0] - 1 if drift else 0
    free = own_lags + sum(design.lags[1 : 1 + 2 * design.asymmetric])
    width = free + TRENDS + design.parts + 2
    columns = np.zeros((len(noise), width, terms + width))
    trend = np.zeros(terms + width)
    trend[:TRENDS] = _TRENDS[1] * (design.effects != "twoway")
    columns[:, free : free + TRENDS, :TRENDS] = _TRENDS

    def walk(series: int, column: int) -> np.ndarray:
        vector = np.zeros((len(noise), terms + width))
        vector[:, :terms], vector[:, terms + column] = walks[:, series], remainder
        return vector

    for lag in range(own_lags):
        columns[:, lag, 0], columns[:, lag, terms + lag] = drift, 1.0
    short, level = own_lags, free + TRENDS
    for number in range(design.asymmetric):
        series, orders = 1 + 2 * number, design.lags[1 + 2 * number : 3 + 2 * number]
        mean, deviation, means, root, values = _split_moments(*orders, integrated, freedom)
        stationary = [*range(short, short + sum(orders)), *([] if integrated else [level])]
        columns[:, stationary, 0] = means
        columns[:, np.array(stationary, int)[:, None], terms + np.array(stationary, int)] = root
        if integrated:
            total = _DOMINANCE * walk(series, level)
        else:  # Both levels start at zero, so their sum is measured from its first value.
            total = columns[:, level].copy()
            total[:, 0] -= values[
                (ndtr(noise[:, series, 0]) * (len(values) - 1)).round().astype(int)
            ]
        gap = _DOMINANCE * (_DOMINANCE * mean * trend + deviation * walk(series + 1, level + 1))
        columns[:, level], columns[:, level + 1] = total + gap, total - gap
        short, level = short + sum(orders), level + 2
    for series in range(1 + 2 * design.asymmetric, 1 + design.parts):
        if integrated:
            columns[:, level] = walk(series, level)
        else:
            columns[:, level, terms + level] = 1.0
        level += 1
    columns[:, level] = walk(0, level) + _DOMINANCE * drift * trend
    columns[:, -1, :terms], columns[:, -1, terms + level] = noise[:, 0, :terms], ito[:, 0]
    return columns


def draw_block(
    design: Design,
    cases: tuple[int, ...],
    freedom: float,
    key: np.ndarray,
    first: int,
    count: int,
    drift: float = 0.0,
    correlation: float = 1.0,
) -> Draws:
    """Simulate the limit. The estimator's score has `correlation` with y's innovations."""
    terms, series = _expansion_terms(design), 1 + design.parts
    most = design.slopes + TRENDS + 1 if design.asymmetric or drift else series + TRENDS + 1
    sizes = np.cumsum([series * (terms + 1), most, terms + most])
    units = design.units - (design.effects == "twoway")
    grams: list[np.ndarray | float] = [0.0, 0.0]
    for unit in range(units):
        draws = innovations(key + np.uint64(unit), first, count, int(sizes[-1]))
        noise, own, other = np.split(draws, sizes[:-1], axis=1)
        for bound in range(2):
            shaped = noise.reshape(count, series, terms + 1)
            columns = _columns(design, bool(bound), freedom, drift / _deviation(freedom), shaped)
            score, width = columns[:, -1], columns.shape[1]
            score[:, terms : terms + width - 2] = own[:, : width - 2]
            score *= correlation
            score += math.sqrt(1 - correlation**2) * other[:, : terms + width]
            if design.effects != "none":
                columns[:, :, 0] = 0.0
            grams[bound] = grams[bound] + columns @ columns.transpose(0, 2, 1)
    both = np.array(grams)
    if design.effects != "none":  # The intercept is absorbed: leave a column that explains nothing.
        intercept = both.shape[-1] - design.parts - TRENDS - 2
        both[..., intercept, intercept] = 1.0
    return from_limit_grams(both, design, cases)
