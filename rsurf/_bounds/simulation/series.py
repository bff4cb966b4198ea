"""From innovations to regression columns. `series` is the buffer that a `Layout` describes."""

from __future__ import annotations

import numpy as np

from rsurf._kernels import LANES
from rsurf._kernels.jit import kernel, step
from rsurf._kernels.lanes import absolute, broadcast, lane_array, load, store
from rsurf._kernels.streams import draw, new_state, start_streams

from .block import N_BOUNDS, Block
from .layout import DIFFERENCE, LEVEL, N_TRENDS, RISES, Layout


@step
def write_trends(series: np.ndarray, layout: Layout, first_period: int) -> None:
    """Write 1, t and t² from `first_period` on; t is a share of nobs, for good conditioning."""
    ones = layout.innovation_rows
    trend = ones + layout.stride
    squares = trend + layout.stride
    for row in range(layout.stride):
        t = (first_period + row + 1) / layout.nobs
        store(series, ones + row, 1.0)
        store(series, trend + row, t)
        store(series, squares + row, t * t)


@step
def write_terms(
    series: np.ndarray, layout: Layout, terms: np.ndarray, first_row: int, nobs: int
) -> None:
    """Write the other deterministic columns, from `nobs` rows of a `sample_basis`."""
    for column in range(len(terms)):
        start = layout.innovation_rows + (N_TRENDS + column) * layout.stride
        for row in range(nobs):
            store(series, start + row, terms[column, first_row + row])


@step
def derive_series(series: np.ndarray, layout: Layout, nobs: int) -> None:
    """Follow the layout's recipe. A level is zero in its first row and then sums the changes."""
    for derivation in layout.recipe:
        operation = derivation["operation"]
        source = derivation["source"]
        target = derivation["target"]

        if operation == LEVEL:
            level = broadcast(0.0)
            for row in range(1, nobs):
                level += load(series, source + row)
                store(series, target + row, level)
        elif operation == DIFFERENCE:
            for row in range(1, layout.stride):
                change = load(series, source + row) - load(series, source + row - 1)
                store(series, target + row, change)
        else:
            sign = 1.0 if operation == RISES else -1.0
            for row in range(layout.stride):
                change = load(series, source + row)
                store(series, target + row, 0.5 * (change + sign * absolute(change)))


@kernel
def _fill_columns(
    block: Block,
    layout: Layout,
    terms: np.ndarray,
    columns: np.ndarray,
    drift: float,
    state: np.ndarray,
    series: np.ndarray,
    out: np.ndarray,
) -> None:
    """Fill `out` for `draw_columns`; `columns` is (bound, column) and holds first rows."""
    write_trends(series, layout, 0)
    write_terms(series, layout, terms, 0, layout.nobs)
    for offset in range(0, block.reps, LANES):
        start_streams(state, block.key, block.first + offset)
        draw(state, series, layout.innovation_rows, block.error_df)
        # y's innovations are the first series.
        for row in range(layout.stride):
            store(series, row, load(series, row) + drift)
        derive_series(series, layout, layout.nobs)

        for bound in range(N_BOUNDS):
            for column in range(columns.shape[1]):
                start = columns[bound, column]
                for lane in range(LANES):
                    for row in range(layout.nobs):
                        out[bound, offset + lane, column, row] = series[start + row, lane]


def draw_columns(
    block: Block, layout: Layout, terms: np.ndarray, order: list[int], drift: float
) -> np.ndarray:
    """Return the layout's columns in `order`, as (bound, replication, column, row).

    `drift` is added to y's innovations.
    """
    columns = np.ascontiguousarray(layout.columns[:, order])
    series = lane_array(layout.buffer_rows)
    out = np.empty((N_BOUNDS, block.reps, len(order), layout.nobs))
    _fill_columns(block, layout, terms, columns, drift, new_state(), series, out)
    return out
