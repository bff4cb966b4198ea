"""Time effects in an unbalanced panel, for the simulator and the estimator alike."""

from __future__ import annotations

from collections import Counter
from functools import lru_cache

import numpy as np

Spans = tuple[tuple[int, int], ...]


@lru_cache(maxsize=8)
def period_whitener(spans: Spans, periods: int) -> np.ndarray:
    """A root of the inverse of the centred period dummies' cross-products, times sqrt(units)."""
    products = np.zeros((periods, periods))
    for (first, length), units in Counter(spans).items():
        products[first : first + length, first : first + length] += units * (
            np.eye(length) - 1 / length
        )
    values, vectors = np.linalg.eigh(products)
    scale = np.sqrt(len(spans) / np.where(values > 1e-9, values, np.inf))
    return np.ascontiguousarray(scale[:, None] * vectors.T)
