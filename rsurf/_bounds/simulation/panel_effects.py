"""Take unit effects and time effects out of a panel's cross-products.

Here columns are numbered through both bounds: the lower bound's, and then the upper bound's.
"""

from __future__ import annotations

import numpy as np

from rsurf._core.design import Design
from rsurf._kernels.elimination import symmetric_cell
from rsurf._kernels.jit import step
from rsurf._kernels.lanes import broadcast, lane_array, load, store

from .block import N_BOUNDS
from .layout import Layout, layout_of


def empty_products(design: Design) -> np.ndarray:
    """Return the cross-products to which the units' are added, as (bound, column, column)."""
    layout = layout_of(design)
    products = np.zeros((N_BOUNDS, layout.width, layout.width))
    if design.effects != "none":
        # The absorbed intercept stays behind as a column that explains nothing.
        intercept = layout.nuisance
        products[:, intercept, intercept] = 1.0
    return products


def new_means(layout: Layout) -> np.ndarray:
    """Return a lane array for the mean of each column."""
    return lane_array(N_BOUNDS * layout.width)


def new_period_sums(layout: Layout) -> np.ndarray:
    """Return a lane array for a sum over units, by column and period, with one spare column."""
    return lane_array((N_BOUNDS * layout.width + 1) * layout.nobs)


@step
def absorb_unit_effect(gram: np.ndarray, layout: Layout, nobs: int, means: np.ndarray) -> None:
    """Centre one unit's `gram` on the means of its columns, and leave those in `means`."""
    width = layout.width
    intercept = layout.nuisance
    for bound in range(N_BOUNDS):
        first_column = bound * width
        first_cell = first_column * width

        # A column's product with the intercept is its sum.
        for i in range(width):
            column_sum = load(gram, first_cell + symmetric_cell(width, i, intercept))
            store(means, first_column + i, column_sum * (1 / nobs))

        for i in range(width):
            column_sum = load(means, first_column + i) * nobs
            for j in range(i + 1):
                cell = first_cell + i * width + j
                store(gram, cell, load(gram, cell) - column_sum * load(means, first_column + j))


@step
def add_to_period_sums(
    series: np.ndarray,
    layout: Layout,
    means: np.ndarray,
    first_period: int,
    nobs: int,
    period_sums: np.ndarray,
) -> None:
    """Add one unit's centred columns to the sums of the periods that it spans."""
    for column in range(N_BOUNDS * layout.width):
        mean = load(means, column)
        source = layout.columns.flat[column]
        target = column * layout.nobs + first_period
        for row in range(nobs):
            total = load(period_sums, target + row) + load(series, source + row) - mean
            store(period_sums, target + row, total)


@step
def whiten_period_sums(period_sums: np.ndarray, layout: Layout, whitener: np.ndarray) -> None:
    """Multiply each column by `whitener`, after which an unbalanced panel is like any other."""
    periods = layout.nobs
    columns = N_BOUNDS * layout.width
    spare = columns * periods
    for column in range(columns):
        start = column * periods
        for period in range(periods):
            whitened = broadcast(0.0)
            for other in range(periods):
                whitened += whitener[period, other] * load(period_sums, start + other)
            store(period_sums, spare + period, whitened)
        for period in range(periods):
            store(period_sums, start + period, load(period_sums, spare + period))


@step
def absorb_time_effects(
    gram: np.ndarray, layout: Layout, period_sums: np.ndarray, units: int
) -> None:
    """Take the time effects out of the whole panel's `gram`, and clear `period_sums`."""
    periods = layout.nobs
    width = layout.width
    for bound in range(N_BOUNDS):
        first_column = bound * width
        for i in range(width):
            left = (first_column + i) * periods
            for j in range(i + 1):
                right = (first_column + j) * periods
                product = broadcast(0.0)
                for period in range(periods):
                    product += load(period_sums, left + period) * load(period_sums, right + period)
                cell = (first_column + i) * width + j
                store(gram, cell, load(gram, cell) - product * (1 / units))

    for row in range(len(period_sums)):
        store(period_sums, row, 0.0)
