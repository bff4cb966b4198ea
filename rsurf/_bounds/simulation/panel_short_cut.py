"""The short cut by which a large balanced panel with normal errors is drawn from fewer units.

Cross-products summed over units stay as they are when the units are rotated, and independent
normal innovations stay independent and normal. So the units are rotated until:

1. The first holds all that the deterministic terms see.
2. The next few hold all the *slow* components: the sums of each series over a few stretches of
   time. These form a triangle, as in Bartlett's decomposition of a Wishart matrix.
3. All the others have innovations that sum to zero in every stretch.

So far that is exact. The cross-products G of the n other units, with mean M, are then drawn as
n M + sum of w (G - M) over m units, with weights w = ±sqrt(n / m). That has their sum's mean and
covariance, and the share of negative weights matches its third cumulants. The fourth cumulants are
too large, which would matter if those units still had their slow components.
"""

from __future__ import annotations

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from rsurf._bounds.families.large_panels import ShortCut
from rsurf._core.design import Design
from rsurf._kernels import LANES
from rsurf._kernels.elimination import symmetric_cell
from rsurf._kernels.jit import kernel, step
from rsurf._kernels.lanes import Lanes, broadcast, load, sqrt, store
from rsurf._kernels.streams import NORMAL, draw, new_state, start_streams

from .block import N_BOUNDS, Block, Draws
from .layout import N_TRENDS, Layout, layout_of, origin
from .panel_buffers import Buffers, new_buffers
from .panel_effects import absorb_unit_effect, empty_products
from .products import ProductPlan, accumulate, add_weighted, product_plan
from .readoff import Workspace, base_df, name_draws, new_output, new_workspace, read_off
from .series import derive_series, write_trends

# A unit's pivot is the slow component on the triangle's diagonal, which is a chi variable. Those
# before it are zero, and those after it normal. With a pivot past the last, all are zero.
_UNIT = np.dtype(
    [
        ("pivot", np.int64),
        ("pivot_df", np.float64),
        ("trend_scale", np.float64),
        ("weight", np.float64),
    ]
)
_NO_PIVOT = -1


class _Recipe(NamedTuple):
    """How one unit's innovations become its cross-products."""

    layout: Layout
    plan: ProductPlan
    edges: np.ndarray  # the first row of each stretch, through all series, and then the last's end
    unit_effects: bool


class _RotatedPanel(NamedTuple):
    """All that the blocks of one simulation have in common."""

    recipe: _Recipe
    units: np.ndarray  # a _UNIT for each that is drawn
    initial_products: np.ndarray  # one for each cell of a gram; the units' are added to them


@step
def _chi(normal: Lanes, df: float) -> Lanes:
    """Wilson and Hilferty's cube of a normal, whose tail areas are within 0.0004 from 32 df on."""
    variance = 2 / (9 * df)
    cube_root = (1 - variance) + math.sqrt(variance) * normal
    return sqrt(df * cube_root * cube_root * cube_root)


@step
def _rotate(series: np.ndarray, edges: np.ndarray, pivot: int, pivot_df: float) -> None:
    """Turn independent innovations into those of the rotated unit with this `pivot`."""
    for stretch in range(min(pivot + 1, len(edges) - 1)):
        start = edges[stretch]
        stop = edges[stretch + 1]
        scale = 1 / math.sqrt(stop - start)

        total = broadcast(0.0)
        for row in range(start, stop):
            total += load(series, row)

        component = total * scale
        wanted = _chi(component, pivot_df) if stretch == pivot else broadcast(0.0)
        shift = (component - wanted) * scale
        for row in range(start, stop):
            store(series, row, load(series, row) - shift)


@step
def _scale_trends(gram: np.ndarray, layout: Layout, scale: float) -> None:
    """Change `gram` as if the deterministic columns had been multiplied by `scale`."""
    width = layout.width
    for bound in range(N_BOUNDS):
        for trend in range(layout.nuisance, layout.nuisance + N_TRENDS):
            for column in range(width):
                cell = bound * width * width + symmetric_cell(width, trend, column)
                factor = scale * scale if column == trend else scale
                store(gram, cell, load(gram, cell) * factor)


@step
def _add_unit(recipe: _Recipe, unit: np.void, buffers: Buffers) -> None:
    """Add to the panel's gram the unit whose independent innovations are in the buffer."""
    layout, plan, edges, unit_effects = recipe
    series, means, unit_gram, panel_gram, _ = buffers

    _rotate(series, edges, unit["pivot"], unit["pivot_df"])
    derive_series(series, layout, layout.nobs)
    accumulate(series, plan, layout.nobs, unit_gram)
    if unit_effects:
        absorb_unit_effect(unit_gram, layout, layout.nobs, means)
    _scale_trends(unit_gram, layout, unit["trend_scale"])
    add_weighted(panel_gram, unit["weight"], unit_gram, layout.width)


@kernel
def _simulate(
    block: Block,
    panel: _RotatedPanel,
    df: float,
    state: np.ndarray,
    buffers: Buffers,
    work: Workspace,
    out: np.ndarray,
) -> None:
    """Fill `out` with the block's statistics, one group of LANES replications at a time."""
    recipe, units, initial_products = panel
    layout = recipe.layout
    write_trends(buffers.series, layout, 0)
    for group in range(block.reps // LANES):
        start_streams(state, block.key, block.first + group * LANES)
        for cell in range(len(initial_products)):
            store(buffers.panel_gram, cell, initial_products[cell])

        for unit in units:
            draw(state, buffers.series, layout.innovation_rows, NORMAL)
            _add_unit(recipe, unit, buffers)
        read_off(buffers.panel_gram, layout.width, layout.nuisance, df, work, out, group)


@kernel
def _sum_over_impulses(recipe: _Recipe, unit: np.void, buffers: Buffers) -> None:
    """Add the `unit` that has an impulse in all innovations, at each date in turn.

    Each lane takes another date.
    """
    layout = recipe.layout
    write_trends(buffers.series, layout, 0)
    for first_date in range(0, layout.stride, LANES):
        for row in range(layout.innovation_rows):
            date = row % layout.stride
            for lane in range(LANES):
                buffers.series[row, lane] = 1.0 if date == first_date + lane else 0.0
        _add_unit(recipe, unit, buffers)


def _recipe(design: Design, short_cut: ShortCut) -> _Recipe:
    layout = layout_of(design)
    edges = np.arange(short_cut.slow_components + 1) * layout.stride // short_cut.stretches
    return _Recipe(layout, product_plan(design), edges, unit_effects=design.effects != "none")


def _mean_products(recipe: _Recipe, short_cut: ShortCut) -> np.ndarray:
    """Return M, the exact mean of a unit with no slow components, as (bound, column, column).

    Columns are linear in independent innovations. So the mean product of two with the same
    origin is the sum of their products after each impulse, and that of any other two is zero.
    """
    layout = recipe.layout
    unit = np.zeros(1, dtype=_UNIT)[0]
    unit["pivot"] = short_cut.slow_components
    unit["weight"] = 1.0

    buffers = new_buffers(layout)
    _sum_over_impulses(recipe, unit, buffers)
    products = buffers.panel_gram.sum(axis=1).reshape(N_BOUNDS, layout.width, layout.width)

    origins = np.array([origin(layout, row) for row in layout.columns.ravel().tolist()])
    origins = origins.reshape(N_BOUNDS, layout.width)
    return np.where(origins[:, :, None] == origins[:, None, :], products, 0.0)


def _sample_weights(units: int, sampled: int) -> np.ndarray:
    """Return the weights with which `sampled` units stand for so many `units`."""
    weight = math.sqrt(units / sampled)
    negatives = round(sampled * (1 - 1 / weight) / 2)
    weights = np.full(sampled, weight)
    weights[:negatives] = -weight
    return weights


def _rotated_units(short_cut: ShortCut) -> np.ndarray:
    """Return a _UNIT for each unit that is drawn."""
    first = np.zeros(1, dtype=_UNIT)
    first["pivot"] = _NO_PIVOT
    first["trend_scale"] = math.sqrt(short_cut.units)
    first["weight"] = 1.0

    slow = np.zeros(short_cut.slow_components, dtype=_UNIT)
    slow["pivot"] = np.arange(short_cut.slow_components)
    slow["pivot_df"] = float(short_cut.units - 1) - slow["pivot"]
    slow["weight"] = 1.0

    sampled = np.zeros(short_cut.sampled_units, dtype=_UNIT)
    sampled["pivot"] = short_cut.slow_components
    sampled["weight"] = _sample_weights(short_cut.other_units, short_cut.sampled_units)
    return np.concatenate([first, slow, sampled])


@lru_cache(maxsize=32)
def _rotated_panel(design: Design, short_cut: ShortCut) -> _RotatedPanel:
    recipe = _recipe(design, short_cut)
    units = _rotated_units(short_cut)
    weight_of_mean = short_cut.units - units["weight"].sum()
    initial_products = empty_products(design) + weight_of_mean * _mean_products(recipe, short_cut)
    return _RotatedPanel(recipe, units, initial_products.ravel())


def draw_block(design: Design, cases: tuple[int, ...], block: Block, short_cut: ShortCut) -> Draws:
    """Simulate every statistic of `cases`."""
    panel = _rotated_panel(design, short_cut)

    out = new_output(design, block.reps)
    _simulate(
        block=block,
        panel=panel,
        df=base_df(design),
        state=new_state(),
        buffers=new_buffers(panel.recipe.layout),
        work=new_workspace(design, cases),
        out=out,
    )
    return name_draws(out, design, cases)
