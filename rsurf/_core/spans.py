"""Time effects in an unbalanced panel, for the simulator and the estimator alike."""

from __future__ import annotations

from collections import Counter
from functools import lru_cache

import numpy as np

# Each unit's first period and number of rows.
Spans = tuple[tuple[int, int], ...]

_MIN_EIGENVALUE = 1e-9


@lru_cache(maxsize=8)
def period_whitener(spans: Spans, periods: int) -> np.ndarray:
    """A root of the inverse of the centred period dummies' cross-products, times sqrt(units)."""
    cross_products = np.zeros((periods, periods))
    for (first, length), units in Counter(spans).items():
        observed = slice(first, first + length)
        centring = np.eye(length) - 1 / length
        cross_products[observed, observed] += units * centring

    eigenvalues, eigenvectors = np.linalg.eigh(cross_products)
    # The directions that unit effects already absorb get no weight.
    eigenvalues = np.where(eigenvalues > _MIN_EIGENVALUE, eigenvalues, np.inf)
    weights = np.sqrt(len(spans) / eigenvalues)
    return np.ascontiguousarray(weights[:, None] * eigenvectors.T)
