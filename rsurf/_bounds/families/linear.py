"""The linear family: one time series, least squares."""

from __future__ import annotations

import math

from rsurf._core.cases import CASES
from rsurf._core.design import Design

from .base import Family, Features, Variant
from .domain import Domain

# Beside its slopes, a simulated regression has three deterministic terms and dy.
_OTHER_COLUMNS = 4


def features(design: Design) -> Features:
    """Own lags, x lags and fixed regressors move the quantiles differently, so each has its own."""
    k = design.parts
    p = design.p
    rows = design.rows
    slopes = design.slopes
    per_row = 1 / rows
    per_regressor = 1 / max(k, 1)
    root_k = math.sqrt(1 + k)

    orders = design.q
    dy_lags = p - 1
    lagged_regressors = k - orders.count(0)
    sum_q = sum(orders)
    sum_squared_q = sum([q * q for q in orders])
    sum_shared_lags = sum([q if q < dy_lags else dy_lags for q in orders])
    sum_damped_q = sum([q / (1 + q) for q in orders])

    return {
        "sqrt(1+k)": root_k / 2 - 1,
        "1/sqrt(1+k)": 2 / root_k - 1,
        "1/(1+k)^2": 1 / (1 + k) ** 2,
        "1/n": 15 * per_row,
        "k/n": 3 * k * per_row,
        "(p-1)/n": 3 * dy_lags * per_row,
        "sum(q)/n": 2 * sum_q * per_row,
        "count(q>0)/n": 4 * lagged_regressors * per_row,
        "fixed/n": 3 * design.fixed * per_row,
        "odd(p)/n": 15 * (p % 2) * per_row,
        "sum(q^2)/n/n": 6 * sum_squared_q * per_row**2,
        "sum(min(q,p-1))/n": 3 * sum_shared_lags * per_row,
        "sum(q/(1+q))/n": 6 * sum_damped_q * per_row,
        "slopes/(n-slopes)/n": slopes / (rows - slopes),
        "~1/p": 1 / p,
        "~mean(q>0)": lagged_regressors * per_regressor,
        "~mean(q)": sum_q * per_regressor / 6,
    }


def count_columns(design: Design) -> int:
    """The width of a simulated regression's cross-product matrix."""
    return design.slopes + _OTHER_COLUMNS


def unit_nanoseconds(design: Design) -> float:
    """The cost of drawing one unit's series and summing their products."""
    columns = count_columns(design)
    if design.nobs is None:
        # Short-run terms stay in the limit only where a regressor is split.
        limit_columns = columns if design.asymmetric else 5 + design.parts + design.term_columns
        return (6 + design.parts) * limit_columns * 500.0

    series = 1 + design.parts + design.fixed + design.term_columns
    rows = design.rows / design.units + max(design.lags)
    # The products of the other columns, which are lags, follow from those of their neighbours.
    summed_columns = min(series + design.parts + _OTHER_COLUMNS, columns)
    row_cost = 1.5 * series + 0.14 * summed_columns * (columns - summed_columns / 2)
    return rows * row_cost + 0.3 * columns**2


def nanoseconds(design: Design) -> float:
    elimination_cost = 0.025 * count_columns(design) ** 3
    return 400 + unit_nanoseconds(design) + elimination_cost


FAMILY = Family(
    name="linear",
    claims=lambda design: True,
    simulator="rsurf._bounds.simulation.least_squares",
    nanoseconds=nanoseconds,
    domain=Domain(
        variants=("ols",),
        nobs=(15, math.inf),
        k=(0, 15),
        lags=12,
        fixed=12,
        coefficients=80,
    ),
    variants={"ols": Variant(cases=tuple(CASES))},
    features=features,
)
