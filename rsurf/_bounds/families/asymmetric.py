"""The asymmetric family: some regressors split into partial sums of rises and falls."""

from __future__ import annotations

import math

from rsurf._core.design import Design

from . import linear
from .base import Features
from .domain import Domain


def features(design: Design) -> Features:
    """The linear features of the parts, and those of the split.

    Rises and falls have non-zero means, so their short-run terms stand in for part of an
    intercept. Even the limit therefore depends on a split regressor's lags.
    """
    split = design.asymmetric
    unsplit = design.k - split
    per_row = 1 / design.rows

    split_orders = design.q[: 2 * split]
    rise_orders = split_orders[0::2]
    fall_orders = split_orders[1::2]
    shorter_orders = list(map(min, rise_orders, fall_orders))
    longer_orders = list(map(max, rise_orders, fall_orders))

    # A regressor or a lag is paired when both parts have short-run terms for it.
    paired = split - shorter_orders.count(0)
    one_sided = split - longer_orders.count(0) - paired
    paired_terms = sum(shorter_orders)
    split_terms = sum(split_orders)

    return {
        **linear.features(design),
        "split": (split - 2.5) / 1.5,
        "1/split": 2 / split - 1,
        "unsplit": unsplit / 2.5 - 1,
        "1/(1+unsplit)": 1 / (1 + unsplit),
        "1/sqrt(n)": 5 * per_row**0.5,
        "1/(1+paired terms)": 1 / (1 + paired_terms),
        "1/(1+split terms)": 1 / (1 + split_terms),
        "1/(2+paired+split terms/2)": 4 / (4 + 2 * paired_terms + split_terms),
        "mean(paired)": paired / split,
        "mean(one-sided)": one_sided / split,
        "mean(1/(1+shorter))": sum([1 / (1 + q) for q in shorter_orders]) / split,
        "mean(1/(1+longer))": sum([1 / (1 + q) for q in longer_orders]) / split,
        "mean(shorter)": paired_terms / split / 4,
        "1/(1+max(shorter))": 1 / (1 + max(shorter_orders)),
        "split terms/n": 2 * split_terms * per_row,
        "paired terms/n": 4 * paired_terms * per_row,
    }


# The linear family's simulator splits regressors too.
FAMILY = linear.FAMILY._replace(
    name="asymmetric",
    claims=lambda design: design.asymmetric > 0,
    domain=Domain(
        variants=("ols",),
        nobs=(25, math.inf),
        k=(1, 6),
        lags=8,
        fixed=4,
        coefficients=105,
        asymmetric=(1, 4),
    ),
    features=features,
)
