"""The linear family: one time series, least squares."""

from __future__ import annotations

import math

from rsurf._core.cases import CASES
from rsurf._core.design import Design

from .base import Domain, Family, Features, Variant


def features(design: Design) -> Features:
    """Own lags, x lags and fixed regressors move the quantiles differently, so each has its own."""
    per_row = 1 / design.rows
    k, own, orders = design.parts, design.lags[0] - 1, design.lags[1:]
    total, lagged = sum(orders), k - orders.count(0)
    each = 1 / max(k, 1)
    root = math.sqrt(1 + k)
    return {
        "sqrt(1+k)": root / 2 - 1,
        "1/sqrt(1+k)": 2 / root - 1,
        "1/(1+k)^2": 1 / (1 + k) ** 2,
        "1/n": 15 * per_row,
        "k/n": 3 * k * per_row,
        "(p-1)/n": 3 * own * per_row,
        "sum(q)/n": 2 * total * per_row,
        "count(q>0)/n": 4 * lagged * per_row,
        "fixed/n": 3 * design.fixed * per_row,
        "odd(p)/n": 15 * (design.lags[0] % 2) * per_row,
        "sum(q^2)/n/n": 6 * sum([q * q for q in orders]) * per_row**2,
        "sum(min(q,p-1))/n": 3 * sum([q if q < own else own for q in orders]) * per_row,
        "sum(q/(1+q))/n": 6 * sum([q / (1 + q) for q in orders]) * per_row,
        "slopes/(n-slopes)/n": design.slopes / (design.rows - design.slopes),
        "~1/p": 1 / design.lags[0],
        "~mean(q>0)": lagged * each,
        "~mean(q)": total * each / 6,
    }


def unit_nanoseconds(design: Design) -> float:
    """The cost of drawing one unit's series and summing their products."""
    width, series = design.slopes + 4, 1 + design.parts + design.fixed
    if design.nobs is None:
        return (6 + design.parts) * (width if design.asymmetric else 5 + design.parts) * 500.0
    heads = min(series + design.parts + 4, width)
    rows = design.rows / design.units + max(design.lags)
    return rows * (1.5 * series + 0.14 * heads * (width - heads / 2)) + 0.3 * width**2


def nanoseconds(design: Design) -> float:
    return 400 + unit_nanoseconds(design) + 0.025 * (design.slopes + 4) ** 3


FAMILY = Family(
    name="linear",
    claims=lambda design: True,
    simulator="rsurf._bounds.simulation.least_squares",
    nanoseconds=nanoseconds,
    domain=Domain(("ols",), nobs=(15, math.inf), k=(0, 15), lags=12, fixed=12, coefficients=80),
    variants={"ols": Variant(tuple(CASES))},
    features=features,
)
