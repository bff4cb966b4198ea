"""The panel simulator: units' cross-products add up, less what the effects absorb.

With normal errors, a large balanced panel takes a short cut. The sum of N independent matrices with
mean M is drawn as N M + sum of w (G - M) over 64 units, with weights w = ±sqrt(N / 64). That has
the sum's exact mean and covariance, and the share of negative weights matches its third cumulants.
Draws stay independent of one another.
"""

from __future__ import annotations

import math
from functools import lru_cache

import numpy as np

from rsurf._bounds.families.panel import SAMPLED_UNITS, has_short_cut
from rsurf._core.design import Design
from rsurf._core.spans import period_whitener
from rsurf._kernels import LANES
from rsurf._kernels.jit import kernel, step
from rsurf._kernels.lanes import lane_array, load, spread, store
from rsurf._kernels.streams import draw, new_state, start_streams

from . import limit
from .layout import TRENDS, Draws, layout_of, products_of
from .readoff import base_df, by_key, read_off, workspace
from .series import accumulate, derive_series, write_trends


@step
def _unit_products(
    series: np.ndarray,
    plans: tuple[np.ndarray, ...],
    sizes: tuple[int, ...],
    nobs: int,
    gram: np.ndarray,
    means: np.ndarray,
) -> None:
    """Fill one unit's `gram`; with effects, centre it on the column means, left in `means`."""
    _, stride, _, _, width, intercept, centred = sizes
    derive_series(series, plans[0], stride, nobs)
    accumulate(series, plans[1], plans[2], nobs, gram)
    for bound in range(2 * centred):
        base, at = bound * width * width, bound * width
        for i in range(width):
            total = load(gram, base + max(i, intercept) * width + min(i, intercept))
            store(means, at + i, total * (1 / nobs))
        for i in range(width):
            total = load(means, at + i) * nobs
            for j in range(i + 1):
                cell = base + i * width + j
                store(gram, cell, load(gram, cell) - total * load(means, at + j))


@step
def _add_to_periods(
    series: np.ndarray,
    columns: np.ndarray,
    means: np.ndarray,
    first: int,
    nobs: int,
    by_period: np.ndarray,
) -> None:
    """`by_period` holds, for each column of both bounds and each period, a sum over units."""
    periods = len(by_period) // (len(columns) + 1)
    for column in range(len(columns)):
        mean, start, at = load(means, column), columns[column], column * periods + first
        for row in range(nobs):
            store(by_period, at + row, load(by_period, at + row) + load(series, start + row) - mean)


@step
def _absorb_periods(
    by_period: np.ndarray, whitener: np.ndarray, units: int, width: int, total: np.ndarray
) -> None:
    """Take the time effects out of `total`. A balanced panel needs no `whitener`."""
    periods = len(by_period) // (2 * width + 1)
    spare = 2 * width * periods
    for column in range(2 * width if len(whitener) else 0):
        for row in range(periods):
            mixed = spread(0.0)
            for other in range(periods):
                mixed += whitener[row, other] * load(by_period, column * periods + other)
            store(by_period, spare + row, mixed)
        for row in range(periods):
            store(by_period, column * periods + row, load(by_period, spare + row))
    for i in range(2 * width):
        for j in range(i % width + 1):
            left, right, product = i * periods, (i - i % width + j) * periods, spread(0.0)
            for row in range(periods):
                product += load(by_period, left + row) * load(by_period, right + row)
            store(total, i * width + j, load(total, i * width + j) - product * (1 / units))
    for row in range(len(by_period)):
        store(by_period, row, 0.0)


@kernel
def _simulate(
    state: np.ndarray,
    key: np.ndarray,
    first: int,
    freedom: float,
    df: float,
    sizes: tuple[int, ...],
    plans: tuple[np.ndarray, ...],
    columns: np.ndarray,
    spans: np.ndarray,
    weights: np.ndarray,
    start: np.ndarray,
    whitener: np.ndarray,
    buffers: tuple[np.ndarray, ...],
    work: tuple[np.ndarray, ...],
    out: np.ndarray,
) -> None:
    periods, stride, drawn, trend, width, free, _ = sizes
    series, gram, total, means, by_period = buffers
    dated = -1
    for group in range(out.shape[2]):
        start_streams(state, key, first + group * LANES)
        for cell in range(len(total)):
            store(total, cell, start[cell])
        for unit in range(len(weights)):
            if spans[unit, 0] != dated:
                dated = spans[unit, 0]
                write_trends(series, trend, stride, dated, periods)
            draw(state, series, drawn, freedom)
            _unit_products(series, plans, sizes, spans[unit, 1], gram, means)
            for i in range(2 * width):
                for cell in range(i * width, i * width + i % width + 1):
                    store(total, cell, load(total, cell) + weights[unit] * load(gram, cell))
            if len(by_period):
                _add_to_periods(series, columns, means, dated, spans[unit, 1], by_period)
        if len(by_period):
            _absorb_periods(by_period, whitener, len(weights), width, total)
        read_off(total, width, free, df, work, out, group)


@kernel
def _sum_over_impulses(
    sizes: tuple[int, ...], plans: tuple[np.ndarray, ...], buffers: tuple[np.ndarray, ...]
) -> None:
    """Sum a unit's products over unit impulses, at each date in turn, in all innovations at
    once.
    """
    nobs, stride, drawn, trend = sizes[0], sizes[1], sizes[2], sizes[3]
    series, gram, total, means, _ = buffers
    write_trends(series, trend, stride, 0, nobs)
    for date in range(0, stride, LANES):
        for row in range(drawn):
            for lane in range(LANES):
                series[row, lane] = row % stride == date + lane
        _unit_products(series, plans, sizes, nobs, gram, means)
        for cell in range(len(total)):
            store(total, cell, load(total, cell) + load(gram, cell))


def _setup(
    design: Design, time_effects: bool
) -> tuple[tuple[int, ...], tuple[np.ndarray, ...], tuple[np.ndarray, ...]]:
    layout, periods = layout_of(design), design.nobs or 0
    width = layout.columns.shape[1]
    sizes = (
        periods,
        layout.stride,
        layout.drawn,
        layout.trend,
        width,
        layout.free,
        int(design.effects != "none"),
    )
    rows = (
        layout.rows,
        2 * width**2,
        2 * width**2,
        2 * width,
        (2 * width + 1) * periods * time_effects,
    )
    return sizes, (layout.recipe, *products_of(design)), tuple(lane_array(count) for count in rows)


@lru_cache(maxsize=32)
def mean_products(design: Design) -> np.ndarray:
    """One unit's exact expected products. Columns are linear in independent innovations."""
    layout = layout_of(design)
    sizes, plans, buffers = _setup(design, False)
    _sum_over_impulses(sizes, plans, buffers)
    origin = list(range(1 + design.k + design.fixed))

    def series_of(start: int) -> int:
        if start < layout.drawn:
            return start // layout.stride
        return origin[1 + design.k + design.fixed + (start - layout.drawn) // layout.stride]

    origin += [-1] * TRENDS
    for _, source, _ in layout.recipe.tolist():
        origin.append(series_of(source))
    sources = np.vectorize(series_of)(layout.columns)
    same = (sources[:, :, None] == sources[:, None, :]).ravel()
    deterministic = np.repeat(sources < 0, sources.shape[1])
    _, last_unit, total = buffers[:3]
    return same * np.where(deterministic, last_unit[:, 0], total.sum(axis=1))


def _short_cut_weights(units: int) -> np.ndarray:
    size = math.sqrt(units / SAMPLED_UNITS)
    negative = round(SAMPLED_UNITS * (1 - 1 / size) / 2)
    return np.where(np.arange(SAMPLED_UNITS) < negative, -size, size)


def draw_block(
    design: Design,
    cases: tuple[int, ...],
    freedom: float,
    key: np.ndarray,
    first: int,
    count: int,
    brute_force: bool = False,
) -> Draws:
    """Simulate replications `first` to `first + count`; both are multiples of LANES."""
    if design.nobs is None:
        return limit.draw_block(design, cases, freedom, key, first, count)
    short_cut = has_short_cut(design, normal=not freedom) and not brute_force
    time_effects = design.effects == "twoway" and not short_cut
    sizes, plans, buffers = _setup(design, time_effects)
    width, intercept, centred = sizes[4:]
    weights, start = np.ones(design.units), np.zeros(2 * width**2)
    if short_cut:
        units = design.units - (design.effects == "twoway")  # time effects cost exactly one unit
        weights = _short_cut_weights(units)
        start = (units - weights.sum()) * mean_products(design)
    # An absorbed intercept stays behind as a column that explains nothing.
    start.reshape(2, width, width)[:, intercept, intercept] += centred
    spans = np.array(design.spans or [(0, design.nobs)] * len(weights), dtype=np.int64)
    whitener = (
        period_whitener(design.spans, design.nobs)
        if time_effects and design.spans
        else np.empty((0, 0))
    )
    work, out = workspace(design.parts, count)
    columns = layout_of(design).columns.ravel()
    _simulate(
        new_state(), key, first, freedom, base_df(design), sizes, plans, columns,
        spans, weights, start, whitener, buffers, work, out,
    )  # fmt: skip
    return by_key(out, design, cases)
