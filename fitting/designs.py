"""Random designs across a domain, with extra weight on its edges and corners.

A campaign's chunks are reproduced from its plan through this file, so what it draws is part
of the campaign format.
"""

from __future__ import annotations

import math
import random
from bisect import bisect_left
from collections.abc import Callable

from rsurf._bounds.families import Domain, Family
from rsurf._core.design import Design
from rsurf._core.errors import InputError

Uniform = Callable[[], float]

_LARGEST_FINITE_NOBS = 1500
_ATTEMPTS = 2000


def sample_design(family: Family, domain: Domain, label: str) -> Design:
    """Return the design that `label` seeds, in the first case of its variant."""
    # Python promises that random() gives the same stream for a seed in every release.
    uniform = random.Random(label).random
    variant = family.variants[domain.variants[int(uniform() * len(domain.variants))]]
    for _ in range(_ATTEMPTS):
        k = _integer(uniform, *domain.k, skew=1.5)
        if k < domain.asymmetric[0]:
            continue
        asymmetric = _integer(uniform, domain.asymmetric[0], min(k, domain.asymmetric[1]))
        design = Design(
            case=variant.cases[0],
            k=k,
            nobs=None,
            lags=_lags(uniform, k, asymmetric, domain.lags),
            fixed=0 if uniform() < 0.5 else _integer(uniform, 0, domain.fixed, skew=1.3),
            asymmetric=asymmetric,
            units=round(_log_uniform(uniform, *domain.units, skew=1.4)),
            **variant.keywords,
        )
        if "quantiles" in variant.keywords and not design.quantiles:
            design = design._replace(quantile=_quantile(uniform, *domain.quantile))
        sized = _with_nobs(uniform, design, domain)
        if sized is not None:
            return sized
    raise InputError("the plan's domain holds no design with enough degrees of freedom: widen nobs")


def _integer(uniform: Uniform, least: int, most: int, skew: float = 1.0) -> int:
    if uniform() < 0.06:
        return most
    return least + int((most - least + 1) * uniform() ** skew)


def _log_uniform(uniform: Uniform, least: float, most: float, skew: float = 1.0) -> float:
    share = min(max(1.1 * uniform() ** skew - 0.04, 0.0), 1.0)
    return float(least * (most / least) ** share)


def _quantile(uniform: Uniform, least: float, most: float) -> float:
    """Uniform in the log odds, since a distribution changes fastest in the tails."""
    odds = _log_uniform(uniform, least / (1 - least), most / (1 - most))
    return min(max(round(odds / (1 + odds), 3), least), most)


def _lags(uniform: Uniform, k: int, asymmetric: int, most: int) -> tuple[int, ...]:
    """Equal, absent, sparse or uneven orders, as lag selection and habit produce them."""
    top, pattern = _integer(uniform, min(1, most), most, skew=1.4), uniform()
    p = 1 if uniform() < 0.15 else _integer(uniform, 1, max(most, 1), skew=1.3)
    parts = k + asymmetric
    if pattern < 0.10:
        p, orders = max(top, 1), [top] * parts
    elif pattern < 0.22:
        orders = [top] * parts
    elif pattern < 0.32:
        orders = [0] * parts
    elif pattern < 0.52:
        share, low, top = uniform(), int(2 * uniform()), _integer(uniform, 0, most, skew=0.7)
        orders = [top if uniform() < share else min(low, most) for _ in range(parts)]
    else:
        orders = [int((top + 1) * uniform()) for _ in range(parts)]
    if uniform() < 0.4:
        orders[1 : 2 * asymmetric : 2] = orders[0 : 2 * asymmetric : 2]
    return (p, *orders)


def _with_nobs(uniform: Uniform, design: Design, domain: Domain) -> Design | None:
    """Choose nobs, mostly uniform in 1/nobs, between the domain's limits for this design."""
    most = int(max(min(domain.nobs[1], _LARGEST_FINITE_NOBS), domain.nobs[0]))
    if _LARGEST_FINITE_NOBS < domain.nobs[1] < math.inf:
        most = int(domain.nobs[1])
    sizes = range(domain.nobs[0], most + 1)
    fits = bisect_left(
        sizes, True, key=lambda nobs: not domain.excludes(design._replace(nobs=nobs))
    )
    if fits == len(sizes):
        return None
    least, kind = sizes[fits], uniform()
    if kind < 0.10:
        return design._replace(nobs=least)
    if kind < 0.15:
        return design._replace(nobs=None if domain.nobs[1] == math.inf else most)
    if kind < 0.27:
        return design._replace(nobs=round(_log_uniform(uniform, least, most)))
    return design._replace(nobs=round(1 / (1 / most + uniform() * (1 / least - 1 / most))))


def draws_for(design: Design, least: int, most: int) -> int:
    """Give cheap designs more draws: in inverse proportion to the root of their work."""
    rows = (design.nobs or 100 * (1 + design.parts)) * min(design.units, 64)
    work = (design.slopes + 5) * (rows + 3 * design.slopes)
    return int(min(max(most * math.sqrt(500 / work), least), most))
