"""The terms family: one time series with a step, a Fourier pair or seasonal dummies.

The numbers that multiply or shift a feature only make it of order one over the domain.
"""

from __future__ import annotations

import math

from rsurf._core.design import Design

from . import linear
from .base import Features, Variant
from .domain import Domain
from .elementwise import cos, maximum, minimum, rounded

_CASES = (2, 3, 4, 5)
# The variance that an intercept, and then a trend too, leave of a random walk over -1 to 1.
_DEMEANED_WALK = 2 / 3
_DETRENDED_WALK = 4 / 15


def _step_features(share: float, design: Design) -> Features:
    """A step parts the sample in two. A part of only a few rows acts together with the lags."""
    rows = design.rows
    if design.nobs is not None:
        share = rounded(share * rows) / rows
    before = share * rows
    after = (1 - share) * rows
    shorter = minimum(before, after)
    balance = 4 * share * (1 - share)
    reach = max(design.lags) + 1

    return {
        "share": 2 * share - 1,
        "balance": 2 * balance - 1,
        "sqrt(balance)": 2.5 * balance**0.5 - 1.5,
        "1/(share+0.05)": 0.1 / (share + 0.05),
        "1/share/n": 1 / before,
        "1/(1-share)/n": 1 / after,
        "p/(p+shorter part)/n": design.p / (design.p + shorter),
        "within p/n": maximum(1 - shorter / (design.p + 0.5), 0),
        "within lags/n": maximum(1 - shorter / reach, 0),
    }


def _fourier_features(frequency: float, design: Design) -> Features:
    """What the pair takes of a random walk, the intercept and the trend moves the quantiles most.

    Over a time u from -1 to 1, the pair spans cos(a u) and sin(a u), with a = pi f. The first is
    even like the intercept, and the second odd like the trend, so each can be treated alone.
    """
    angle = math.pi * frequency
    end = math.cos(angle)
    # Means over u: of the cosine, of u times the sine, and of their squares.
    mean = math.sin(angle) / angle
    slope = (mean - end) / angle
    cosine_squares = (1 + mean * end) / 2
    sine_squares = 1 - cosine_squares

    # A column takes of a walk's variance the mean square of its integral, over its own.
    cosine_integral = sine_squares / angle**2 - 2 * mean * slope / angle + mean**2 / 3
    sine_integral = (cosine_squares - 2 * mean * end + end**2) / angle**2
    detrended_integral = sine_integral + (2 * end - 6 * slope / angle) * slope / angle
    detrended_integral += 6 / 5 * slope**2
    by_cosine = cosine_integral / (cosine_squares - mean**2)
    by_sine = sine_integral / sine_squares
    by_detrended_sine = detrended_integral / (sine_squares - 3 * slope**2)

    per_row = 1 / design.rows
    damping = 1 + frequency**2 / 4
    return {
        "f": frequency / 2.5 - 1,
        "cos(2 pi f)": math.cos(2 * angle) / damping,
        "sin(2 pi f)": math.sin(2 * angle) / damping,
        "k/(k+f^2)": (1 + design.k) / (1 + design.k + 2 * frequency**2),
        "intercept in pair": mean**2 / cosine_squares,
        "trend in pair": 3 * slope**2 / sine_squares,
        "walk in cosine": 10 * by_cosine,
        "walk in sine": 2.5 * by_sine,
        "walk in detrended sine": 20 * by_detrended_sine,
        "log(walk left)": math.log(_DEMEANED_WALK - by_cosine - by_sine) + 1,
        "log(detrended walk left)": math.log(_DETRENDED_WALK - by_cosine - by_detrended_sine) + 2,
        "f/n": 5 * frequency * per_row,
        "f(p-1)/n": 3 * frequency * (design.p - 1) * per_row,
        "(1-cos(2 pi f p/n))/n": 15 * (1 - cos(2 * angle * design.p * per_row)) * per_row,
    }


def _season_features(seasons: int, design: Design) -> Features:
    """In a short sample it matters how many seasons have one row more than the others."""
    unfinished = 0.0 if design.nobs is None else design.nobs % seasons / seasons
    return {"unfinished cycle/n": 4 * unfinished * (1 - unfinished) * seasons / design.rows}


_EXAMPLE = Design(case=3, k=0, nobs=None, lags=(1,))
_WITHOUT_TERMS = dict.fromkeys(
    _step_features(0.5, _EXAMPLE) | _fourier_features(1, _EXAMPLE) | _season_features(4, _EXAMPLE),
    0.0,
)


def features(design: Design) -> Features:
    """The linear features, and those of the design's term. Those of other terms are zero."""
    values = linear.features(design)
    values |= _WITHOUT_TERMS
    if design.breaks:
        values |= _step_features(design.breaks[0], design)
    if design.fourier:
        values |= _fourier_features(design.fourier, design)
    if design.seasonal:
        values |= _season_features(design.seasonal, design)
    return values


def _seasons(period: int) -> Variant:
    return Variant(_CASES, keywords={"breaks": (), "fourier": None, "seasonal": period})


# The linear family's simulator takes the terms too.
FAMILY = linear.FAMILY._replace(
    name="terms",
    claims=lambda design: design.has_terms,
    domain=Domain(
        variants=("step", "fourier", "quarterly", "monthly"),
        nobs=(25, math.inf),
        k=(0, 8),
        lags=4,
        fixed=4,
        coefficients=62,
        breaks=(0.05, 0.95),
        fourier=(0.1, 5.0),
    ),
    variants={
        "step": Variant(_CASES, keywords={"fourier": None, "seasonal": 0}, varies="breaks"),
        "fourier": Variant(_CASES, keywords={"breaks": (), "seasonal": 0}, varies="fourier"),
        "quarterly": _seasons(4),
        "monthly": _seasons(12),
    },
    features=features,
)
