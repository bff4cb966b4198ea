"""A weighted regression for each case and level, with the coefficients smoothed across levels.

The smoothing splits a profile across levels into *shapes*: location, spread, skew and so on.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from scipy.linalg import solve_triangular
from scipy.ndimage import uniform_filter1d
from scipy.special import ndtr

from rsurf._bounds.surfaces.scores import SCORES, chebyshev

POLYNOMIALS = 16

# A coefficient's energy is its mean square over the variance of its noise.
_NEIGHBOURS = 21  # terms whose energies are averaged
_MAX_SHARED_ENERGY = 100.0  # so that one large coefficient does not carry its neighbours
_LONE_ENERGY_DISCOUNT = 4
_MIN_SIGNAL = 1.2


def _shape_maps() -> tuple[np.ndarray, np.ndarray]:
    """Return the maps from levels to shapes, and from shapes to Chebyshev coefficients.

    Under the covariance of normal sample quantiles the shapes have independent noise of equal size.
    """
    cdf = ndtr(SCORES)
    density = np.exp(-(SCORES**2) / 2) / np.sqrt(2 * np.pi)
    covariance = (np.minimum.outer(cdf, cdf) - np.outer(cdf, cdf)) / np.outer(density, density)

    whiten = np.linalg.inv(np.linalg.cholesky(covariance))
    orthonormal, triangle = np.linalg.qr(whiten @ chebyshev(SCORES, POLYNOMIALS))
    return whiten.T @ orthonormal, np.linalg.inv(triangle).T


LEVELS_TO_SHAPES, _SHAPES_TO_CHEBYSHEV = _shape_maps()
_CHEBYSHEV_TO_LEVELS = chebyshev(SCORES, POLYNOMIALS).T


class LevelRegression(NamedTuple):
    coefficients: np.ndarray  # (case, Chebyshev polynomial, term)
    scatter: np.ndarray  # (case, level): the residual deviation of a design of weight 1

    def predict(self, basis: np.ndarray) -> np.ndarray:
        """From a basis as (term, design) to scores as (design, case, level)."""
        polynomials = np.moveaxis(self.coefficients @ basis, 2, 0)
        return polynomials @ _CHEBYSHEV_TO_LEVELS


def regress_levels(basis: np.ndarray, weights: np.ndarray, scores: np.ndarray) -> LevelRegression:
    """Regress `scores`, (design, case, level), on `basis`, (term, design)."""
    designs, cases, _ = scores.shape
    terms = len(basis)
    df = designs - terms

    root_weights = np.sqrt(weights)
    orthonormal, triangle = np.linalg.qr((basis * root_weights).T)
    weighted_scores = scores * root_weights[:, None, None]
    projections = np.tensordot(orthonormal.T, weighted_scores, 1)
    residuals = weighted_scores - np.tensordot(orthonormal, projections, 1)

    shapes = projections @ LEVELS_TO_SHAPES  # (term, case, shape)
    noise_variances = ((residuals @ LEVELS_TO_SHAPES) ** 2).sum(axis=0).mean(axis=0) / df
    energy = (shapes**2).mean(axis=1) / noise_variances
    smoothed = shapes * _shrinkage(energy)[:, None]

    polynomials = (smoothed @ _SHAPES_TO_CHEBYSHEV).reshape(terms, -1)
    coefficients = solve_triangular(triangle, polynomials).T.reshape(cases, POLYNOMIALS, terms)
    return LevelRegression(
        coefficients=np.ascontiguousarray(coefficients),
        scatter=np.sqrt((residuals**2).sum(axis=0) / df),
    )


def _shrinkage(energy: np.ndarray) -> np.ndarray:
    """The share of each (term, shape) to keep, by its signal-to-noise ratio.

    Late terms move a distribution but hardly bend it, so their higher shapes are mostly noise.
    A coefficient is judged with its neighbours, unless it stands out on its own.
    """
    shared_energy = np.minimum(energy, _MAX_SHARED_ENERGY)
    nearby_energy = uniform_filter1d(shared_energy, _NEIGHBOURS, axis=0, mode="reflect")
    signal = np.maximum(nearby_energy, energy / _LONE_ENERGY_DISCOUNT)

    kept_share = 1 - 1 / np.maximum(signal, _MIN_SIGNAL)
    return np.where(signal > _MIN_SIGNAL, kept_share, 0.0)
