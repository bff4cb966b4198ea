"""Choose a surface's terms: products of features, added while they explain more than noise."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

MOST_FACTORS = 8
_SHORTLIST, _ADDED_A_ROUND = 160, 20
_PROBES, _DIRECTIONS = 16, 12
# The best of thousands of useless candidates gains about this many times the noise variance.
_CHANCE_GAIN = 9.0
_LEAST_NOVELTY = 1e-11

Term = tuple[int, ...]


def _allowed(term: Term, names: Sequence[str]) -> bool:
    """A "~" feature needs a factor beside it that vanishes in the limit."""
    modified = any(names[factor].startswith("~") for factor in term)
    vanishes = any(names[factor].endswith(("/n", "/sqrt(n)")) for factor in term)
    return len(term) <= MOST_FACTORS and (vanishes or not modified)


def search_terms(
    features: np.ndarray,
    names: Sequence[str],
    weights: np.ndarray,
    responses: np.ndarray,
    noise: np.ndarray,
    most: int,
) -> np.ndarray:
    """Forward selection, in which a candidate is a chosen term times one more feature.

    `features` is (feature, design) and starts with a row of ones. `responses` is (design,
    response), and `noise` holds draws of their simulation error. Returns (factor, term).
    """
    root = np.sqrt(weights)
    residuals = responses * root[:, None]
    variances = np.linalg.eigvalsh((noise.T * weights) @ noise / len(weights))
    threshold = 0.5 * variances.sum() + _CHANCE_GAIN * variances[-1]
    # Once the chosen terms are projected out of them, these measure what is new in a candidate.
    probes = np.random.RandomState(0).standard_normal((len(root), _PROBES))
    terms: list[Term] = [()]
    columns, orthonormal = np.empty((2, most, len(root)))
    columns[0], orthonormal[0] = root, root / np.linalg.norm(root)
    done = 0
    while done < len(terms) < most:
        added, done = orthonormal[done : len(terms)], len(terms)
        residuals -= added.T @ (added @ residuals)
        probes -= added.T @ (added @ probes)
        shortlist = _shortlist(features, names, terms, columns[:done], residuals, probes)
        if not shortlist:
            break
        raw = np.array(
            [columns[parent] * features[factor] for parent, factor in shortlist.values()]
        )
        room = min(_ADDED_A_ROUND, 1 + done // 2, most - done)
        for pick, direction in _best_of(raw, orthonormal[:done], residuals, threshold, room):
            columns[len(terms)], orthonormal[len(terms)] = raw[pick], direction
            terms.append(list(shortlist)[pick])
    return np.array([term + (0,) * (MOST_FACTORS - len(term)) for term in terms], dtype=np.uint8).T


def _shortlist(
    features: np.ndarray,
    names: Sequence[str],
    terms: list[Term],
    columns: np.ndarray,
    residuals: np.ndarray,
    probes: np.ndarray,
) -> dict[Term, tuple[int, int]]:
    """Screen all candidates roughly. Returns the best, each with its parent and new factor."""
    leading = residuals @ np.linalg.eigh(residuals.T @ residuals)[1][:, -_DIRECTIONS:]
    targets = np.hstack([probes, leading])
    merits = np.zeros((len(features), len(terms)))
    sizes = features**2 @ columns.T**2
    for factor in range(1, len(features)):
        squares = (columns @ (targets * features[factor, :, None])) ** 2
        novelty = squares[:, :_PROBES].mean(axis=1)
        usable = novelty > _LEAST_NOVELTY * sizes[factor]
        merits[factor, usable] = squares[usable, _PROBES:].sum(axis=1) / novelty[usable]
    shortlist: dict[Term, tuple[int, int]] = {}
    for flat in np.argsort(-merits, axis=None, kind="stable").tolist():
        factor, parent = divmod(flat, len(terms))
        if len(shortlist) == _SHORTLIST or merits[factor, parent] == 0:
            break
        term = tuple(sorted((*terms[parent], factor)))
        if _allowed(term, names):
            shortlist.setdefault(term, (parent, factor))
    return shortlist


def _best_of(
    raw: np.ndarray, orthonormal: np.ndarray, residuals: np.ndarray, threshold: float, room: int
) -> list[tuple[int, np.ndarray]]:
    """Exact forward selection among `raw`. Returns each pick with its orthonormal direction."""
    fresh = raw - (raw @ orthonormal.T) @ orthonormal
    products, pulls = fresh @ fresh.T, fresh @ residuals
    floor = np.maximum(_LEAST_NOVELTY * np.einsum("ij,ij->i", raw, raw), 1e-7 * products.diagonal())
    picks = []
    for _ in range(room):
        novelty = products.diagonal()
        gains = np.where(novelty > floor, (pulls**2).sum(axis=1) / np.maximum(novelty, 1e-300), 0.0)
        pick = int(gains.argmax())
        if gains[pick] <= threshold:
            break
        picks.append(pick)
        share = products[:, pick] / novelty[pick]
        pulls, products = (
            pulls - np.outer(share, pulls[pick]),
            products - np.outer(share, products[pick]),
        )
    chosen = fresh[picks] - (fresh[picks] @ orthonormal.T) @ orthonormal
    return list(zip(picks, np.linalg.qr(chosen.T)[0].T, strict=True)) if picks else []
