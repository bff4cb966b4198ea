"""Exact quantile regression by the simplex method with long steps (Barrodale and Roberts).

A vertex fits one *basic* row for each coefficient exactly. A pivot frees one basic row along
the steepest edge, and stops at the row where the objective stops falling. Columns are made
orthonormal first, which makes edge lengths cheap and the solver blind to the data's units.
Each fit starts from the last one's vertex, across quantiles and across added columns.

Here the lanes hold eight neighbouring entries of one array, whose rows are padded with zeros.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from rsurf._kernels import LANES

from .jit import kernel, reduction, step
from .lanes import lane_array, load, negatives, spread, store

_FLAT = 1e-11
# Ties could make the method cycle. A jitter this small, relative to the residuals, breaks
# them and picks an optimal vertex; coefficients then come from the data without it.
_JITTER = 1e-11
_UNSET = -1


class _Tableau(NamedTuple):
    columns: np.ndarray  # (column, row): orthonormal, y last
    edges: (
        np.ndarray
    )  # (column, j): edge j moves basic row j's fit by one, and no other basic row's
    basic: np.ndarray  # each j's row
    residual: np.ndarray
    score: np.ndarray  # tau or tau - 1 by the side on which a row lies; 0 for a basic row
    rate: np.ndarray  # how fast each row's fit moves along the chosen edge
    gradient: np.ndarray  # the columns times the scores
    pulls: np.ndarray  # the gradient along each edge
    lengths: np.ndarray  # each edge's, squared
    shares: np.ndarray  # how far each edge moves one row
    rows: np.ndarray  # those that the chosen edge may cross, and
    steps: np.ndarray  # how far along it each lies


@reduction
def _dot(matrix: np.ndarray, first: int, second: int) -> float:
    total = 0.0
    for i in range(matrix.shape[1]):
        total += matrix[first, i] * matrix[second, i]
    return total


@step
def _add(target: np.ndarray, to: int, factor: float, source: np.ndarray, row: int) -> None:
    """Add `factor` times a row of `source` to a row of `target`; a vector has the one row 0."""
    groups = source.shape[-1] // LANES
    for i in range(groups):
        store(
            target,
            to * groups + i,
            load(target, to * groups + i) + factor * load(source, row * groups + i),
        )


@step
def _orthonormalise(columns: np.ndarray, factor: np.ndarray) -> None:
    """Gram-Schmidt in place, with the triangular `factor`."""
    for j in range(len(columns)):
        before = length = _dot(columns, j, j)
        for _ in range(2):
            for earlier in range(j):
                along = _dot(columns, earlier, j)
                factor[earlier, j] += along
                _add(columns, j, -along, columns, earlier)
            length = _dot(columns, j, j)
            if length > 1e-4 * before:  # Little cancelled, so one pass was accurate.
                break
        factor[j, j] = math.sqrt(length)
        scale = 1 / factor[j, j] if length > 0 else 0.0
        for i in range(columns.shape[1]):
            columns[j, i] *= scale


@step
def _steepest_edge(at: _Tableau, size: int, tau: float) -> tuple[int, float]:
    """Return the edge along which the objective falls fastest, and that slope.

    Unset ones go first.
    """
    stride = at.edges.shape[1] // LANES
    for group in range((size + LANES - 1) // LANES):
        pull = length = spread(0.0)
        for column in range(size):
            edge = load(at.edges, column * stride + group)
            pull, length = pull + at.gradient[column] * edge, length + edge * edge
        store(at.pulls, group, pull)
        store(at.lengths, group, length)
    best, steepest, slope = _UNSET, 0.0, 0.0
    for j in range(size):
        unset = at.basic[j] == _UNSET
        fall = abs(at.pulls[j]) if unset else max(at.pulls[j] - 1 + tau, -at.pulls[j] - tau)
        merit = (fall > _FLAT) * fall * fall / at.lengths[j] + 1e12 * unset
        if merit > steepest:
            best, steepest, slope = j, merit, -fall
    return best, slope


@step
def _crossings(at: _Tableau, slope: float, edge: float) -> int:
    """List in `rows` and `steps` enough residuals that change sign to turn `slope` upward."""
    root = math.sqrt(len(at.rate))
    reach = (3 * abs(slope) / edge + 6 / root) / (edge * root)
    while reach < 1e40:
        found = 0
        for group in range(len(at.rate) // LANES):
            ahead = load(at.residual, group) - reach * load(at.rate, group)
            crossed = negatives(ahead * load(at.score, group))
            if crossed:
                for lane in range(LANES):
                    at.rows[found] = group * LANES + lane
                    found += (crossed >> lane) & 1
        kept, gain = 0, 0.0
        for item in range(found):
            row = at.rows[item]
            if at.score[row] * at.rate[row] > 0 and abs(at.rate[row]) > _FLAT * edge:
                at.rows[kept], at.steps[kept] = row, max(at.residual[row] / at.rate[row], 0.0)
                kept, gain = kept + 1, gain + abs(at.rate[row])
        if kept and slope + gain >= -_FLAT:
            return kept
        reach *= 3
    return 0


@step
def _stopping_point(at: _Tableau, slope: float, found: int) -> int:
    """Weighted selection: reorder so that the rows crossed come before the position returned."""
    rows, steps, low, high = at.rows, at.steps, 0, found - 1
    while low < high:
        middle = (low + high) // 2
        rows[middle], rows[high] = rows[high], rows[middle]
        steps[middle], steps[high] = steps[high], steps[middle]
        split, gain, pivot = low, 0.0, steps[high]
        for i in range(low, high + 1):
            # Swapping every time is harmless, and spares a branch that cannot be predicted.
            row, distance = rows[i], steps[i]
            rows[i], steps[i], rows[split], steps[split] = rows[split], steps[split], row, distance
            split, gain = split + (distance < pivot), gain + (distance < pivot) * abs(at.rate[row])
        slope_at = slope + gain + abs(at.rate[rows[split]])
        if split > low and slope + gain >= -_FLAT:
            high = split - 1
        elif slope_at >= -_FLAT or split == high:
            return split
        else:
            low, slope = split + 1, slope_at
    return low


@step
def _rescore(at: _Tableau, size: int, row: int, value: float) -> None:
    change, at.score[row] = value - at.score[row], value
    for column in range(size):
        at.gradient[column] += change * at.columns[column, row]


@step
def _exchange(at: _Tableau, size: int, leaving: int, row: int) -> None:
    """Make `row` basic in place of basic row `leaving`."""
    stride, groups = at.edges.shape[1] // LANES, (size + LANES - 1) // LANES
    for group in range(groups):
        share = spread(0.0)
        for column in range(size):
            share += at.columns[column, row] * load(at.edges, column * stride + group)
        store(at.shares, group, share)
    inverse = 1 / at.shares[leaving]
    at.shares[leaving] -= 1
    for column in range(size):
        along = at.edges[column, leaving] * inverse
        for group in range(groups):
            cell = column * stride + group
            store(at.edges, cell, load(at.edges, cell) - along * load(at.shares, group))
    at.basic[leaving], at.residual[row] = row, 0.0


@step
def _follow(at: _Tableau, size: int, leaving: int, sign: float) -> None:
    """Fill `rate` for edge `leaving`."""
    groups = len(at.rate) // LANES
    for group in range(0, groups, 2):
        first = second = spread(0.0)
        for column in range(size):
            along, cell = at.edges[column, leaving], column * groups + group
            first, second = (
                first + along * load(at.columns, cell),
                second + along * load(at.columns, cell + 1),
            )
        store(at.rate, group, sign * first)
        store(at.rate, group + 1, sign * second)


@reduction
def _start(at: _Tableau, size: int, tau: float) -> None:
    """Set the scores and the gradient for `tau`, leaving each row on its side."""
    for i in range(len(at.score)):
        at.score[i] = (at.score[i] != 0) * (tau - (at.score[i] < 0))
    for column in range(size):
        total = 0.0
        for i in range(len(at.score)):
            total += at.columns[column, i] * at.score[i]
        at.gradient[column] = total


@step
def _optimise(at: _Tableau, size: int, tau: float) -> bool:
    """Pivot to the optimum over the first `size` columns."""
    _start(at, size, tau)
    for _ in range(1000 + 50 * (len(at.rate) + size)):
        leaving, slope = _steepest_edge(at, size, tau)
        if leaving == _UNSET:
            return True
        sign = math.copysign(1.0, at.pulls[leaving])
        _follow(at, size, leaving, sign)
        found = _crossings(at, slope, math.sqrt(at.lengths[leaving]))
        if found == 0:
            return False
        stop = _stopping_point(at, slope, found)
        _add(at.residual, 0, -at.steps[stop], at.rate, 0)
        for item in range(stop):
            _rescore(at, size, at.rows[item], tau - (at.score[at.rows[item]] > 0))
        if at.basic[leaving] != _UNSET:
            _rescore(at, size, at.basic[leaving], tau - (sign > 0))
        _rescore(at, size, at.rows[stop], 0.0)
        _exchange(at, size, leaving, at.rows[stop])
    return False


@step
def _begin(at: _Tableau, data: np.ndarray, factor: np.ndarray, size: int) -> float:
    """Load one sample and start from least squares on `size` columns.

    Returns the residuals' unit.
    """
    width, nobs = len(data) - 1, data.shape[1]
    for column in range(width + 1):
        for i in range(nobs):
            at.columns[column, i] = data[column, i]
    _orthonormalise(at.columns, factor)
    # Where y is fitted exactly, any positive unit serves.
    scale = factor[width, width] if factor[width, width] > 0 else 1.0
    for i in range(nobs):
        turn = i * i * 0.6180339887498949
        at.residual[i] = at.columns[width, i] + _JITTER * (turn - int(turn) - 0.5) / math.sqrt(nobs)
    for column in range(size, width):
        _add(at.residual, 0, factor[column, width] / scale, at.columns, column)
    for i in range(nobs):
        at.score[i] = math.copysign(1.0, at.residual[i])
    for cell in range(at.edges.size // LANES):
        store(at.edges, cell, 0.0)
    return scale


@step
def _widen(at: _Tableau, new: int) -> None:
    """Bring in column `new`, with an edge that leaves every basic row's fit as it is."""
    at.edges[new, new], at.basic[new] = 1.0, _UNSET
    for j in range(new):
        if at.basic[j] != _UNSET:
            for column in range(new):
                at.edges[column, new] -= at.columns[new, at.basic[j]] * at.edges[column, j]


@step
def _read_vertex(
    at: _Tableau,
    size: int,
    factor: np.ndarray,
    scale: float,
    fitted: np.ndarray,
    residuals: np.ndarray,
) -> None:
    """Solve for the coefficients from the basic rows, and list the other rows' residuals."""
    width = len(factor) - 1
    for j in range(size):
        target = scale * at.columns[width, at.basic[j]]
        for later in range(size, width):
            target += factor[later, width] * at.columns[later, at.basic[j]]
        fitted[j] += factor[j, width]
        for column in range(size):
            fitted[column] += target * at.edges[column, j]
    kept = 0
    for i in range(len(residuals)):
        residuals[kept] = scale * at.residual[i]
        kept += at.score[i] != 0


@kernel
def _fit_all(
    data: np.ndarray,
    sizes: np.ndarray,
    taus: np.ndarray,
    at: _Tableau,
    factors: np.ndarray,
    coordinates: np.ndarray,
    residuals: np.ndarray,
) -> None:
    for sample in range(len(data)):
        scale, size = _begin(at, data[sample], factors[sample], sizes[0]), 0
        for model in range(len(sizes)):
            for new in range(size, sizes[model]):
                _widen(at, new)
            size = sizes[model]
            for turn in range(len(taus)):
                which = (
                    len(taus) - 1 - turn if model % 2 else turn
                )  # Back and forth keeps steps short.
                fitted = coordinates[sample, model, which]
                if not _optimise(at, size, taus[which]):
                    fitted[0] = math.nan
                _read_vertex(
                    at, size, factors[sample], scale, fitted, residuals[sample, model, which]
                )


def _tableau(width: int, nobs: int) -> _Tableau:
    long, short = nobs + -nobs % (2 * LANES), width + -width % LANES
    by_row = lane_array((width + 5) * long // LANES).reshape(-1, long)
    by_column = lane_array((width + 4) * short // LANES).reshape(-1, short)
    residual, score, rate, steps = by_row[-4:]
    gradient, pulls, lengths, shares = by_column[-4:]
    basic, rows = np.empty(width, np.int64), np.empty(long + 1, np.int64)
    return _Tableau(
        by_row[:-4],
        by_column[:-4],
        basic,
        residual,
        score,
        rate,
        gradient,
        pulls,
        lengths,
        shares,
        rows,
        steps,
    )


def fit_quantiles(
    data: np.ndarray, sizes: list[int], taus: tuple[float, ...]
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Regress the last column on the first `size` columns, for each of `sizes` and `taus`.

    `data` is (sample, column, row) and has full rank; `sizes` ascend. Returns R of each sample's
    QR decomposition; R times the coefficients, as (sample, size, tau, column); and residuals as
    (sample, size, tau, row), those of the non-basic rows first.
    """
    samples, width, nobs = data.shape[0], data.shape[1] - 1, data.shape[2]
    factors = np.zeros((samples, width + 1, width + 1))
    coordinates = np.zeros((samples, len(sizes), len(taus), width))
    residuals = np.empty((samples, len(sizes), len(taus), nobs))
    data = np.ascontiguousarray(data, dtype=float)
    _fit_all(
        data,
        np.array(sizes),
        np.array(taus),
        _tableau(width, nobs),
        factors,
        coordinates,
        residuals,
    )
    return factors[:, :width, :width], coordinates, residuals
