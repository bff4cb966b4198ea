"""From innovations to regression columns, and their cross-products."""

from __future__ import annotations

import numpy as np

from rsurf._core.design import Design
from rsurf._kernels import LANES
from rsurf._kernels.jit import kernel, step
from rsurf._kernels.lanes import absolute, lane_array, load, spread, store
from rsurf._kernels.streams import draw, new_state, start_streams

from .layout import DIFFERENCE, LEVEL, RISES, TILE, layout_of


@step
def write_trends(series: np.ndarray, trend: int, stride: int, first: int, periods: int) -> None:
    """Write 1, t and t² from period `first` on, scaled to keep the cross-products well
    conditioned.
    """
    for row in range(stride):
        t = (first + row + 1) / periods
        store(series, trend + row, 1.0)
        store(series, trend + stride + row, t)
        store(series, trend + 2 * stride + row, t * t)


@step
def derive_series(series: np.ndarray, recipe: np.ndarray, stride: int, nobs: int) -> None:
    """Follow `recipe`. A level is zero in its first row and then sums the changes."""
    for item in range(len(recipe)):
        operation, source, target = recipe[item, 0], recipe[item, 1], recipe[item, 2]
        if operation == LEVEL:
            level = spread(0.0)
            for row in range(1, nobs):
                level += load(series, source + row)
                store(series, target + row, level)
        elif operation == DIFFERENCE:
            for row in range(1, stride):
                change = load(series, source + row) - load(series, source + row - 1)
                store(series, target + row, change)
        else:
            sign = 1.0 if operation == RISES else -1.0
            for row in range(stride):
                change = load(series, source + row)
                store(series, target + row, 0.5 * (change + sign * absolute(change)))


@step
def accumulate(
    series: np.ndarray, sums: np.ndarray, shifts: np.ndarray, nobs: int, gram: np.ndarray
) -> None:
    """Fill `gram`, both bounds' cross-product matrices, by the plan of `products_of`."""
    for item in range(len(sums)):
        x_at, y_at, z_at = sums[item, 0], sums[item, 1], sums[item, 2]
        a_at, b_at, c_at = sums[item, 3], sums[item, 4], sums[item, 5]
        xa = xb = xc = ya = yb = yc = za = zb = zc = spread(0.0)
        for row in range(nobs):
            x, y, z = load(series, x_at + row), load(series, y_at + row), load(series, z_at + row)
            a, b, c = load(series, a_at + row), load(series, b_at + row), load(series, c_at + row)
            xa, xb, xc = xa + x * a, xb + x * b, xc + x * c
            ya, yb, yc = ya + y * a, yb + y * b, yc + y * c
            za, zb, zc = za + z * a, zb + z * b, zc + z * c
        totals = (xa, xb, xc, ya, yb, yc, za, zb, zc)
        for cell in range(TILE * TILE):
            store(gram, sums[item, 2 * TILE + cell], totals[cell])
    for item in range(len(shifts)):
        left, right = shifts[item, 0], shifts[item, 1]
        added = load(series, left) * load(series, right)
        dropped = load(series, left + nobs) * load(series, right + nobs)
        store(gram, shifts[item, 3], load(gram, shifts[item, 2]) + added - dropped)


@kernel
def _fill_columns(
    state: np.ndarray,
    key: np.ndarray,
    first: int,
    freedom: float,
    drift: float,
    sizes: tuple[int, int, int],
    recipe: np.ndarray,
    columns: np.ndarray,
    series: np.ndarray,
    out: np.ndarray,
) -> None:
    stride, drawn, trend = sizes
    nobs = out.shape[3]
    write_trends(series, trend, stride, 0, nobs)
    for group in range(0, out.shape[1], LANES):
        start_streams(state, key, first + group)
        draw(state, series, drawn, freedom)
        for row in range(stride):
            store(series, row, load(series, row) + drift)
        derive_series(series, recipe, stride, nobs)
        for bound in range(2):
            for column in range(columns.shape[1]):
                start = columns[bound, column]
                for lane in range(LANES):
                    for row in range(nobs):
                        out[bound, group + lane, column, row] = series[start + row, lane]


def draw_columns(
    design: Design,
    key: np.ndarray,
    first: int,
    count: int,
    freedom: float,
    drift: float,
    order: list[int],
) -> np.ndarray:
    """Return the layout's columns in `order`, as (bound, replication, column, row).

    `drift` is added to y's innovations, and `count` is a multiple of LANES.
    """
    layout = layout_of(design)
    out = np.empty((2, count, len(order), int(design.rows)))
    sizes = (layout.stride, layout.drawn, layout.trend)
    columns = np.ascontiguousarray(layout.columns[:, order])
    series = lane_array(layout.rows)
    _fill_columns(
        new_state(), key, first, freedom, drift, sizes, layout.recipe, columns, series, out
    )
    return out
