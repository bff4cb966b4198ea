"""The cross-products of a layout's columns: a plan made once, and the step that follows it.

A *gram* is a lane array with the lower bound's matrix of cross-products and then the upper
bound's, each stored as `elimination` describes. A *cell* is one of its rows.

The product of two lagged columns differs from that of their neighbours, one lag later, by one
added and one dropped term. Only the other products are summed over all rows.
"""

from __future__ import annotations

from functools import lru_cache
from itertools import product
from typing import NamedTuple

import numpy as np

from rsurf._core.design import Design
from rsurf._kernels.elimination import symmetric_cell
from rsurf._kernels.jit import step
from rsurf._kernels.lanes import lane_array, load, store
from rsurf._kernels.tiles import TILE_SIDE, tile_sums

from .block import N_BOUNDS
from .layout import N_TRENDS, layout_of

_TILE_CELLS = TILE_SIDE**2

# Columns, left and right, are given by their first rows.
_TILE = np.dtype(
    [
        ("lefts", np.int64, TILE_SIDE),
        ("rights", np.int64, TILE_SIDE),
        ("cells", np.int64, _TILE_CELLS),
    ]
)
_SHIFT = np.dtype(
    [
        ("left", np.int64),
        ("right", np.int64),
        ("neighbour_cell", np.int64),
        ("cell", np.int64),
    ]
)


class ProductPlan(NamedTuple):
    """The work that fills a gram."""

    tiles: np.ndarray  # a _TILE for each nine products that are summed over all rows
    shifts: np.ndarray  # a _SHIFT for each product that follows from its neighbour


def new_gram(width: int) -> np.ndarray:
    """Return a zeroed gram for `width` columns."""
    return lane_array(N_BOUNDS * width * width)


def _in_threes(columns: list[int]) -> list[list[int]]:
    """Split `columns` into the sides of tiles; the last column is repeated to fill the last."""
    padding = columns[-1:] * (-len(columns) % TILE_SIDE)
    padded = columns + padding
    return [padded[start : start + TILE_SIDE] for start in range(0, len(padded), TILE_SIDE)]


def _plan_matrix(columns: list[int], unused: range, first_cell: int) -> ProductPlan:
    """Plan one bound's matrix, which starts at `first_cell` of the gram."""
    width = len(columns)
    positions = {column: place for place, column in enumerate(columns) if place not in unused}

    def cell(left: int, right: int) -> int:
        return first_cell + symmetric_cell(width, positions[left], positions[right])

    unlagged = [column for column in positions if column + 1 not in positions]
    lagged = [column for column in positions if column + 1 in positions]
    # A neighbour starts later, so this order has it ready in time.
    lagged.sort(reverse=True)

    tiles = []
    for number, lefts in enumerate(_in_threes(unlagged)):
        for rights in _in_threes(unlagged[number * TILE_SIDE :] + lagged):
            cells = [cell(left, right) for left, right in product(lefts, rights)]
            tiles.append((lefts, rights, cells))

    shifts = []
    for number, left in enumerate(lagged):
        for right in lagged[number:]:
            shifts.append((left, right, cell(left + 1, right + 1), cell(left, right)))

    return ProductPlan(np.array(tiles, dtype=_TILE), np.array(shifts, dtype=_SHIFT))


@lru_cache(maxsize=32)
def product_plan(design: Design, trends: int = N_TRENDS) -> ProductPlan:
    """Plan the cross-products of both bounds. Of 1, t and t², only the first `trends` get any."""
    layout = layout_of(design)
    unused = range(layout.nuisance + trends, layout.nuisance + N_TRENDS)
    lower_columns, upper_columns = layout.columns.tolist()
    lower = _plan_matrix(lower_columns, unused, first_cell=0)
    upper = _plan_matrix(upper_columns, unused, first_cell=layout.width**2)
    return ProductPlan(
        tiles=np.concatenate([lower.tiles, upper.tiles]),
        shifts=np.concatenate([lower.shifts, upper.shifts]),
    )


@step
def accumulate(series: np.ndarray, plan: ProductPlan, nobs: int, gram: np.ndarray) -> None:
    """Fill `gram` with the cross-products of the first `nobs` rows of the columns in `series`."""
    for tile in plan.tiles:
        sums = tile_sums(series, tile["lefts"], tile["rights"], nobs)
        cells = tile["cells"]
        for position in range(_TILE_CELLS):
            store(gram, cells[position], sums[position])

    for shift in plan.shifts:
        left = shift["left"]
        right = shift["right"]
        added = load(series, left) * load(series, right)
        dropped = load(series, left + nobs) * load(series, right + nobs)
        store(gram, shift["cell"], load(gram, shift["neighbour_cell"]) + added - dropped)


@step
def add_weighted(total: np.ndarray, weight: float, gram: np.ndarray, width: int) -> None:
    """Add `weight` times `gram` to the gram `total`."""
    for bound in range(N_BOUNDS):
        for i in range(width):
            first_cell = (bound * width + i) * width
            for cell in range(first_cell, first_cell + i + 1):
                store(total, cell, load(total, cell) + weight * load(gram, cell))
