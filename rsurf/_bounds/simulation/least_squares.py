"""The simulator of one time series under least squares, linear or asymmetric."""

from __future__ import annotations

import numpy as np

from rsurf._core.design import Design
from rsurf._kernels import LANES
from rsurf._kernels.jit import kernel
from rsurf._kernels.lanes import lane_array
from rsurf._kernels.streams import draw, new_state, start_streams

from . import limit
from .layout import Draws, layout_of, products_of
from .readoff import base_df, by_key, read_off, workspace
from .series import accumulate, derive_series, write_trends


@kernel
def _simulate(
    state: np.ndarray,
    key: np.ndarray,
    first: int,
    freedom: float,
    df: float,
    sizes: tuple[int, ...],
    plans: tuple[np.ndarray, ...],
    series: np.ndarray,
    gram: np.ndarray,
    work: tuple[np.ndarray, ...],
    out: np.ndarray,
) -> None:
    nobs, stride, drawn, trend, width, free = sizes
    recipe, sums, shifts = plans
    write_trends(series, trend, stride, 0, nobs)
    for group in range(out.shape[2]):
        start_streams(state, key, first + group * LANES)
        draw(state, series, drawn, freedom)
        derive_series(series, recipe, stride, nobs)
        accumulate(series, sums, shifts, nobs, gram)
        read_off(gram, width, free, df, work, out, group)


def draw_block(
    design: Design, cases: tuple[int, ...], freedom: float, key: np.ndarray, first: int, count: int
) -> Draws:
    """Simulate replications `first` to `first + count`; both are multiples of LANES."""
    if design.nobs is None:
        return limit.draw_block(design, cases, freedom, key, first, count)
    layout = layout_of(design)
    width = layout.columns.shape[1]
    sizes = (design.nobs, layout.stride, layout.drawn, layout.trend, width, layout.free)
    plans = (layout.recipe, *products_of(design))
    series, gram = lane_array(layout.rows), lane_array(2 * width * width)
    work, out = workspace(design.parts, count)
    _simulate(
        new_state(), key, first, freedom, base_df(design), sizes, plans, series, gram, work, out
    )
    return by_key(out, design, cases)
