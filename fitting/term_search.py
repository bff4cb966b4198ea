"""Choose a surface's terms: products of features, added while they explain more than noise.

The search is a forward selection in rounds. A candidate is a chosen term times one more feature.
A round screens all candidates roughly, and then selects exactly among the best of them.
A candidate's *novelty* is the sum of squares of what the chosen terms leave of it.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

MAX_FACTORS = 8

_SHORTLIST_LENGTH = 160
_MAX_ADDED_A_ROUND = 20
# The screening uses this many random probes, and principal components of the residuals.
_PROBES = 16
_COMPONENTS = 12

# A term must gain this share of the total noise variance, on top of what chance gives.
_NOISE_SHARE = 0.5
# The best of thousands of useless candidates gains about this many times the noise variance.
_CHANCE_GAIN = 9.0

# Novelty is rounding error below these shares: of the candidate's whole sum of squares,
# and of the novelty that it had when the round began.
_MIN_NOVELTY = 1e-11
_MIN_NOVELTY_LEFT = 1e-7
_TINY = 1e-300  # keeps a division finite

# The features that a term multiplies, by their positions in ascending order.
Term = tuple[int, ...]


class _Candidate(NamedTuple):
    term: Term
    parent: int  # the position of a chosen term
    factor: int  # the position of the feature that multiplies it


def search_terms(
    features: np.ndarray,
    names: Sequence[str],
    weights: np.ndarray,
    responses: np.ndarray,
    noise: np.ndarray,
    max_terms: int,
) -> np.ndarray:
    """Return the chosen terms as (factor, term) positions in `features`.

    `features` is (feature, design) and starts with a row of ones. `responses` is
    (design, response), and `noise` holds draws of their simulation error.
    """
    designs = len(weights)
    root_weights = np.sqrt(weights)
    min_gain = _min_gain(noise, weights)

    residuals = responses * root_weights[:, None]
    # Once the chosen terms are projected out of them, these measure a candidate's novelty.
    probes = np.random.RandomState(0).standard_normal((designs, _PROBES))

    # The chosen terms, their weighted values, and orthonormal rows that span those.
    terms: list[Term] = [()]
    values = np.empty((max_terms, designs))
    directions = np.empty((max_terms, designs))
    values[0] = root_weights
    directions[0] = root_weights / np.linalg.norm(root_weights)

    projected = 0
    while projected < len(terms) < max_terms:
        latest = directions[projected : len(terms)]
        residuals -= latest.T @ (latest @ residuals)
        probes -= latest.T @ (latest @ probes)
        projected = len(terms)

        merits = _rough_merits(features, values[:projected], residuals, probes)
        shortlist = _shortlist(merits, terms, names)
        if not shortlist:
            break

        candidates = np.array([values[each.parent] * features[each.factor] for each in shortlist])
        novel_parts = _project_out(candidates, directions[:projected])
        max_picks = min(_MAX_ADDED_A_ROUND, 1 + projected // 2, max_terms - projected)
        picks = _select(candidates, novel_parts, residuals, min_gain, max_picks)
        if not picks:
            break

        added = slice(projected, projected + len(picks))
        terms.extend(shortlist[pick].term for pick in picks)
        values[added] = candidates[picks]
        directions[added] = _new_directions(novel_parts[picks], directions[:projected])

    return _as_positions(terms)


def _min_gain(noise: np.ndarray, weights: np.ndarray) -> float:
    """The fall in the residual sum of squares that a term must beat."""
    covariance = (noise.T * weights) @ noise / len(weights)
    variances = np.linalg.eigvalsh(covariance)
    return float(_NOISE_SHARE * variances.sum() + _CHANCE_GAIN * variances.max())


def _rough_merits(
    features: np.ndarray, values: np.ndarray, residuals: np.ndarray, probes: np.ndarray
) -> np.ndarray:
    """Estimate every candidate's gain, as (factor, parent). A useless one gets 0."""
    _, eigenvectors = np.linalg.eigh(residuals.T @ residuals)
    components = residuals @ eigenvectors[:, -_COMPONENTS:]
    targets = np.hstack([probes, components])
    sums_of_squares = features**2 @ values.T**2

    merits = np.zeros((len(features), len(values)))
    for factor in range(1, len(features)):
        squared_products = (values @ (targets * features[factor, :, None])) ** 2
        novelty = squared_products[:, :_PROBES].mean(axis=1)
        is_novel = novelty > _MIN_NOVELTY * sums_of_squares[factor]
        explained = squared_products[is_novel, _PROBES:].sum(axis=1)
        merits[factor, is_novel] = explained / novelty[is_novel]
    return merits


def _shortlist(merits: np.ndarray, terms: list[Term], names: Sequence[str]) -> list[_Candidate]:
    """The allowed candidates of most merit, best first, with each product once."""
    by_term: dict[Term, _Candidate] = {}
    for position in np.argsort(-merits, axis=None, kind="stable").tolist():
        factor, parent = divmod(position, len(terms))
        if len(by_term) == _SHORTLIST_LENGTH or merits[factor, parent] == 0:
            break

        term = tuple(sorted((*terms[parent], factor)))
        if term not in by_term and _is_allowed(term, names):
            by_term[term] = _Candidate(term, parent, factor)
    return list(by_term.values())


def _is_allowed(term: Term, names: Sequence[str]) -> bool:
    """A "~" feature needs a factor beside it that vanishes in the limit."""
    if len(term) > MAX_FACTORS:
        return False
    must_vanish = any(names[factor].startswith("~") for factor in term)
    vanishes = any(names[factor].endswith(("/n", "/sqrt(n)")) for factor in term)
    return vanishes or not must_vanish


def _select(
    candidates: np.ndarray,
    novel_parts: np.ndarray,
    residuals: np.ndarray,
    min_gain: float,
    max_picks: int,
) -> list[int]:
    """Pick among the rows of `candidates` by exact forward selection."""
    cross_products = novel_parts @ novel_parts.T
    residual_products = novel_parts @ residuals
    min_novelty = np.maximum(
        _MIN_NOVELTY * np.einsum("ij,ij->i", candidates, candidates),
        _MIN_NOVELTY_LEFT * cross_products.diagonal(),
    )

    picks = []
    for _ in range(max_picks):
        novelty = cross_products.diagonal()
        gains = (residual_products**2).sum(axis=1) / np.maximum(novelty, _TINY)
        gains = np.where(novelty > min_novelty, gains, 0.0)
        pick = int(gains.argmax())
        if gains[pick] <= min_gain:
            break
        picks.append(pick)

        slopes_on_pick = cross_products[:, pick] / novelty[pick]
        residual_products = residual_products - np.outer(slopes_on_pick, residual_products[pick])
        cross_products = cross_products - np.outer(slopes_on_pick, cross_products[pick])
    return picks


def _project_out(rows: np.ndarray, directions: np.ndarray) -> np.ndarray:
    """What is left of `rows` once their parts along the orthonormal `directions` are gone."""
    return rows - (rows @ directions.T) @ directions


def _new_directions(novel_parts: np.ndarray, directions: np.ndarray) -> np.ndarray:
    """Orthonormal rows that span `novel_parts`."""
    # A second projection takes out what rounding left of the first.
    orthonormal, _ = np.linalg.qr(_project_out(novel_parts, directions).T)
    return orthonormal.T


def _as_positions(terms: list[Term]) -> np.ndarray:
    """Lay the terms out as (factor, term), padded with 0, the position of the row of ones."""
    positions = np.zeros((len(terms), MAX_FACTORS), dtype=np.uint8)
    for row, term in enumerate(terms):
        positions[row, : len(term)] = term
    return positions.T
