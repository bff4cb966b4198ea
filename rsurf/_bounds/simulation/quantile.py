"""The simulator of the quantile tests."""

from __future__ import annotations

import math

import numpy as np
from scipy import special

from rsurf._core.cases import CASES, FREE_INTERCEPT
from rsurf._core.design import Design
from rsurf._kernels.quantile_inference import estimate, statistic
from rsurf._kernels.streams import NORMAL, innovations

from . import limit
from .block import N_BOUNDS, Block, Draws
from .layout import N_TRENDS, Layout, layout_of
from .series import draw_columns
from .term_basis import sample_basis


def _error_quantile(tau: float, error_df: float) -> float:
    if error_df == NORMAL:
        return float(special.ndtri(tau))
    return float(special.stdtrit(error_df, tau))


def _score_correlation(tau: float, error_df: float) -> float:
    """Return the correlation of an error with its score, the slope of the check function."""
    point = _error_quantile(tau, error_df)
    if error_df == NORMAL:
        return math.exp(-(point**2) / 2) / math.sqrt(2 * math.pi * tau * (1 - tau))

    unscaled_density = (1 + point**2 / error_df) ** (-(error_df + 1) / 2)
    density = unscaled_density / math.sqrt(error_df) / special.beta(0.5, error_df / 2)
    covariance = density * (error_df + point**2) / (error_df - 1)
    product_of_variances = tau * (1 - tau) * error_df / (error_df - 2)
    return float(covariance / math.sqrt(product_of_variances))


def _limit_of_equality_tests(design: Design, cases: tuple[int, ...], block: Block) -> Draws:
    """Differences between quantiles are independent of y's path, so the limits are chi-squared."""
    normals = innovations(block.key, block.first, block.reps, design.restrictions("Wyx"))
    squares = normals**2
    y_restrictions = design.restrictions("Wy")
    sums = {
        "Wyx": squares.sum(axis=1),
        "Wy": squares[:, :y_restrictions].sum(axis=1),
        "Wx": squares[:, y_restrictions:].sum(axis=1),
    }

    draws = {}
    for stat, case in design.keys(cases):
        draws[stat, case] = np.tile(sums[stat], (N_BOUNDS, 1, 1))
    return draws


def _nested_order(layout: Layout, max_terms: int) -> list[int]:
    """Return the columns with deterministic terms last, so that each model extends the last."""
    dy = layout.width - 1
    nuisance = range(layout.nuisance)
    terms = range(layout.nuisance, layout.nuisance + max_terms)
    levels = range(layout.nuisance + N_TRENDS, dy)
    return [*nuisance, *levels, *terms, dy]


def _finite_sample(design: Design, cases: tuple[int, ...], block: Block, drift: float) -> Draws:
    """Fit one model for each number of deterministic terms, under both bounds."""
    layout = layout_of(design)
    term_counts = sorted({CASES[case].terms for case in cases})
    order = _nested_order(layout, max(term_counts))
    columns = draw_columns(block, layout, sample_basis(design, cases), order, drift)

    samples = columns.reshape(N_BOUNDS * block.reps, len(order), layout.nobs)
    sizes = [design.slopes + terms for terms in term_counts]
    fits = estimate(samples, sizes, design.taus, skip=layout.nuisance)
    fits_by_terms = dict(zip(term_counts, fits, strict=True))

    draws = {}
    for stat, case in design.keys(cases):
        fit = fits_by_terms[CASES[case].terms]
        values = statistic(fit, stat, case, design.parts, design.taus)
        if stat == "tx":
            values = np.abs(values)
        draws[stat, case] = values.reshape(N_BOUNDS, block.reps, -1).transpose(0, 2, 1)
    return draws


def draw_block(design: Design, cases: tuple[int, ...], block: Block) -> Draws:
    """Simulate every statistic of `cases`, all or none of which have a free intercept.

    Where the intercept is not free, the null says that the quantile of dy is zero, so y's
    innovations are shifted.
    """
    tau = design.taus[0]
    has_free_intercept = cases[0] in FREE_INTERCEPT
    drift = 0.0 if has_free_intercept else -_error_quantile(tau, block.error_df)

    if design.nobs is not None:
        return _finite_sample(design, cases, block, drift)
    if design.quantiles:
        return _limit_of_equality_tests(design, cases, block)
    return limit.draw_block(design, cases, block, drift, _score_correlation(tau, block.error_df))
