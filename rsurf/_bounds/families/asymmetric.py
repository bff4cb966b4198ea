"""The asymmetric family: some regressors split into partial sums of rises and falls."""

from __future__ import annotations

import math

from rsurf._core.design import Design

from . import linear
from .base import Domain, Features


def features(design: Design) -> Features:
    """The linear features of the parts, and those of the split.

    Rises and falls have non-zero means, so their short-run terms stand in for part of an
    intercept. Even the limit therefore depends on a split regressor's lags.
    """
    split, per_row = design.asymmetric, 1 / design.rows
    orders = design.lags[1 : 1 + 2 * split]
    shorter = list(map(min, orders[::2], orders[1::2]))
    longer = list(map(max, orders[::2], orders[1::2]))
    paired, either = split - shorter.count(0), split - longer.count(0)
    total, both = sum(orders), sum(shorter)
    return {
        **linear.features(design),
        "split": (split - 2.5) / 1.5,
        "1/split": 2 / split - 1,
        "unsplit": (design.k - split) / 2.5 - 1,
        "1/(1+unsplit)": 1 / (1 + design.k - split),
        "1/sqrt(n)": 5 * math.sqrt(per_row),
        "1/(1+paired terms)": 1 / (1 + both),
        "1/(1+split terms)": 1 / (1 + total),
        "1/(2+paired+split terms/2)": 4 / (4 + 2 * both + total),
        "mean(paired)": paired / split,
        "mean(one-sided)": (either - paired) / split,
        "mean(1/(1+shorter))": sum([1 / (1 + q) for q in shorter]) / split,
        "mean(1/(1+longer))": sum([1 / (1 + q) for q in longer]) / split,
        "mean(shorter)": both / split / 4,
        "1/(1+max(shorter))": 1 / (1 + max(shorter)),
        "split terms/n": 2 * total * per_row,
        "paired terms/n": 4 * both * per_row,
    }


FAMILY = linear.FAMILY._replace(
    name="asymmetric",
    claims=lambda design: design.asymmetric > 0,
    domain=Domain(
        ("ols",),
        nobs=(25, math.inf),
        k=(1, 6),
        lags=8,
        fixed=4,
        coefficients=105,
        asymmetric=(1, 4),
    ),
    features=features,
)
