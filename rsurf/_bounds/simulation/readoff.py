"""From cross-products to the four statistics of all eleven cases.

Matrices are lower triangles stored row by row in lane arrays. The *core* is what remains of
one once the short-run terms are eliminated: 1, t, t², the x levels, the y level and dy.
"""

from __future__ import annotations

import math

import numpy as np

from rsurf._core.cases import CASES, UNRESTRICTED
from rsurf._core.design import Design
from rsurf._kernels import LANES
from rsurf._kernels.jit import kernel, step
from rsurf._kernels.lanes import absolute, lane_array, load, spread, sqrt, store

from .layout import TRENDS, Draws

# One row a case: deterministic terms, how many are tested, and the free ones as bits.
_CASE_TABLE = np.array(
    [
        (case.terms, len(case.tested), sum(1 << power for power in case.free))
        for case in CASES.values()
    ]
)
_F, _FX, _T, _TX = 0, len(CASES), 2 * len(CASES), 2 * len(CASES) + len(UNRESTRICTED)
_SMALL = TRENDS + 2


@step
def _eliminate(gram: np.ndarray, base: int, width: int, free: int, core: np.ndarray) -> None:
    """Partial the first `free` columns out by Cholesky's method, leaving the rest in `core`."""
    size = width - free
    for j in range(width):
        pivot_row, depth = base + j * width, min(j, free)
        scale = spread(0.0)
        for i in range(j, width, 2):
            # Two rows at a time share the loads of the pivot row; an odd last row is done twice.
            upper, lower = base + i * width, base + min(i + 1, width - 1) * width
            first, second = load(gram, upper + j), load(gram, lower + j)
            for earlier in range(depth):
                factor = load(gram, pivot_row + earlier)
                first -= factor * load(gram, upper + earlier)
                second -= factor * load(gram, lower + earlier)
            if j < free:
                if i == j:
                    scale = 1.0 / sqrt(first)
                store(gram, upper + j, first * scale)
                store(gram, lower + j, second * scale)
            else:
                store(core, (i - free) * size + j - free, first)
                store(core, (min(i + 1, width - 1) - free) * size + j - free, second)


@step
def _sweep(matrix: np.ndarray, size: int, pivot: int, line: np.ndarray) -> None:
    """Enter one regressor: the last row then holds coefficients, the diagonal minus variances."""
    for i in range(size):
        store(line, i, load(matrix, max(i, pivot) * size + min(i, pivot)))
    inverse = 1.0 / load(line, pivot)
    for i in range(size):
        ratio = load(line, i) * inverse
        for j in range(i + 1):
            store(matrix, i * size + j, load(matrix, i * size + j) - ratio * load(line, j))
        store(line, size + i, ratio)
    for i in range(size):
        store(matrix, max(i, pivot) * size + min(i, pivot), load(line, size + i))
    store(matrix, pivot * size + pivot, 0.0 - inverse)


@step
def _restricted_sums(
    core: np.ndarray, size: int, small: np.ndarray, line: np.ndarray, out: np.ndarray
) -> None:
    """Put each case's sum of squares under the nulls of F and Fx in that statistic's row."""
    for case in range(len(_CASE_TABLE)):
        for i in range(_SMALL):
            row = i if i < TRENDS else size - _SMALL + i
            for j in range(i + 1):
                column = j if j < TRENDS else size - _SMALL + j
                store(small, i * _SMALL + j, load(core, row * size + column))
        for term in range(TRENDS + 1):
            if term == TRENDS:
                store(out, _F + case, load(small, _SMALL * _SMALL - 1))
            if term == TRENDS or (_CASE_TABLE[case, 2] >> term) & 1:
                _sweep(small, _SMALL, term, line)
        store(out, _FX + case, load(small, _SMALL * _SMALL - 1))


@step
def _statistics(core: np.ndarray, size: int, df: float, line: np.ndarray, out: np.ndarray) -> None:
    """Enter the levels, then 1, t and t² in turn, reading off each model on the way."""
    parts, last = size - _SMALL, (size - 1) * size
    for entered in range(size - 1):
        _sweep(core, size, entered + TRENDS if entered <= parts else entered - parts - 1, line)
        terms = entered - parts
        if terms < 0:
            continue
        residual = load(core, last + size - 1)
        precision = spread(1.0) if df == math.inf else (df - terms) / residual
        for case in range(len(_CASE_TABLE)):
            if _CASE_TABLE[case, 0] == terms:
                tested = parts + _CASE_TABLE[case, 1]
                store(out, _F + case, (load(out, _F + case) - residual) * precision / (tested + 1))
                store(out, _FX + case, (load(out, _FX + case) - residual) * precision / tested)
        for part in range(parts + 1):
            at = TRENDS + part
            ratio = load(core, last + at) * sqrt(precision / (0.0 - load(core, at * size + at)))
            if part == parts:
                store(out, _T + terms, ratio)
            else:
                store(out, _TX + terms * parts + part, absolute(ratio))


@step
def read_off(
    gram: np.ndarray,
    width: int,
    free: int,
    df: float,
    work: tuple[np.ndarray, ...],
    out: np.ndarray,
    group: int,
) -> None:
    """Fill `out[bound, statistic, group]` from both bounds' matrices, which this overwrites.

    `df` counts no deterministic term; when it is infinite the error variance is known to be 1.
    """
    core, small, line, values = work
    size = width - free
    for bound in range(2):
        _eliminate(gram, bound * width * width, width, free, core)
        _restricted_sums(core, size, small, line, values)
        _statistics(core, size, df, line, values)
        for row in range(len(values)):
            store(out, (bound * len(values) + row) * out.shape[2] + group, load(values, row))


@kernel
def _read_off_all(
    grams: np.ndarray, width: int, free: int, work: tuple[np.ndarray, ...], out: np.ndarray
) -> None:
    for group in range(len(grams)):
        read_off(grams[group], width, free, math.inf, work, out, group)


def workspace(parts: int, count: int) -> tuple[tuple[np.ndarray, ...], np.ndarray]:
    """Return the `work` and `out` arrays of `read_off` for `count` replications."""
    size, rows = parts + _SMALL, _TX + len(UNRESTRICTED) * parts
    work = (lane_array(size * size), lane_array(_SMALL**2), lane_array(2 * size), lane_array(rows))
    return work, np.empty((2, rows, count // LANES, LANES))


def base_df(design: Design) -> float:
    """The `df` that `read_off` takes."""
    return float(design.df + CASES[design.case].terms)


def by_key(out: np.ndarray, design: Design, cases: tuple[int, ...]) -> Draws:
    """Name the rows that `read_off` wrote."""
    rows = out.reshape(2, out.shape[1], -1)
    draws = {}
    for stat, case in design.keys(cases):
        terms, width = CASES[case].terms, design.parts if stat == "tx" else 1
        start = {
            "F": _F + case - 1,
            "Fx": _FX + case - 1,
            "t": _T + terms,
            "tx": _TX + terms * width,
        }
        draws[stat, case] = rows[:, start[stat] : start[stat] + width]
    return draws


def from_limit_grams(grams: np.ndarray, design: Design, cases: tuple[int, ...]) -> Draws:
    """Read off matrices given as (bound, replication, column, column), with a known variance."""
    _, count, width, _ = grams.shape
    side_by_side = grams.reshape(2, count // LANES, LANES, -1).transpose(1, 0, 3, 2).copy()
    work, out = workspace(design.parts, count)
    free = width - design.parts - _SMALL
    _read_off_all(side_by_side.reshape(count // LANES, -1, LANES), width, free, work, out)
    return by_key(out, design, cases)
