"""One design's surfaces at many sample sizes at once.

Only a few features vary with nobs, and most of those in proportion to one another. So a surface's
hundreds of terms collapse into a few dozen products, which are all that each size needs.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from .curve import KNOT_LOG_ODDS, log_odds_of, rearrange
from .scale import Scale

_PROPORTIONAL = 1e-14
# So many sizes' knots stay in the processor's cache.
_SIZES_AT_ONCE = 256
_PRODUCTS_AT_ONCE = 4096  # sizes whose products are held together


class Polynomials(NamedTuple):
    """The coefficients of one bound's Chebyshev polynomials, as sums of products of `factors`."""

    products: list[tuple[int, ...]]  # each one's factors; its leading ones are an earlier product
    weights: np.ndarray  # (product, polynomial)


class Factors(NamedTuple):
    """Each feature is a number times one of the `values`, of which the first is 1."""

    values: np.ndarray  # (factor, size)
    by_feature: np.ndarray
    multipliers: np.ndarray


def factorise(features: Sequence[float | np.ndarray], sizes: int) -> Factors:
    values = [np.ones(sizes)]
    by_feature = np.zeros(len(features), dtype=np.intp)
    multipliers = np.empty(len(features))
    for number, feature in enumerate(features):
        multipliers[number] = np.abs(feature).max() if np.ndim(feature) else feature
        if not np.ndim(feature) or not multipliers[number]:
            continue

        shape = np.asarray(feature / multipliers[number])
        same = (row for row, known in enumerate(values) if _is_same(shape, known))
        by_feature[number] = next(same, len(values))
        if by_feature[number] == len(values):
            values.append(shape)
    return Factors(np.array(values), by_feature, multipliers)


def _is_same(shape: np.ndarray, known: np.ndarray) -> bool:
    return abs(shape[-1] - known[-1]) <= _PROPORTIONAL and abs(shape - known).max() <= _PROPORTIONAL


def collapse(factors: Factors, terms: np.ndarray, coefficients: np.ndarray) -> Polynomials:
    """`terms` is (factor, term), and `coefficients` (polynomial, term)."""
    places: dict[tuple[int, ...], int] = {(): 0}
    term_places = []
    for term in np.sort(factors.by_feature[terms], axis=0).T.tolist():
        product = tuple(factor for factor in term if factor)
        if product not in places:
            for length in range(1, len(product) + 1):
                places.setdefault(product[:length], len(places))
        term_places.append(places[product])

    weights = np.zeros((len(places), len(coefficients)))
    np.add.at(weights, term_places, (coefficients * factors.multipliers[terms].prod(axis=0)).T)
    return Polynomials(list(places), weights)


def evaluate(factors: Factors, polynomials: Polynomials) -> np.ndarray:
    """Return (size, polynomial)."""
    places = {product: place for place, product in enumerate(polynomials.products)}
    steps = [(places[product[:-1]], product[-1]) for product in polynomials.products[1:]]

    blocks = []
    for values in np.array_split(
        factors.values, factors.values.shape[1] // _PRODUCTS_AT_ONCE + 1, axis=1
    ):
        products = np.empty((len(places), values.shape[1]))
        products[0] = 1
        for place, (earlier, factor) in enumerate(steps, start=1):
            np.multiply(products[earlier], values[factor], out=products[place])
        blocks.append(products.T @ polynomials.weights)
    return np.concatenate(blocks)


class CurvesBySize(NamedTuple):
    """What a `Curve` is for one size. Each input comes with the position of its own size."""

    scale: Scale  # with an array of degrees of freedom
    polynomials: np.ndarray  # (bound, size, polynomial)
    to_knots: np.ndarray  # (polynomial, knot)

    def pvalues(self, values: np.ndarray, positions: np.ndarray) -> np.ndarray:
        """Return (bound, input). `positions` ascend."""
        scores = self._scale_at(positions).score(values)
        log_odds = np.empty((2, len(values)))
        for inputs, knots, starts in self._blocks(positions):
            below = _last_knot_below(knots, starts, scores[inputs])
            low = knots[starts + below]
            share = np.clip((scores[inputs] - low) / (knots[starts + below + 1] - low), 0, 1)
            log_odds[:, inputs] = KNOT_LOG_ODDS[below] + share * np.diff(KNOT_LOG_ODDS)[below]
        return 1 / (1 + np.exp(log_odds))

    def critical_values(self, levels: np.ndarray, positions: np.ndarray) -> np.ndarray:
        """Likewise."""
        log_odds = log_odds_of(levels)
        below = np.searchsorted(KNOT_LOG_ODDS[1:-1], log_odds)
        shares = (log_odds - KNOT_LOG_ODDS[below]) / np.diff(KNOT_LOG_ODDS)[below]

        scores = np.empty((2, len(levels)))
        for inputs, knots, starts in self._blocks(positions):
            low = knots[starts + below[inputs]]
            scores[:, inputs] = low + shares[inputs] * (knots[starts + below[inputs] + 1] - low)
        return self._scale_at(positions).value(scores)

    def _scale_at(self, positions: np.ndarray) -> Scale:
        return self.scale._replace(df=np.asarray(self.scale.df)[positions])

    def _blocks(self, positions: np.ndarray) -> Iterator[tuple[slice, np.ndarray, np.ndarray]]:
        """Yield some inputs, their knots in one flat array, and where each bound's start in it."""
        for first in range(0, self.polynomials.shape[1], _SIZES_AT_ONCE):
            knots = self.polynomials[:, first : first + _SIZES_AT_ONCE] @ self.to_knots
            has_crossed = knots[..., 1:] <= knots[..., :-1]
            if has_crossed.any():
                crossed = has_crossed.any(axis=(0, 2))
                knots[:, crossed] = rearrange(knots[:, crossed])

            _, sizes, length = knots.shape
            inputs = slice(*np.searchsorted(positions, [first, first + sizes]))
            rows = positions[inputs] - first + np.array([[0], [sizes]])
            yield inputs, knots.ravel(), rows * length


def _last_knot_below(knots: np.ndarray, starts: np.ndarray, scores: np.ndarray) -> np.ndarray:
    """Bisect each score's own run of knots. The result is never a run's last."""
    below = starts.copy()
    remaining = len(KNOT_LOG_ODDS) - 1
    while remaining > 1:
        half = remaining // 2
        below += half * (knots[below + half] <= scores)
        remaining -= half
    return np.asarray(below - starts)
