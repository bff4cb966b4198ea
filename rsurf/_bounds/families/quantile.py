"""The quantile family: the bounds test at one quantile, and tests of equality across several."""

from __future__ import annotations

import math

from rsurf._core.cases import FREE_INTERCEPT
from rsurf._core.design import EQUALITY_CASES, QUANTILE_SETS, Design

from . import linear
from .base import Family, Features, Variant
from .domain import Domain
from .elementwise import cos, sin


def nanoseconds(design: Design) -> float:
    if design.nobs is None:
        return 2 * linear.nanoseconds(design)

    columns = design.slopes + 3  # with up to three deterministic terms
    quantiles = len(design.taus)
    # Each further quantile starts from its neighbour's solution, and so costs less.
    fits = 1 + 0.6 * (quantiles - 1)
    fit_cost = 15_000 + design.nobs * columns * (45 + 1.6 * columns)
    covariance_cost = 20 * (quantiles * columns) ** 2
    return fits * fit_cost + covariance_cost


def features(design: Design) -> Features:
    """The linear features, and those of the tail.

    Errors are symmetric, so a quantile and its mirror image share a distribution.
    Finite-sample effects go with the rows in the tail, with the density estimate's variance,
    and in the smallest models with where the quantile falls between two order statistics.
    """
    tail = design.tail
    rows = design.rows
    slopes = design.slopes

    balance = 4 * tail * (1 - tail)
    per_tail_row = 1 / (tail * (1 - tail) * rows)
    phase = 0.0 if design.nobs is None else 2 * math.pi * tail * design.nobs

    return {
        **linear.features(design),
        "sqrt(balance)": 3.5 * math.sqrt(balance) - 2.5,
        "1/sqrt(n)": 6 / rows**0.5,
        "n^0.2/n": 20 * rows**-0.8,
        "1/tail/n": 5 * per_tail_row,
        "slopes/tail/n": slopes * per_tail_row / 2,
        "sqrt(slopes/tail)/sqrt(n)": (slopes * per_tail_row / 2) ** 0.5,
        "cos(phase)/slopes/tail/n": 5 * cos(phase) * per_tail_row / slopes,
        "sin(phase)/slopes/tail/n": 5 * sin(phase) * per_tail_row / slopes,
        "~1/slopes": 1 / slopes,
    }


FAMILY = Family(
    name="quantile",
    claims=lambda design: bool(design.taus),
    simulator="rsurf._bounds.simulation.quantile",
    nanoseconds=nanoseconds,
    domain=Domain(
        variants=("single", "quartiles", "deciles"),
        nobs=(40, math.inf),
        k=(0, 6),
        lags=4,
        fixed=4,
        coefficients=41,
    ),
    variants={
        "single": Variant(FREE_INTERCEPT, keywords={"quantiles": None}, varies="quantile"),
        "quartiles": Variant(EQUALITY_CASES, keywords={"quantiles": QUANTILE_SETS["quartiles"]}),
        "deciles": Variant(EQUALITY_CASES, keywords={"quantiles": QUANTILE_SETS["deciles"]}),
    },
    features=features,
)
