"""The model as other packages print it, and the model with no levels."""

from __future__ import annotations

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from rsurf._core.errors import InputError
from rsurf._kernels import COLLINEAR
from rsurf._models.spec.columns import Column, Role, Y, level

from .coefficients import Coefficients
from .least_squares import factor_of
from .regression import Regression

LAGGED_ERROR = "error.L1"


class Regressors(NamedTuple):
    """A regression of dy on the fitted model's rows, with its effects taken out."""

    names: list[str]
    columns: np.ndarray  # (column, row), with dy last


def untested_columns(regression: Regression) -> list[int]:
    """The unrestricted deterministic terms, the short-run terms and the fixed regressors."""
    tested = {regression.y_level, *regression.x_levels, *regression.tested_terms}
    return [column for column in range(regression.width) if column not in tested]


def restricted_regressors(
    regression: Regression, columns: np.ndarray, long_run: np.ndarray
) -> Regressors:
    """The levels give way to one lagged equilibrium error, which comes last."""
    in_relation = regression.x_levels + regression.tested_terms
    error = columns[regression.y_level] - long_run @ columns[in_relation]
    kept = untested_columns(regression)
    names = [*(regression.names[column] for column in kept), LAGGED_ERROR]
    return Regressors(names, np.vstack([columns[kept], error, columns[-1]]))


def regressors_in_differences(regression: Regression) -> Regressors:
    """A regressor with q = 0 would vanish with its level, so it keeps its current change."""
    widened = regression.with_lags([max(order, 1) for order in regression.lags])
    kept = untested_columns(widened)
    names = [widened.names[column] for column in kept]
    columns = widened.absorbed(widened.matrix()[[*kept, -1]])

    own_squares = factor_of(columns).diagonal()[:-1] ** 2
    collinear = np.flatnonzero(own_squares <= COLLINEAR**2 * np.sum(columns[:-1] ** 2, axis=1))
    if collinear.size:
        raise InputError(
            f"in differences, the term {names[collinear[0]]!r} is collinear with the others: "
            "leave its variable out"
        )
    return Regressors(names, columns)


def with_levels_at_t(regression: Regression) -> Regression:
    """The same model with every x level dated t, in which that with q = 0 is nested."""
    lagged = [
        column if column.is_change or column.series == Y else level(column.series, 0)
        for column in regression.lagged
    ]
    return replace(regression, lagged=lagged)


def short_run_at_t(regression: Regression, coefficients: Coefficients) -> Coefficients:
    """The coefficients of `untested_columns`, when every regressor's level is dated t."""
    matrix = np.eye(regression.width)
    for x_level, current_change in regression.current_changes.items():
        matrix[current_change, x_level] = -1
    return coefficients.mapped(matrix[untested_columns(regression)])


def half_life(adjustment_coefficient: float) -> float:
    """The periods until half of an equilibrium error is gone, by the adjustment alone."""
    remaining = abs(1 + adjustment_coefficient)
    if remaining >= 1:
        return math.inf
    return math.log(0.5) / math.log(remaining) if remaining else 0.0


def form_map(source: Regression, target: Regression) -> np.ndarray:
    """The matrix from the coefficients of one model to their like in another of the same search.

    Their lags, the dates of their x levels and the origins of their trends may differ. A column
    that `source` lacks gets a row of zeros.
    """

    def undated(column: Column) -> Column:
        return column._replace(lag=0) if column.role is Role.LEVEL else column

    positions = {undated(column): position for position, column in enumerate(source.columns)}
    matrix = np.zeros((target.width, source.width))
    for row, column in enumerate(target.columns):
        if undated(column) in positions:
            matrix[row, positions[undated(column)]] = 1

    # b x[t] is b x[t-1] + b dx[t].
    for x_level, current_change in target.current_changes.items():
        position = positions[undated(target.columns[x_level])]
        matrix[current_change, position] = (
            target.columns[x_level].lag - source.columns[position].lag
        )

    # The source's t is the target's plus this.
    shift = target.origin - source.origin
    for row, lower in enumerate(target.powers):
        for position, higher in enumerate(source.powers[row:], start=row):
            matrix[row, position] = math.comb(higher, lower) * shift ** (higher - lower)
    return matrix
