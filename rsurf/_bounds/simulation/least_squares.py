"""The simulator of one time series under least squares, linear or asymmetric."""

from __future__ import annotations

import numpy as np

from rsurf._core.design import Design
from rsurf._kernels import LANES
from rsurf._kernels.jit import kernel
from rsurf._kernels.lanes import lane_array
from rsurf._kernels.streams import draw, new_state, start_streams

from . import limit
from .block import Block, Draws
from .layout import Layout, layout_of
from .products import ProductPlan, accumulate, new_gram, product_plan
from .readoff import Workspace, base_df, name_draws, new_output, new_workspace, read_off
from .series import derive_series, write_terms, write_trends
from .term_basis import sample_basis


@kernel
def _simulate(
    block: Block,
    layout: Layout,
    terms: np.ndarray,
    plan: ProductPlan,
    df: float,
    state: np.ndarray,
    series: np.ndarray,
    gram: np.ndarray,
    work: Workspace,
    out: np.ndarray,
) -> None:
    """Fill `out` with the block's statistics, one group of LANES replications at a time."""
    write_trends(series, layout, 0)
    write_terms(series, layout, terms, 0, layout.nobs)
    for group in range(block.reps // LANES):
        start_streams(state, block.key, block.first + group * LANES)
        draw(state, series, layout.innovation_rows, block.error_df)
        derive_series(series, layout, layout.nobs)
        accumulate(series, plan, layout.nobs, gram)
        read_off(gram, layout.width, layout.nuisance, df, work, out, group)


def draw_block(design: Design, cases: tuple[int, ...], block: Block) -> Draws:
    """Simulate every statistic of `cases`."""
    if design.nobs is None:
        return limit.draw_block(design, cases, block)

    layout = layout_of(design)
    out = new_output(design, block.reps)
    work = new_workspace(design, cases)
    _simulate(
        block=block,
        layout=layout,
        terms=sample_basis(design, cases),
        plan=product_plan(design, work.max_terms),
        df=base_df(design),
        state=new_state(),
        series=lane_array(layout.buffer_rows),
        gram=new_gram(layout.width),
        work=work,
        out=out,
    )
    return name_draws(out, design, cases)
