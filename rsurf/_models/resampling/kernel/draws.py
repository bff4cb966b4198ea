"""The kernel: for each group of lanes, regenerate the data, search the lags and refit."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from rsurf._kernels.elimination import eliminate
from rsurf._kernels.jit import kernel, step
from rsurf._kernels.lanes import Lanes, broadcast, if_less, lane_array, load, store

from .plans import FOLLOWS_SAMPLE, ProcessPlan, RefitPlan, SearchPlan
from .products import cross_products
from .regenerate import regenerate
from .search import SearchSpace, best_models, search_space, write_orders

# A chosen model is singular when less than this share of a column's squares is its own.
_SINGULAR = 1e-13


class Workspace(NamedTuple):
    history: np.ndarray
    orders: np.ndarray  # a row a variable
    values: np.ndarray  # the regression's columns
    gram: np.ndarray
    searched_gram: np.ndarray  # a copy for one search to use up
    squares: np.ndarray  # each column's, before any elimination
    search: SearchSpace


class Inputs(NamedTuple):
    """What differs from draw to draw. The first axis is the group, and the last the lane."""

    signs: np.ndarray  # (sign,)
    searched: np.ndarray  # (column, row): the fixed regressors that a search chose, if any


class Output(NamedTuple):
    """The first axis is the group, and the last the lane. An empty array is not filled."""

    growth: np.ndarray  # what `regenerate` returns
    models: np.ndarray  # that of the last search
    criteria: np.ndarray  # (search,): its best model's sum of squares, times its penalty
    factors: np.ndarray  # (column, column): the end of the refit's Cholesky factor; NaN if singular
    levels: np.ndarray  # (variable, row)


def workspace(history: np.ndarray, search: SearchPlan, refit: RefitPlan) -> Workspace:
    lanes = lane_array(len(history))
    lanes[:] = history[:, None]
    width = len(refit.columns)
    return Workspace(
        history=lanes,
        orders=lane_array(len(search.orders)),
        values=lane_array(width * refit.end_row),
        gram=lane_array(width * width),
        searched_gram=lane_array(width * width),
        squares=lane_array(width),
        search=search_space(search),
    )


@step
def _copy_kept(is_kept: np.ndarray, gram: np.ndarray, copy: np.ndarray) -> None:
    """A column that is not kept stays behind as one that explains nothing."""
    width = len(is_kept)
    for i in range(width):
        for j in range(i + 1):
            store(copy, i * width + j, load(gram, i * width + j) * (is_kept[i] * is_kept[j]))
        if not is_kept[i]:
            store(copy, i * (width + 1), 1.0)


@step
def _search(
    plan: SearchPlan, models: int, end_row: int, work: Workspace, criteria: np.ndarray
) -> Lanes:
    for variable in range(len(work.orders)):
        store(work.orders, variable, math.inf)
    rows = range(plan.first_row, end_row)
    first_rows = broadcast(plan.first_row)
    cross_products(
        work.history, plan.columns, work.orders, first_rows, rows, work.values, work.gram
    )

    best = broadcast(0.0)
    for search in range(len(plan.kept)):
        _copy_kept(plan.kept[search], work.gram, work.searched_gram)
        best = best_models(plan, models, work.searched_gram, work.search)
        store(criteria, search, load(work.search.least, 0))
    return best


@step
def _first_rows(plan: RefitPlan, orders: np.ndarray) -> Lanes:
    """A final fit uses every wanted row that its lags leave."""
    first_rows = broadcast(plan.first_wanted)
    for variable in range(len(orders)):
        order = load(orders, variable)
        first_rows = if_less(first_rows, order, order, first_rows)
    return first_rows


@step
def _write_trends(plan: RefitPlan, first_rows: Lanes, history: np.ndarray) -> None:
    origin = first_rows if plan.origin == FOLLOWS_SAMPLE else broadcast(plan.origin)
    for row in range(plan.end_row):
        trend = (row + 1.0) - origin
        store(history, plan.trend + row, trend)
        store(history, plan.trend + plan.stride + row, trend * trend)


@step
def _factorise(columns: np.ndarray, work: Workspace) -> Lanes:
    """Turn `gram` into its Cholesky factor. Returns 1, or NaN where the model is singular."""
    width = len(columns)
    for position, column in enumerate(columns):
        # A column that the model lacks stays behind as one that explains nothing.
        diagonal = position * (width + 1)
        order = load(work.orders, column["variable"])
        squares = if_less(column["lag"], order, load(work.gram, diagonal), 1.0)
        store(work.gram, diagonal, squares)
        store(work.squares, position, squares)
    eliminate(work.gram, 0, width, width, work.gram)

    validity = broadcast(1.0)
    for position in range(width):
        root = load(work.gram, position * (width + 1))
        validity = if_less(
            _SINGULAR * load(work.squares, position), root * root, validity, math.nan
        )
    return validity


@step
def _refit(plan: RefitPlan, work: Workspace, factor: np.ndarray) -> None:
    first_rows = _first_rows(plan, work.orders)
    _write_trends(plan, first_rows, work.history)
    rows = range(plan.first_row, plan.end_row)
    cross_products(
        work.history, plan.columns, work.orders, first_rows, rows, work.values, work.gram
    )
    validity = _factorise(plan.columns, work)

    width = len(plan.columns)
    kept = len(factor)
    corner = (width - kept) * (width + 1)
    for i in range(kept):
        for j in range(i + 1):
            store(factor, i * kept + j, validity * load(work.gram, corner + i * width + j))


@step
def _copy_levels(history: np.ndarray, starts: np.ndarray, levels: np.ndarray) -> None:
    rows = levels.shape[1]
    for variable in range(len(levels)):
        for row in range(rows):
            store(levels, variable * rows + row, load(history, starts[variable] + row))


@step
def _write_searched(history: np.ndarray, starts: np.ndarray, columns: np.ndarray) -> None:
    rows = columns.shape[1]
    for column in range(len(columns)):
        for row in range(rows):
            store(history, starts[column] + row, load(columns, column * rows + row))


@kernel
def run_draws(
    process: ProcessPlan,
    search: SearchPlan,
    models: int,
    refit: RefitPlan,
    level_starts: np.ndarray,
    searched_starts: np.ndarray,
    inputs: Inputs,
    work: Workspace,
    out: Output,
) -> None:
    """Fill `out`, searching among the first `models` of the plan's."""
    for group in range(len(inputs.signs)):
        store(out.growth, group, regenerate(process, inputs.signs[group], work.history))
        _write_searched(work.history, searched_starts, inputs.searched[group])
        _copy_levels(work.history, level_starts, out.levels[group])

        if models > 1:
            best = _search(search, models, refit.end_row, work, out.criteria[group])
            store(out.models, group, best)
        if out.factors.shape[1]:
            write_orders(search, out.models[group], work.orders)
            _refit(refit, work, out.factors[group])
