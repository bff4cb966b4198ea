"""The simulator of the quantile tests."""

from __future__ import annotations

import math

import numpy as np
from scipy import special

from rsurf._core.cases import CASES, FREE_INTERCEPT
from rsurf._core.design import Design
from rsurf._kernels.quantile_inference import estimate, statistic
from rsurf._kernels.streams import innovations

from . import limit
from .layout import TRENDS, Draws, layout_of
from .series import draw_columns


def _error_quantile(tau: float, freedom: float) -> float:
    return float(special.stdtrit(freedom, tau) if freedom else special.ndtri(tau))


def _score_correlation(tau: float, freedom: float) -> float:
    """The correlation of an error with the sign that the quantile's check function gives it."""
    point = _error_quantile(tau, freedom)
    if not freedom:
        return math.exp(-(point**2) / 2) / math.sqrt(2 * math.pi * tau * (1 - tau))
    density = (
        (1 + point**2 / freedom) ** (-(freedom + 1) / 2)
        / math.sqrt(freedom)
        / special.beta(0.5, freedom / 2)
    )
    upper_mean = density * (freedom + point**2) / (freedom - 1)
    return float(upper_mean / math.sqrt(tau * (1 - tau) * freedom / (freedom - 2)))


def _limit_of_equality_tests(
    design: Design, cases: tuple[int, ...], key: np.ndarray, first: int, count: int
) -> Draws:
    """Differences between quantiles are independent of y's path, so the limits are chi-squared."""
    squares = innovations(key, first, count, design.restrictions("Wyx")) ** 2
    own = design.restrictions("Wy")
    totals = {
        "Wyx": squares.sum(axis=1),
        "Wy": squares[:, :own].sum(axis=1),
        "Wx": squares[:, own:].sum(axis=1),
    }
    return {(stat, case): np.tile(totals[stat], (2, 1, 1)) for stat, case in design.keys(cases)}


def _finite_sample(
    design: Design,
    cases: tuple[int, ...],
    freedom: float,
    key: np.ndarray,
    first: int,
    count: int,
    drift: float,
) -> Draws:
    free = layout_of(design).free
    terms = sorted({CASES[case].terms for case in cases})
    levels = range(free + TRENDS, design.slopes + TRENDS)
    order = [*range(free), *levels, *range(free, free + terms[-1]), levels.stop]
    data = draw_columns(design, key, first, count, freedom, drift, order)
    sizes = [design.slopes + term for term in terms]
    fits = dict(
        zip(
            terms,
            estimate(data.reshape(2 * count, len(order), -1), sizes, design.taus, free),
            strict=True,
        )
    )
    draws = {}
    for stat, case in design.keys(cases):
        values = statistic(fits[CASES[case].terms], stat, case, design.parts, design.taus)
        draws[stat, case] = (
            (np.abs(values) if stat == "tx" else values).reshape(2, count, -1).transpose(0, 2, 1)
        )
    return draws


def draw_block(
    design: Design, cases: tuple[int, ...], freedom: float, key: np.ndarray, first: int, count: int
) -> Draws:
    """Simulate replications `first` to `first + count`; both are multiples of LANES.

    The intercept is free in all of `cases` or in none. Where it is not, the null says that the
    quantile of dy is zero, so y's innovations are shifted.
    """
    tau = design.taus[0]
    drift = 0.0 if cases[0] in FREE_INTERCEPT else -_error_quantile(tau, freedom)
    if design.nobs is not None:
        return _finite_sample(design, cases, freedom, key, first, count, drift)
    if design.quantiles:
        return _limit_of_equality_tests(design, cases, key, first, count)
    return limit.draw_block(
        design, cases, freedom, key, first, count, drift, _score_correlation(tau, freedom)
    )
