"""The panel family: independent units with common coefficients, pooled or with effects."""

from __future__ import annotations

import math

from rsurf._core.design import EFFECTS_CASES, Design

from . import linear
from .base import Domain, Family, Features, Variant

# Beyond this many units, a balanced linear panel is drawn from this many reweighted ones.
SAMPLED_UNITS = 64
# The short cut needs one unit's exact mean cross-products, whose cost grows like nobs².
SHORT_CUT_NOBS = 10_000


def has_short_cut(design: Design, normal: bool) -> bool:
    """It matches three cumulants of the units' cross-products, which fat tails may not have."""
    plain = normal and not design.asymmetric and not design.spans
    return (
        plain and design.units > SAMPLED_UNITS + 1 and design.rows <= SHORT_CUT_NOBS * design.units
    )


def nanoseconds(design: Design, normal: bool = True) -> float:
    short_cut = has_short_cut(design, normal)
    units = SAMPLED_UNITS if short_cut else design.units
    cost = linear.nanoseconds(design) + 1.2 * (units - 1) * linear.unit_nanoseconds(design)
    if design.effects == "twoway" and design.nobs and not short_cut:
        cost += (
            (design.rows + 0.5 * design.nobs**2 * bool(design.spans)) * (design.slopes + 4) * 0.6
        )
    return cost


def features(design: Design) -> Features:
    """With effects, each unit adds its own bias to t, which so drifts like the root of their
    number.
    """
    units, per_period, per_row = design.units, design.units / design.rows, 1 / design.rows
    k, p, orders = design.k, design.lags[0], design.lags[1:]
    root, each = math.sqrt(units), 1 / max(k, 1)
    typical_f = (3 * units + 1.5 * k) / (1 + k)
    return {
        "sqrt(N)": root / 15,
        "1/sqrt(N)": 1.5 / root,
        "log(N)": math.log(units) / 3.5 - 1,
        "F drift": math.sqrt((1 + k) * (typical_f - 1 - math.log(typical_f))) / 25,
        "k/(k+N)": k / (k + units),
        "sqrt(1+k)": math.sqrt(1 + k) / 2 - 1,
        "1/sqrt(1+k)": 2 / math.sqrt(1 + k) - 1,
        "1/T": 15 * per_period,
        "(p-1)/T": 5 * (p - 1) * per_period,
        "odd(p)/T": 15 * (p % 2) * per_period,
        "p": (p - 2.5) / 1.5,
        "mean(q)": sum(orders) * each / 2,
        "mean(q>0)": (k - orders.count(0)) * each,
        "k/rows": 3 * k * per_row,
        "sum(q)/rows": 2 * sum(orders) * per_row,
        "fixed/rows": 8 * design.fixed * per_row,
        "slopes/(rows-slopes)": design.slopes / (design.rows - design.slopes),
    }


FAMILY = Family(
    name="panel",
    claims=lambda design: design.units > 1 or design.effects != "none",
    simulator="rsurf._bounds.simulation.panel",
    nanoseconds=nanoseconds,
    domain=Domain(
        ("pooled", "entity"),
        nobs=(15, 1000),
        k=(0, 13),
        lags=4,
        fixed=4,
        coefficients=76,
        units=(2, 1000),
    ),
    variants={
        "pooled": Variant(EFFECTS_CASES["none"], {"effects": "none"}),
        "entity": Variant(EFFECTS_CASES["entity"], {"effects": "entity"}),
    },
    features=features,
    fat_tailed_nanoseconds=lambda design: nanoseconds(design, normal=False),
)
