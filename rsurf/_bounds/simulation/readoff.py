"""From cross-products to the four statistics, in any of the eleven cases.

The *core* is what remains of a matrix of cross-products once the nuisance columns are
eliminated. Its columns are 1, t, t², the x levels, the y level and dy.

Each call of `sweep` is compiled anew where it stands, so a step has only one, inside a loop.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from rsurf._core.cases import CASES, UNRESTRICTED
from rsurf._core.design import Design
from rsurf._kernels import LANES
from rsurf._kernels.elimination import eliminate, sweep, sweep_scratch
from rsurf._kernels.jit import kernel, step
from rsurf._kernels.lanes import absolute, broadcast, lane_array, load, sqrt, store

from .block import N_BOUNDS, Draws
from .layout import N_TRENDS

# The case table as kernels can read it. Here cases are counted from zero.
_N_CASES = len(CASES)
_N_TERMS = np.array([case.terms for case in CASES.values()])
_N_TESTED = np.array([len(case.tested) for case in CASES.values()])
_IS_FREE = np.array([np.isin(range(N_TRENDS), case.free) for case in CASES.values()])

# The first row of each statistic. F and Fx have one row for each case, t has one for each
# number of deterministic terms, and tx has that for each x level.
_F = 0
_FX = _F + _N_CASES
_T = _FX + _N_CASES
_TX = _T + len(UNRESTRICTED)

# The models under the nulls have no x levels, which leaves 1, t, t², the y level and dy.
_NULL_SIZE = N_TRENDS + 2
_NULL_Y_LEVEL = N_TRENDS
_NULL_RSS = _NULL_SIZE**2 - 1


class Workspace(NamedTuple):
    """What `read_off` is asked for, and the lane arrays in which it works."""

    cases: np.ndarray  # the rows of other cases' statistics may be left unwritten
    max_terms: int  # the most deterministic terms that any of those has
    core: np.ndarray
    null_core: np.ndarray  # the core without its x levels
    scratch: np.ndarray  # for `sweep`
    statistics: np.ndarray  # of one bound


def core_size(design: Design) -> int:
    """Return the number of columns in the core."""
    return _NULL_SIZE + design.parts


def _statistic_rows(design: Design) -> int:
    return _TX + len(UNRESTRICTED) * design.parts


def new_workspace(design: Design, cases: tuple[int, ...]) -> Workspace:
    """Return the `work` of `read_off`."""
    size = core_size(design)
    return Workspace(
        cases=np.array(cases) - 1,
        max_terms=max(CASES[case].terms for case in cases),
        core=lane_array(size * size),
        null_core=lane_array(_NULL_SIZE * _NULL_SIZE),
        scratch=sweep_scratch(size),
        statistics=lane_array(_statistic_rows(design)),
    )


def new_output(design: Design, reps: int) -> np.ndarray:
    """Return the `out` of `read_off`, as (bound, statistic, group of replications, lane)."""
    return np.empty((N_BOUNDS, _statistic_rows(design), reps // LANES, LANES))


def base_df(design: Design) -> float:
    """Return the degrees of freedom that the design would have with no deterministic term."""
    return float(design.df + CASES[design.case].terms)


@step
def _restricted_sums(work: Workspace, size: int) -> None:
    """Put each case's sum of squares under the nulls of F and Fx in that statistic's row."""
    null_core = work.null_core
    parts = size - _NULL_SIZE
    for case in work.cases:
        for i in range(_NULL_SIZE):
            row = i if i < N_TRENDS else i + parts
            for j in range(i + 1):
                column = j if j < N_TRENDS else j + parts
                store(null_core, i * _NULL_SIZE + j, load(work.core, row * size + column))

        # Both nulls leave the case's free terms in the model. That of Fx leaves the y level too.
        for entering in range(_NULL_Y_LEVEL + 1):
            is_y_level = entering == _NULL_Y_LEVEL
            if is_y_level:
                store(work.statistics, _F + case, load(null_core, _NULL_RSS))
            if is_y_level or _IS_FREE[case, entering]:
                sweep(null_core, _NULL_SIZE, entering, work.scratch)
        store(work.statistics, _FX + case, load(null_core, _NULL_RSS))


@step
def _statistics(work: Workspace, size: int, df: float) -> None:
    """Enter the levels, then 1, t and t² in turn, reading off each model on the way."""
    core = work.core
    statistics = work.statistics
    parts = size - _NULL_SIZE
    last_row = (size - 1) * size

    for turn in range(parts + 1 + work.max_terms):
        # The number of deterministic terms in the model; negative until all levels are in.
        terms = turn - parts
        entering = N_TRENDS + turn if terms <= 0 else terms - 1
        sweep(core, size, entering, work.scratch)
        if terms < 0:
            continue

        rss = load(core, last_row + size - 1)
        precision = broadcast(1.0) if df == math.inf else (df - terms) / rss

        for case in work.cases:
            if _N_TERMS[case] == terms:
                fx_restrictions = parts + _N_TESTED[case]
                f_wald = (load(statistics, _F + case) - rss) * precision
                fx_wald = (load(statistics, _FX + case) - rss) * precision
                store(statistics, _F + case, f_wald / (fx_restrictions + 1))
                store(statistics, _FX + case, fx_wald / fx_restrictions)

        # The y level follows the last part.
        for part in range(parts + 1):
            level = N_TRENDS + part
            variance_factor = 0.0 - load(core, level * size + level)
            t_ratio = load(core, last_row + level) * sqrt(precision / variance_factor)
            if part == parts:
                store(statistics, _T + terms, t_ratio)
            else:
                store(statistics, _TX + terms * parts + part, absolute(t_ratio))


@step
def read_off(
    gram: np.ndarray,
    width: int,
    nuisance: int,
    df: float,
    work: Workspace,
    out: np.ndarray,
    group: int,
) -> None:
    """Fill `out[:, :, group]` from both bounds' matrices in `gram`, which this overwrites.

    `df` is from `base_df`; when it is infinite the error variance is known to be 1.
    """
    size = width - nuisance
    _, rows, groups, _ = out.shape
    for bound in range(N_BOUNDS):
        eliminate(gram, bound * width * width, width, nuisance, work.core)
        _restricted_sums(work, size)
        _statistics(work, size, df)
        for row in range(rows):
            store(out, (bound * rows + row) * groups + group, load(work.statistics, row))


def _rows_of(stat: str, case: int, parts: int) -> slice:
    """Return the rows in which `read_off` writes a statistic."""
    terms = CASES[case].terms
    if stat == "tx":
        start = _TX + terms * parts
        return slice(start, start + parts)

    row_by_stat = {"F": _F + case - 1, "Fx": _FX + case - 1, "t": _T + terms}
    row = row_by_stat[stat]
    return slice(row, row + 1)


def name_draws(out: np.ndarray, design: Design, cases: tuple[int, ...]) -> Draws:
    """Return what `read_off` wrote for `cases`, under the name of each null distribution."""
    by_replication = out.reshape(N_BOUNDS, _statistic_rows(design), -1)
    draws = {}
    for stat, case in design.keys(cases):
        draws[stat, case] = by_replication[:, _rows_of(stat, case, design.parts)]
    return draws


@kernel
def _read_off_groups(
    grams: np.ndarray, width: int, nuisance: int, work: Workspace, out: np.ndarray
) -> None:
    """Fill `out` from `grams`, which holds one gram for each group of replications."""
    for group in range(len(grams)):
        read_off(grams[group], width, nuisance, math.inf, work, out, group)


def read_off_limit(matrices: np.ndarray, design: Design, cases: tuple[int, ...]) -> Draws:
    """Read off cross-products given as (bound, replication, column, column), with variance 1."""
    _, reps, width, _ = matrices.shape
    groups = reps // LANES
    by_group = matrices.reshape(N_BOUNDS, groups, LANES, -1)
    side_by_side = by_group.transpose(1, 0, 3, 2).copy()
    grams = side_by_side.reshape(groups, -1, LANES)

    nuisance = width - core_size(design)
    out = new_output(design, reps)
    _read_off_groups(grams, width, nuisance, new_workspace(design, cases), out)
    return name_draws(out, design, cases)
