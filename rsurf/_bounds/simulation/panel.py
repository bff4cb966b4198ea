"""The panel simulator: units' cross-products add up, less what the effects absorb."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from rsurf._bounds.families.large_panels import short_cut_of
from rsurf._core.design import Design
from rsurf._core.spans import period_whitener
from rsurf._kernels import LANES
from rsurf._kernels.jit import kernel
from rsurf._kernels.lanes import store
from rsurf._kernels.streams import NORMAL, draw, new_state, start_streams

from . import limit, panel_short_cut
from .block import Block, Draws
from .layout import Layout, layout_of
from .panel_buffers import Buffers, new_buffers
from .panel_effects import (
    absorb_time_effects,
    absorb_unit_effect,
    add_to_period_sums,
    empty_products,
    whiten_period_sums,
)
from .products import ProductPlan, accumulate, add_weighted, product_plan
from .readoff import Workspace, base_df, name_draws, new_output, new_workspace, read_off
from .series import derive_series, write_terms, write_trends
from .term_basis import sample_basis

_UNIT = np.dtype([("first_period", np.int64), ("nobs", np.int64)])
_NO_WHITENER = np.empty((0, 0))


class _Panel(NamedTuple):
    """The units to draw, and how their cross-products are combined."""

    units: np.ndarray  # a _UNIT for each
    initial_products: np.ndarray  # one for each cell of a gram; the units' are added to them
    unit_effects: bool
    time_effects: bool
    whitener: np.ndarray  # from `period_whitener`; empty where none is needed


@kernel
def _simulate(
    block: Block,
    layout: Layout,
    terms: np.ndarray,
    plan: ProductPlan,
    panel: _Panel,
    df: float,
    state: np.ndarray,
    buffers: Buffers,
    work: Workspace,
    out: np.ndarray,
) -> None:
    """Fill `out` with the block's statistics, one group of LANES replications at a time."""
    series, means, unit_gram, panel_gram, period_sums = buffers
    width = layout.width
    trends_written_from = -1

    for group in range(block.reps // LANES):
        start_streams(state, block.key, block.first + group * LANES)
        for cell in range(len(panel_gram)):
            store(panel_gram, cell, panel.initial_products[cell])

        first_row = 0
        for unit in panel.units:
            first_period = unit["first_period"]
            nobs = unit["nobs"]
            if first_period != trends_written_from:
                write_trends(series, layout, first_period)
                trends_written_from = first_period
            write_terms(series, layout, terms, first_row, nobs)
            first_row += nobs

            draw(state, series, layout.innovation_rows, block.error_df)
            derive_series(series, layout, nobs)
            accumulate(series, plan, nobs, unit_gram)
            if panel.unit_effects:
                absorb_unit_effect(unit_gram, layout, nobs, means)

            add_weighted(panel_gram, 1.0, unit_gram, width)
            if panel.time_effects:
                add_to_period_sums(series, layout, means, first_period, nobs, period_sums)

        if len(panel.whitener):
            whiten_period_sums(period_sums, layout, panel.whitener)
        if panel.time_effects:
            absorb_time_effects(panel_gram, layout, period_sums, len(panel.units))
        read_off(panel_gram, width, layout.nuisance, df, work, out, group)


def _panel_of(design: Design, layout: Layout) -> _Panel:
    time_effects = design.effects == "twoway"
    if design.spans:
        units = np.array(list(design.spans), dtype=_UNIT)
    else:
        units = np.zeros(design.units, dtype=_UNIT)
        units["nobs"] = layout.nobs

    whitener = _NO_WHITENER
    if time_effects and design.spans:
        whitener = period_whitener(design.spans, layout.nobs)

    return _Panel(
        units=units,
        initial_products=empty_products(design).ravel(),
        unit_effects=design.effects != "none",
        time_effects=time_effects,
        whitener=whitener,
    )


def draw_block(design: Design, cases: tuple[int, ...], block: Block) -> Draws:
    """Simulate every statistic of `cases`."""
    if design.nobs is None:
        return limit.draw_block(design, cases, block)

    short_cut = short_cut_of(design, normal=block.error_df == NORMAL)
    if short_cut:
        return panel_short_cut.draw_block(design, cases, block, short_cut)
    return draw_every_unit(design, cases, block)


def draw_every_unit(design: Design, cases: tuple[int, ...], block: Block) -> Draws:
    """Like `draw_block`, for a finite nobs and with no short cut."""
    layout = layout_of(design)
    panel = _panel_of(design, layout)

    out = new_output(design, block.reps)
    _simulate(
        block=block,
        layout=layout,
        terms=sample_basis(design, cases),
        plan=product_plan(design),
        panel=panel,
        df=base_df(design),
        state=new_state(),
        buffers=new_buffers(layout, panel.time_effects),
        work=new_workspace(design, cases),
        out=out,
    )
    return name_draws(out, design, cases)
