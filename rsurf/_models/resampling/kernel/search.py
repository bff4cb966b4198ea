"""The exact lag search in all lanes at once, as `lag_search` does it for one sample.

Models are visited like the readings of an odometer. Raising a variable's order eliminates one
more column from the matrix that the earlier variables' orders left, so each model costs one
elimination, and most cost a very small one.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from rsurf._kernels import COLLINEAR, LANES
from rsurf._kernels.elimination import eliminate
from rsurf._kernels.jit import step
from rsurf._kernels.lanes import Lanes, broadcast, if_less, lane_array, load, store

from .plans import SearchPlan

NO_MODEL = -1


class SearchSpace(NamedTuple):
    matrices: np.ndarray  # of the optional columns and dy: first as given, then one a variable
    tolerances: np.ndarray  # an optional column whose pivot is no larger is singular
    added: np.ndarray  # each variable's order above its lowest
    least: np.ndarray  # the best model's sum of squares, times its penalty
    current: np.ndarray  # for each variable, the matrix that it and the earlier ones have left


def search_space(plan: SearchPlan) -> SearchSpace:
    size = len(plan.columns) - plan.shared
    variables = len(plan.orders)
    return SearchSpace(
        matrices=lane_array((variables + 1) * size * size),
        tolerances=lane_array(size),
        added=np.zeros(variables, np.int64),
        least=lane_array(1),
        current=np.zeros(variables, np.int64),
    )


@step
def _eliminate_one(space: SearchSpace, source: int, target: int, column: int) -> None:
    """Partial `column` out of the later ones. `source` and `target` may be the same matrix."""
    matrices = space.matrices
    size = len(space.tolerances)
    pivot = load(matrices, source + column * size + column)
    inverse = if_less(load(space.tolerances, column), pivot, 1.0 / pivot, math.nan)
    for i in range(column + 1, size):
        ratio = load(matrices, source + i * size + column) * inverse
        for j in range(column + 1, i + 1):
            entry = load(matrices, source + i * size + j)
            entry -= ratio * load(matrices, source + j * size + column)
            store(matrices, target + i * size + j, entry)


@step
def _next_model(orders: np.ndarray, space: SearchSpace) -> int:
    """Move on by one model, and return the change in the number of columns."""
    size = len(space.tolerances)
    variable = len(orders) - 1
    first_column = size - 1 - orders[variable]["steps"]
    change = 1
    while space.added[variable] == orders[variable]["steps"]:
        change -= space.added[variable]
        space.added[variable] = 0
        variable -= 1
        first_column -= orders[variable]["steps"]

    target = (variable + 1) * size * size
    _eliminate_one(space, space.current[variable], target, first_column + space.added[variable])
    space.added[variable] += 1
    for later in range(variable, len(orders)):
        space.current[later] = target
    return change


@step
def best_models(plan: SearchPlan, models: int, gram: np.ndarray, space: SearchSpace) -> Lanes:
    """Return the number of each lane's best model, or NO_MODEL. This overwrites `gram`."""
    width = len(plan.columns)
    size = width - plan.shared
    for column in range(size):
        diagonal = (plan.shared + column) * (width + 1)
        store(space.tolerances, column, COLLINEAR * load(gram, diagonal))
    eliminate(gram, 0, width, plan.shared, space.matrices)
    for variable in range(len(plan.orders)):
        space.added[variable] = 0
        space.current[variable] = 0

    best = broadcast(NO_MODEL)
    least = broadcast(math.inf)
    columns = 0
    for model in range(models):
        if model > 0:
            columns += _next_model(plan.orders, space)
        squares = load(space.matrices, space.current[-1] + size * size - 1)
        criterion = squares * plan.penalties[columns]
        best = if_less(criterion, least, model, best)
        least = if_less(criterion, least, criterion, least)
    store(space.least, 0, least)
    return best


@step
def write_orders(plan: SearchPlan, models: np.ndarray, orders: np.ndarray) -> None:
    """Fill `orders`, a row a variable, from each lane's entry of `models`."""
    for lane in range(LANES):
        model = int(models[lane])
        for variable in range(len(plan.orders) - 1, -1, -1):
            choices = plan.orders[variable]["steps"] + 1
            orders[variable, lane] = plan.orders[variable]["lowest"] + model % choices
            model //= choices
