"""The short cut by which a large balanced panel with normal errors is drawn from 64 units.

The sum of N independent matrices G with mean M is drawn as N M + sum of w (G - M) over 64 units,
with weights w = ±sqrt(N / 64). That has the sum's exact mean and covariance, and the share of
negative weights matches its third cumulants. Draws stay independent of one another.
"""

from __future__ import annotations

import math
from functools import lru_cache

import numpy as np

from rsurf._bounds.families.panel import SAMPLED_UNITS
from rsurf._core.design import Design
from rsurf._kernels import LANES
from rsurf._kernels.jit import kernel
from rsurf._kernels.lanes import lane_array

from .layout import N_TRENDS, Layout, layout_of
from .panel_effects import absorb_unit_effect, new_means
from .products import ProductPlan, accumulate, add_weighted, new_gram, product_plan
from .series import derive_series, write_trends

# The origin of a column that is made from no innovations.
_DETERMINISTIC = -1


def sample_weights(units: int) -> np.ndarray:
    """Return the weights with which the sampled units stand for so many `units`."""
    weight = math.sqrt(units / SAMPLED_UNITS)
    negatives = round(SAMPLED_UNITS * (1 - 1 / weight) / 2)
    weights = np.full(SAMPLED_UNITS, weight)
    weights[:negatives] = -weight
    return weights


@kernel
def _sum_over_impulses(
    layout: Layout,
    plan: ProductPlan,
    unit_effects: bool,
    series: np.ndarray,
    means: np.ndarray,
    gram: np.ndarray,
    total: np.ndarray,
) -> None:
    """Add to `total` a unit's `gram` after an impulse in all innovations, at each date in turn.

    Each lane takes another date.
    """
    write_trends(series, layout, 0)
    for first_date in range(0, layout.stride, LANES):
        for row in range(layout.innovation_rows):
            date = row % layout.stride
            for lane in range(LANES):
                series[row, lane] = 1.0 if date == first_date + lane else 0.0

        derive_series(series, layout, layout.nobs)
        accumulate(series, plan, layout.nobs, gram)
        if unit_effects:
            absorb_unit_effect(gram, layout, layout.nobs, means)
        add_weighted(total, 1.0, gram, layout.width)


def _origin(layout: Layout, row: int) -> int:
    """Return the number of the series of innovations from which a row of the buffer is made."""
    if row < layout.innovation_rows:
        return row // layout.stride

    derivation = (row - layout.innovation_rows) // layout.stride - N_TRENDS
    if derivation < 0:
        return _DETERMINISTIC
    return _origin(layout, int(layout.recipe["source"][derivation]))


@lru_cache(maxsize=32)
def mean_products(design: Design) -> np.ndarray:
    """Return one unit's exact expected cross-products, as (bound, column, column).

    Columns are linear in independent innovations. So the mean product of two with the same
    origin is the sum of their products after each impulse, and that of any other two is zero.
    """
    layout = layout_of(design)
    gram = new_gram(layout.width)
    total = new_gram(layout.width)
    _sum_over_impulses(
        layout=layout,
        plan=product_plan(design),
        unit_effects=design.effects != "none",
        series=lane_array(layout.buffer_rows),
        means=new_means(layout),
        gram=gram,
        total=total,
    )
    shape = (-1, layout.width, layout.width)
    over_all_impulses = total.sum(axis=1).reshape(shape)
    # Deterministic columns have the same products after every impulse.
    after_one_impulse = gram[:, 0].reshape(shape)

    origins = np.array([_origin(layout, row) for row in layout.columns.ravel().tolist()])
    left_origins = origins.reshape(-1, layout.width, 1)
    right_origins = origins.reshape(-1, 1, layout.width)
    products = np.where(left_origins == _DETERMINISTIC, after_one_impulse, over_all_impulses)
    return np.where(left_origins == right_origins, products, 0.0)
