"""The panel family: independent units with common coefficients, pooled or with effects."""

from __future__ import annotations

import math

from rsurf._core.design import EFFECTS_CASES, Design
from rsurf._core.errors import WorkLimitError

from . import linear
from .base import Family, Features, Variant
from .domain import Domain
from .large_panels import is_large, short_cut_of

# Release 0.1 drew so many units of any large panel, and the limits of work were set for that.
_RELEASED_UNITS = 64
# These two are for a panel whose units are all drawn.
_MAX_DRAWN_UNITS = 20_000_000
_MAX_TERM_CELLS = 20_000_000
# F is a difference of sums of squares over all rows, and beyond this it is lost in their rounding.
_MAX_ROWS = 10**13


def _units_nanoseconds(design: Design, units: int) -> float:
    return linear.nanoseconds(design) + 1.2 * (units - 1) * linear.unit_nanoseconds(design)


def nanoseconds(design: Design, normal: bool = True) -> float:
    short_cut = short_cut_of(design, normal)
    if short_cut:
        return _units_nanoseconds(design, short_cut.drawn_units)

    cost = _units_nanoseconds(design, design.units)
    if design.effects == "twoway" and design.nobs is not None:
        steps_per_column = design.rows
        if design.spans:
            steps_per_column += 0.5 * design.nobs**2  # to whiten the period sums
        cost += steps_per_column * linear.count_columns(design) * 0.6
    return cost


def limit_factor(design: Design, normal: bool) -> float:
    """How far a limit of work stretches, so that what release 0.1 accepted is still accepted."""
    if not is_large(design, normal):
        return 1.0
    extra_work = nanoseconds(design) / _units_nanoseconds(design, _RELEASED_UNITS)
    return max(extra_work, 1.0)


def check_size(design: Design, normal: bool) -> None:
    if design.nobs is None:
        return
    if is_large(design, normal):
        if design.rows > _MAX_ROWS:
            raise WorkLimitError(
                f"units times nobs may be {_MAX_ROWS:,}, not {design.rows:,.0f}: "
                "beyond that, rounding spoils the draws"
            )
        return

    if design.units > _MAX_DRAWN_UNITS:
        raise WorkLimitError(
            f"every unit of this panel must be drawn, so units may be {_MAX_DRAWN_UNITS:,}, not "
            f"{design.units:,}"
        )
    cells = design.deterministic_columns * design.rows
    if cells > _MAX_TERM_CELLS:
        raise WorkLimitError(
            f"the terms and held columns have {cells:,} cells in all units, and rsurf simulates "
            f"at most {_MAX_TERM_CELLS:,}: use fewer of them, or fewer units"
        )


def features(design: Design) -> Features:
    """Features in the number of units, N, and the rows of each, T.

    With effects, each unit adds its own bias to t, which so drifts like the root of N.
    """
    k = design.k
    p = design.p
    units = design.units
    rows = design.rows
    slopes = design.slopes
    per_period = units / rows
    per_row = 1 / rows
    per_regressor = 1 / max(k, 1)

    root_units = math.sqrt(units)
    root_k = math.sqrt(1 + k)
    typical_f = (3 * units + 1.5 * k) / (1 + k)
    sum_q = sum(design.q)
    sum_shared_lags = sum([min(q, p - 1) for q in design.q])
    lagged_regressors = k - design.q.count(0)

    return {
        "sqrt(N)": root_units / 15,
        "1/sqrt(N)": 1.5 / root_units,
        "log(N)": math.log(units) / 3.5 - 1,
        "F drift": math.sqrt((1 + k) * (typical_f - 1 - math.log(typical_f))) / 25,
        "k/(k+N)": k / (k + units),
        "sqrt(1+k)": root_k / 2 - 1,
        "1/sqrt(1+k)": 2 / root_k - 1,
        "1/T": 15 * per_period,
        "(p-1)/T": 5 * (p - 1) * per_period,
        "odd(p)/T": 15 * (p % 2) * per_period,
        "p": (p - 2.5) / 1.5,
        "mean(q)": sum_q * per_regressor / 2,
        "mean(q>0)": lagged_regressors * per_regressor,
        "k/rows": 3 * k * per_row,
        "sum(q)/rows": 2 * sum_q * per_row,
        "fixed/rows": 8 * design.fixed * per_row,
        "slopes/(rows-slopes)": slopes / (rows - slopes),
        "count(q>0)/rows": 4 * lagged_regressors * per_row,
        "sum(min(q,p-1))/rows": 3 * sum_shared_lags * per_row,
        "1/p": 1 / p,
        "1/N": 2 / units,
        "1/(1+k)^2": 1 / (1 + k) ** 2,
    }


FAMILY = Family(
    name="panel",
    claims=lambda design: design.units > 1 or design.effects != "none",
    simulator="rsurf._bounds.simulation.panel",
    nanoseconds=nanoseconds,
    domain=Domain(
        variants=("pooled", "entity"),
        nobs=(15, 1000),
        k=(0, 13),
        lags=4,
        fixed=4,
        coefficients=76,
        units=(2, 1000),
    ),
    variants={
        "pooled": Variant(cases=EFFECTS_CASES["none"], keywords={"effects": "none"}),
        "entity": Variant(cases=EFFECTS_CASES["entity"], keywords={"effects": "entity"}),
    },
    features=features,
    fat_tailed_nanoseconds=lambda design: nanoseconds(design, normal=False),
    check_size=check_size,
    limit_factor=limit_factor,
)
