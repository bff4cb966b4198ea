"""Exact quantile regression by the simplex method with long steps (Barrodale and Roberts).

A vertex fits one *basic* row for each coefficient exactly. A pivot frees one basic row along
the steepest edge, and stops at the row where the objective stops falling. Columns are made
orthonormal first, which makes edge lengths cheap and the solver blind to the data's units.
Each fit starts from the last one's vertex, across quantiles and across added columns.
"""

from __future__ import annotations

import math

import numpy as np

from .jit import kernel, reduction

_FLAT = 1e-11
# Ties could make the method cycle. A jitter this small, relative to the residuals, breaks
# them and picks an optimal vertex; coefficients then come from the data without it.
_JITTER = 1e-11
_UNSET = -1


@reduction
def _dot(matrix: np.ndarray, row: int, vector: np.ndarray, length: int) -> float:
    total = 0.0
    for i in range(length):
        total += matrix[row, i] * vector[i]
    return total


@reduction
def _add(vector: np.ndarray, factor: float, matrix: np.ndarray, row: int) -> None:
    for i in range(len(vector)):
        vector[i] += factor * matrix[row, i]


@reduction
def _orthonormalise(columns: np.ndarray, factor: np.ndarray, vector: np.ndarray) -> None:
    """Gram-Schmidt in place on (column, row), with the triangular `factor`. The last column is y."""
    width, nobs = columns.shape
    for j in range(width):
        for i in range(nobs):
            vector[i] = columns[j, i]
        before = length = _dot(columns, j, vector, nobs)
        for _ in range(2):
            for earlier in range(j):
                along = _dot(columns, earlier, vector, nobs)
                factor[earlier, j] += along
                _add(vector, -along, columns, earlier)
            length = 0.0
            for i in range(nobs):
                length += vector[i] * vector[i]
            if length > 1e-4 * before:  # Little cancelled, so one pass was accurate.
                break
        factor[j, j] = math.sqrt(length)
        scale = 1 / factor[j, j] if length > 0 else 0.0
        for i in range(nobs):
            columns[j, i] = vector[i] * scale


@reduction
def _crossings(
    residual: np.ndarray, score: np.ndarray, rate: np.ndarray, slope: float, edge: float,
    rows: np.ndarray, steps: np.ndarray,
) -> int:  # fmt: skip
    """List in `rows` and `steps` enough residuals that change sign to turn `slope` upward."""
    reach = (5 * abs(slope) / edge + 10 / math.sqrt(len(rate))) / (edge * math.sqrt(len(rate)))
    while reach < 1e40:
        found, gain = 0, 0.0
        for i in range(len(rate)):
            rows[found] = i
            found += (abs(residual[i]) <= reach * abs(rate[i])) & (score[i] * rate[i] > 0)
        kept = 0
        for item in range(found):
            row = rows[item]
            if abs(rate[row]) > _FLAT * edge:
                rows[kept], steps[kept] = row, max(residual[row] / rate[row], 0.0)
                kept, gain = kept + 1, gain + abs(rate[row])
        if kept and slope + gain >= -_FLAT:
            return kept
        reach *= 4
    return 0


@reduction
def _stopping_point(
    rate: np.ndarray, slope: float, rows: np.ndarray, steps: np.ndarray, found: int
) -> int:
    """Weighted selection: reorder so that the rows crossed come before the position returned."""
    low, high = 0, found - 1
    while low < high:
        middle = (low + high) // 2
        rows[middle], rows[high], steps[middle], steps[high] = (
            rows[high],
            rows[middle],
            steps[high],
            steps[middle],
        )
        split, gain = low, 0.0
        for i in range(low, high + 1):
            if steps[i] < steps[high] or i == high:
                rows[i], rows[split], steps[i], steps[split] = (
                    rows[split],
                    rows[i],
                    steps[split],
                    steps[i],
                )
                split, gain = split + 1, gain + abs(rate[rows[split]])
        split -= 1
        if split > low and slope + gain - abs(rate[rows[split]]) >= -_FLAT:
            high = split - 1
        elif slope + gain >= -_FLAT or split == high:
            return split
        else:
            low, slope = split + 1, slope + gain
    return low


@reduction
def _rescore(
    columns: np.ndarray, size: int, row: int, value: float, score: np.ndarray, gradient: np.ndarray
) -> None:
    for j in range(size):
        gradient[j] += (value - score[row]) * columns[j, row]
    score[row] = value


@reduction
def _optimise(
    columns: np.ndarray, size: int, tau: float, basic: np.ndarray, edges: np.ndarray,
    by_row: np.ndarray, by_column: np.ndarray, rows: np.ndarray,
) -> bool:  # fmt: skip
    """Pivot to the optimum over the first `size` columns.

    `edges[j]` moves basic row j's fit by one and no other basic row's. `score` is tau or
    tau - 1 by the side on which a row lies, and 0 for a basic row.
    """
    residual, score, rate, steps = by_row[0], by_row[1], by_row[2], by_row[3]
    gradient, entering = by_column[0], by_column[1]
    nobs = len(residual)
    for i in range(nobs):
        score[i] = 0.0 if score[i] == 0 else tau - (score[i] < 0)
    for j in range(size):
        gradient[j] = _dot(columns, j, score, nobs)
    for _ in range(1000 + 50 * (nobs + size)):
        leaving, steepest, slope, sign, edge = _UNSET, 0.0, 0.0, 1.0, 1.0
        for j in range(size):
            pull = _dot(edges, j, gradient, size)
            fall = abs(pull) - (0.0 if basic[j] == _UNSET else 1 - tau if pull > 0 else tau)
            if fall > _FLAT or basic[j] == _UNSET:
                length = math.sqrt(_dot(edges, j, edges[j], size))
                merit = fall / length + (1e6 if basic[j] == _UNSET else 0.0)
                if merit > steepest:
                    leaving, steepest, slope, sign, edge = (
                        j,
                        merit,
                        -fall,
                        math.copysign(1.0, pull),
                        length,
                    )
        if leaving == _UNSET:
            return True
        for i in range(nobs):
            rate[i] = 0.0
        for j in range(size):
            _add(rate, sign * edges[leaving, j], columns, j)
        found = _crossings(residual, score, rate, slope, edge, rows, steps)
        if found == 0:
            return False
        stop = _stopping_point(rate, slope, rows, steps, found)
        row = rows[stop]
        _add(residual, -steps[stop], by_row, 2)
        for item in range(stop):
            _rescore(columns, size, rows[item], tau - (score[rows[item]] > 0), score, gradient)
        if basic[leaving] != _UNSET:
            _rescore(columns, size, basic[leaving], tau - (sign > 0), score, gradient)
        _rescore(columns, size, row, 0.0, score, gradient)
        basic[leaving], residual[row] = row, 0.0
        for j in range(size):
            entering[j] = columns[j, row]
        inverse = sign / rate[row]
        for j in range(size):
            edges[leaving, j] *= inverse
        for other in range(size):
            if other != leaving:
                _add(edges[other], -_dot(edges, other, entering, size), edges, leaving)
    return False


@kernel
def _fit_all(
    data: np.ndarray, sizes: np.ndarray, taus: np.ndarray, basic: np.ndarray, edges: np.ndarray,
    by_row: np.ndarray, by_column: np.ndarray, rows: np.ndarray,
    factors: np.ndarray, coordinates: np.ndarray, residuals: np.ndarray,
) -> None:  # fmt: skip
    width, nobs = data.shape[1] - 1, data.shape[2]
    residual, score = by_row[0], by_row[1]
    for sample in range(len(data)):
        columns, factor = data[sample], factors[sample]
        _orthonormalise(columns, factor, residual)
        # Where y is fitted exactly, any positive scale serves.
        scale, size = factor[width, width] if factor[width, width] > 0 else 1.0, 0
        for i in range(nobs):
            residual[i] = columns[width, i] + _JITTER * (
                (i * i * 0.6180339887498949) % 1 - 0.5
            ) / math.sqrt(nobs)
        # Start from least squares on the smallest model.
        for j in range(sizes[0], width):
            _add(residual, factor[j, width] / scale, columns, j)
        for i in range(nobs):
            score[i] = 1.0 if residual[i] >= 0 else -1.0
        for model in range(len(sizes)):
            for new in range(size, sizes[model]):
                for j in range(width):
                    edges[new, j] = j == new
                for j in range(size):
                    if basic[j] != _UNSET:
                        _add(edges[new], -columns[new, basic[j]], edges, j)
                basic[new] = _UNSET
            size = sizes[model]
            for turn in range(len(taus)):
                at = len(taus) - 1 - turn if model % 2 else turn  # back and forth keeps steps short
                solved = _optimise(columns, size, taus[at], basic, edges, by_row, by_column, rows)
                fitted = coordinates[sample, model, at]
                for j in range(size):
                    fitted[j] += factor[j, width] if solved else math.nan
                    target = scale * columns[width, basic[j]]
                    for later in range(size, width):
                        target += factor[later, width] * columns[later, basic[j]]
                    _add(fitted, target, edges, j)
                kept = 0
                for i in range(nobs):
                    residuals[sample, model, at, kept] = scale * residual[i]
                    kept += score[i] != 0


def fit_quantiles(
    data: np.ndarray, sizes: list[int], taus: tuple[float, ...]
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Regress the last column on the first `size` columns, for each of `sizes` and `taus`.

    `data` is (sample, column, row), has full rank and is overwritten; `sizes` ascend. Returns
    R of each sample's QR decomposition; R times the coefficients, as (sample, size, tau,
    column); and residuals as (sample, size, tau, row), those of the non-basic rows first.
    """
    samples, width, nobs = data.shape[0], data.shape[1] - 1, data.shape[2]
    factors = np.zeros((samples, width + 1, width + 1))
    coordinates = np.zeros((samples, len(sizes), len(taus), width))
    residuals = np.empty((samples, len(sizes), len(taus), nobs))
    basic, rows = np.empty(width, np.int64), np.empty(nobs + 1, np.int64)
    edges, by_row, by_column = np.empty((width, width)), np.empty((4, nobs)), np.empty((2, width))
    _fit_all(
        data, np.array(sizes), np.array(taus), basic, edges, by_row, by_column, rows,
        factors, coordinates, residuals,
    )  # fmt: skip
    return factors[:, :width, :width], coordinates, residuals
