"""One weighted regression for each case and level, then smoothing of the coefficients across
levels.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from scipy.linalg import solve_triangular
from scipy.ndimage import uniform_filter1d
from scipy.special import ndtr

from rsurf._bounds.surfaces.scores import SCORES, chebyshev

POLYNOMIALS = 16
_NEIGHBOURS = 21


def _shape_basis() -> tuple[np.ndarray, np.ndarray]:
    """Split a profile across levels into location, spread, skew and so on.

    Under the covariance of normal sample quantiles these shapes have independent noise of equal
    size. Returns the maps from levels to shapes, and from shapes to Chebyshev coefficients.
    """
    below, density = ndtr(SCORES), np.exp(-(SCORES**2) / 2) / np.sqrt(2 * np.pi)
    covariance = (np.minimum.outer(below, below) - np.outer(below, below)) / np.outer(
        density, density
    )
    whiten = np.linalg.inv(np.linalg.cholesky(covariance))
    orthonormal, factor = np.linalg.qr(whiten @ chebyshev(SCORES, POLYNOMIALS))
    return whiten.T @ orthonormal, np.linalg.inv(factor).T


TO_SHAPES, _TO_CHEBYSHEV = _shape_basis()
TO_LEVELS = chebyshev(SCORES, POLYNOMIALS).T


class Fitted(NamedTuple):
    coefficients: np.ndarray  # (case, Chebyshev polynomial, term)
    scatter: np.ndarray  # (case, level): the residual deviation of a design of weight 1

    def predict(self, basis: np.ndarray) -> np.ndarray:
        """From (term, design) to (design, case, level)."""
        predicted: np.ndarray = np.moveaxis(self.coefficients @ basis, 2, 0) @ TO_LEVELS
        return predicted


def fit_levels(basis: np.ndarray, weights: np.ndarray, scores: np.ndarray) -> Fitted:
    """Regress `scores`, (design, case, level), on `basis`, (term, design)."""
    root = np.sqrt(weights)
    orthonormal, factor = np.linalg.qr((basis * root).T)
    weighted = scores * root[:, None, None]
    by_level = np.tensordot(orthonormal.T, weighted, 1)
    residuals = weighted - np.tensordot(orthonormal, by_level, 1)
    freedom = len(weights) - len(basis)
    shapes = by_level @ TO_SHAPES
    noise = ((residuals @ TO_SHAPES) ** 2).sum(axis=0).mean(axis=0) / freedom
    smoothed = shapes * _kept_share((shapes**2).mean(axis=1) / noise)[:, None]
    coefficients = solve_triangular(factor, (smoothed @ _TO_CHEBYSHEV).reshape(len(basis), -1))
    return Fitted(
        np.ascontiguousarray(coefficients.T.reshape(scores.shape[1], POLYNOMIALS, -1)),
        np.sqrt((residuals**2).sum(axis=0) / freedom),
    )


def _kept_share(energy: np.ndarray) -> np.ndarray:
    """Shrink each (term, shape) by its signal-to-noise ratio.

    Late terms move a distribution but hardly bend it, so their higher shapes are mostly noise.
    A coefficient is judged with its neighbours, unless it stands out on its own.
    """
    nearby = uniform_filter1d(np.minimum(energy, 100.0), _NEIGHBOURS, axis=0, mode="reflect")
    signal = np.maximum(nearby, energy / 4)
    share: np.ndarray = np.where(signal > 1.2, 1 - 1 / np.maximum(signal, 1.2), 0.0)
    return share
