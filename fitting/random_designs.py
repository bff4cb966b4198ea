"""Random designs across a domain, with extra weight on its edges and corners.

A campaign's chunks are reproduced from its plan through this file. So its constants, and the
order in which it takes random numbers, are part of the campaign format.
"""

from __future__ import annotations

import math
import random
from bisect import bisect_left
from collections.abc import Mapping

from rsurf._bounds.families import Domain, Family
from rsurf._core.design import Design
from rsurf._core.errors import InputError

_MAX_ATTEMPTS = 2000
# Where a domain's nobs is endless, a design has at most this many rows or else infinitely many.
_MAX_FINITE_NOBS = 1500

_CHANCE_OF_MAXIMUM = 0.06
_CHANCE_OF_NO_FIXED = 0.5
_CHANCE_OF_ONE_OWN_LAG = 0.15
_CHANCE_OF_EQUAL_PARTS = 0.4

# A log-uniform draw overshoots its range and is clipped, which puts weight on both ends.
_STRETCH = 1.1
_SHIFT = 0.04
# A Fourier frequency plus this is log-uniform.
_FREQUENCY_OFFSET = 3

# Cumulative probabilities.
_LAG_PATTERNS = {"equal p and q": 0.10, "equal q": 0.22, "no q": 0.32, "sparse": 0.52, "uneven": 1}
_NOBS_PATTERNS = {"smallest": 0.10, "largest": 0.15, "log-uniform": 0.27, "uniform in 1/nobs": 1}


class _Stream:
    """The random numbers that a label seeds. A `skew` above 1 favours small values."""

    def __init__(self, label: str) -> None:
        # Python promises the same stream in every release for random(), and for nothing else.
        self.uniform = random.Random(label).random

    def chance(self, probability: float) -> bool:
        return self.uniform() < probability

    def below(self, limit: int) -> int:
        return int(limit * self.uniform())

    def pattern(self, cumulative: Mapping[str, float]) -> str:
        draw = self.uniform()
        return next(name for name, probability in cumulative.items() if draw < probability)

    def integer(self, low: int, high: int, skew: float = 1.0) -> int:
        """A whole number from `low` to `high`, with extra weight on `high`."""
        if self.chance(_CHANCE_OF_MAXIMUM):
            return high
        return low + int((high - low + 1) * self.uniform() ** skew)

    def log_uniform(self, low: float, high: float, skew: float = 1.0) -> float:
        share = _STRETCH * self.uniform() ** skew - _SHIFT
        share = min(max(share, 0.0), 1.0)
        return float(low * (high / low) ** share)


def sample_design(family: Family, domain: Domain, label: str) -> Design:
    """Return the design that `label` seeds, in the first case of its variant."""
    stream = _Stream(label)
    variant_name = domain.variants[stream.below(len(domain.variants))]
    variant = family.variants[variant_name]
    min_asymmetric, max_asymmetric = domain.asymmetric

    for _ in range(_MAX_ATTEMPTS):
        k = stream.integer(*domain.k, skew=1.5)
        if k < min_asymmetric:
            continue

        asymmetric = stream.integer(min_asymmetric, min(k, max_asymmetric))
        design = Design(
            case=variant.cases[0],
            k=k,
            nobs=None,
            lags=_draw_lags(stream, k, asymmetric, domain.lags),
            fixed=_draw_fixed(stream, domain.fixed),
            asymmetric=asymmetric,
            units=round(stream.log_uniform(*domain.units, skew=1.4)),
            **variant.keywords,
        )
        if variant.varies:
            design = _with_drawn_field(design, variant.varies, stream, domain)

        is_limit_only = domain.nobs[0] == math.inf
        if is_limit_only:
            if not domain.excludes(design):
                return design
        elif covered := _covered_nobs(design, domain):
            return design._replace(nobs=_draw_nobs(stream, covered, domain))

    raise InputError("the plan's domain holds no design with enough degrees of freedom: widen nobs")


def _draw_lags(stream: _Stream, k: int, asymmetric: int, max_lags: int) -> tuple[int, ...]:
    """Equal, absent, sparse or uneven orders, as lag selection and habit produce them."""
    longest = stream.integer(min(1, max_lags), max_lags, skew=1.4)
    pattern = stream.pattern(_LAG_PATTERNS)
    p = _draw_own_lags(stream, max_lags)

    parts = k + asymmetric
    if pattern == "equal p and q":
        p = max(longest, 1)
        q = [longest] * parts
    elif pattern == "equal q":
        q = [longest] * parts
    elif pattern == "no q":
        q = [0] * parts
    elif pattern == "sparse":
        q = _draw_sparse_orders(stream, parts, max_lags)
    else:
        q = [stream.below(longest + 1) for _ in range(parts)]

    if stream.chance(_CHANCE_OF_EQUAL_PARTS):
        for positive_part in range(0, 2 * asymmetric, 2):
            q[positive_part + 1] = q[positive_part]
    return (p, *q)


def _draw_own_lags(stream: _Stream, max_lags: int) -> int:
    if stream.chance(_CHANCE_OF_ONE_OWN_LAG):
        return 1
    return stream.integer(1, max(max_lags, 1), skew=1.3)


def _draw_sparse_orders(stream: _Stream, parts: int, max_lags: int) -> list[int]:
    """Some regressors share a long order, and the others an order of 0 or 1."""
    share_long = stream.uniform()
    short = min(stream.below(2), max_lags)
    long = stream.integer(0, max_lags, skew=0.7)
    return [long if stream.chance(share_long) else short for _ in range(parts)]


def _draw_fixed(stream: _Stream, max_fixed: int) -> int:
    if stream.chance(_CHANCE_OF_NO_FIXED):
        return 0
    return stream.integer(0, max_fixed, skew=1.3)


def _with_drawn_field(design: Design, field: str, stream: _Stream, domain: Domain) -> Design:
    low, high = getattr(domain, field)
    if field == "quantile":
        return design._replace(quantile=_draw_fraction(stream, low, high))
    if field == "breaks":
        return design._replace(breaks=(_draw_fraction(stream, low, high),))
    return design._replace(fourier=_draw_frequency(stream, low, high))


def _draw_frequency(stream: _Stream, low: float, high: float) -> float:
    """Slow waves get more designs, since a distribution changes fastest with those."""
    frequency = stream.log_uniform(low + _FREQUENCY_OFFSET, high + _FREQUENCY_OFFSET)
    return min(max(round(frequency - _FREQUENCY_OFFSET, 3), low), high)


def _draw_fraction(stream: _Stream, low: float, high: float) -> float:
    """Uniform in the log odds, since a distribution changes fastest toward 0 and 1."""
    odds = stream.log_uniform(low / (1 - low), high / (1 - high))
    fraction = round(odds / (1 + odds), 3)
    return min(max(fraction, low), high)


def _covered_nobs(design: Design, domain: Domain) -> range:
    """The finite values of nobs that leave the design enough rows to be in the domain."""
    min_nobs, max_nobs = domain.nobs
    if max_nobs == math.inf:
        max_nobs = max(_MAX_FINITE_NOBS, min_nobs)
    candidates = range(int(min_nobs), int(max_nobs) + 1)

    def is_covered(nobs: int) -> bool:
        return not domain.excludes(design._replace(nobs=nobs))

    first_covered = bisect_left(candidates, True, key=is_covered)
    return candidates[first_covered:]


def _draw_nobs(stream: _Stream, covered: range, domain: Domain) -> int | None:
    """Mostly uniform in 1/nobs. None stands for the limit, where the domain reaches it."""
    smallest = covered[0]
    largest = covered[-1]

    pattern = stream.pattern(_NOBS_PATTERNS)
    if pattern == "smallest":
        return smallest
    if pattern == "largest":
        return None if math.inf in domain.nobs else largest
    if pattern == "log-uniform":
        return round(stream.log_uniform(smallest, largest))
    reciprocal = 1 / largest + stream.uniform() * (1 / smallest - 1 / largest)
    return round(1 / reciprocal)
