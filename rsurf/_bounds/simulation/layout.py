"""Where a design's series and columns lie in a kernel's buffer, and how they are made.

All series share one lane array. A regression column is the row at which it starts, so the
next lag of a series is the column that starts one row earlier.
"""

from __future__ import annotations

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from rsurf._core.cases import Key
from rsurf._core.design import Design

DIFFERENCE, RISES, FALLS, LEVEL = range(4)
TRENDS = 3
# Products are summed in square tiles of this side, so each value loaded is used three times.
TILE = 3


# What a simulator returns; each array is (bound, regressor, replication).
Draws = dict[Key, np.ndarray]


class Layout(NamedTuple):
    """Columns run: short-run and fixed terms, 1, t, t², x levels, y level, dy."""

    stride: int  # rows of one series: the presample, then the sample
    drawn: int  # leading rows of the buffer that hold innovations: y's, the x's, the fixed
    rows: int  # rows of the whole buffer
    trend: int  # first row of the three deterministic series
    free: int  # leading columns that no test involves
    recipe: np.ndarray  # (operation, source row, target row) for each derived series
    columns: np.ndarray  # (bound, column) -> first row


@lru_cache(maxsize=32)
def layout_of(design: Design) -> Layout:
    assert design.nobs is not None
    presample = max(design.lags) + 1
    stride = presample + design.nobs
    drawn = (1 + design.k + design.fixed) * stride
    drawn += drawn % 2
    recipe: list[tuple[int, int, int]] = []

    def derive(operation: int, source: int) -> int:
        target = drawn + (TRENDS + len(recipe)) * stride
        recipe.append((operation, source, target))
        return target

    own = [presample - lag for lag in range(1, design.lags[0])]
    fixed = [(1 + design.k + number) * stride + presample for number in range(design.fixed)]
    trends = [drawn + power * stride for power in range(TRENDS)]
    y_level = derive(LEVEL, presample - 1)
    columns = []
    for integrated in (False, True):
        short, levels, orders = [], [], iter(design.lags[1:])
        for number in range(design.k):
            shocks, split = (1 + number) * stride, number < design.asymmetric
            needs_changes = split or design.lags[1 + design.asymmetric + number] > 0
            changes = derive(DIFFERENCE, shocks) if needs_changes and not integrated else shocks
            for part in (derive(RISES, changes), derive(FALLS, changes)) if split else (changes,):
                order = next(orders)
                short += [part + presample - lag for lag in range(order)]
                dated = presample - (order > 0)
                levels.append(
                    derive(LEVEL, part + dated) if integrated or split else shocks + dated
                )
        columns.append([*own, *short, *fixed, *trends, *levels, y_level, presample])
    return Layout(
        stride=stride,
        drawn=drawn,
        rows=drawn + (TRENDS + len(recipe)) * stride,
        trend=drawn,
        free=design.slopes - design.parts - 1,
        recipe=np.array(recipe, dtype=np.int64),
        columns=np.array(columns, dtype=np.int64),
    )


def product_plan(columns: np.ndarray, offset: int) -> tuple[np.ndarray, np.ndarray]:
    """List the work that fills one lower triangle, stored row by row from `offset`.

    Returns `sums`, rows of (3 left columns, 3 right columns, 9 targets), and `shifts`, rows of
    (left column, right column, neighbour, target) for products of two lagged columns, which
    differ from their neighbour's by one added and one dropped term.
    """
    width = len(columns)
    position = {start: index for index, start in enumerate(columns.tolist())}

    def entry(left: int, right: int) -> int:
        low, high = sorted((position[left], position[right]))
        return offset + high * width + low

    def tiles(starts: list[int]) -> list[list[int]]:
        padded = starts + starts[-1:] * (-len(starts) % TILE)
        return [padded[at : at + TILE] for at in range(0, len(padded), TILE)]

    heads = [start for start in position if start + 1 not in position]
    # A neighbour starts later, so this order has it ready in time.
    lagged = sorted((start for start in position if start + 1 in position), reverse=True)
    sums = [
        (*lefts, *rights, *(entry(left, right) for left in lefts for right in rights))
        for number, lefts in enumerate(tiles(heads))
        for rights in tiles(heads[number * TILE :] + lagged)
    ]
    shifts = [
        (left, right, entry(left + 1, right + 1), entry(left, right))
        for number, left in enumerate(lagged)
        for right in lagged[number:]
    ]
    return np.array(sums, dtype=np.int64), np.array(shifts, dtype=np.int64).reshape(-1, 4)


@lru_cache(maxsize=32)
def products_of(design: Design) -> tuple[np.ndarray, np.ndarray]:
    """The product plans of both bounds, for a lane array that holds i0's matrix and then i1's."""
    columns = layout_of(design).columns
    plans = [product_plan(columns[bound], bound * columns.shape[1] ** 2) for bound in range(2)]
    sums, shifts = zip(*plans, strict=True)
    return np.concatenate(sums), np.concatenate(shifts)
