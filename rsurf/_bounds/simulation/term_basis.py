"""A design's steps, Fourier terms, seasons and held columns, as the simulators take them.

The statistics depend on such columns only through what they span together with the free
deterministic terms. So the simulators get an orthonormal basis, whose cross-products lose no
digits to large means or to nearly collinear waves.
"""

from __future__ import annotations

import math
from functools import lru_cache

import numpy as np
from numpy.polynomial import legendre

from rsurf._core.cases import CASES
from rsurf._core.design import Design
from rsurf._core.errors import InputError
from rsurf._core.terms import fourier_pair, sample_terms, steps

# Cross-products square the share of a column that is its own, and must keep a few digits.
_MIN_OWN_SHARE = 1e-6
# A basis itself can be found down to this share.
_MIN_BASIS_SHARE = 1e-12

# In the limit a wave that is faster than this has no effect that a simulation could show.
_MAX_LIMIT_FREQUENCY = 100
_NODES_PER_CYCLE = 4


@lru_cache(maxsize=8)
def sample_basis(design: Design, cases: tuple[int, ...]) -> np.ndarray:
    """Return (column, row) for a finite design, with a panel's rows unit by unit."""
    assert design.nobs is not None
    if not design.deterministic_columns:
        return np.empty((0, 0))

    spans = design.spans or ((0, design.nobs),) * design.units
    periods = np.concatenate([np.arange(first, first + length) for first, length in spans])
    columns = sample_terms(design.nobs, design.breaks, design.fourier, design.seasonal)[:, periods]
    if design.held:
        columns = np.vstack([columns, design.held.values])
    if design.effects != "none":
        columns = _less_unit_means(columns, np.array([length for _, length in spans]))

    weights = np.full(len(periods), 1 / len(periods))
    basis = _orthonormal(columns, (periods + 1) / design.nobs, weights, design, cases)
    return np.ascontiguousarray(basis * math.sqrt(len(periods)))


def _less_unit_means(columns: np.ndarray, lengths: np.ndarray) -> np.ndarray:
    means = np.add.reduceat(columns, np.cumsum(lengths) - lengths, axis=1) / lengths
    return np.asarray(columns - np.repeat(means, lengths, axis=1))


@lru_cache(maxsize=8)
def limit_basis(design: Design, cases: tuple[int, ...], shared: int) -> np.ndarray:
    """Return (column, coordinate) for the limit, in which seasons have no effect.

    The first `shared` coordinates are along the Legendre polynomials. One more for each column
    follows, for what those leave out.
    """
    if not design.breaks and not design.fourier:
        return np.empty((0, shared))

    frequency = min(design.fourier or 0, _MAX_LIMIT_FREQUENCY)
    nodes, weights = _quadrature(design.breaks, shared + math.ceil(_NODES_PER_CYCLE * frequency))
    columns = steps(nodes, design.breaks)
    if frequency:
        columns = np.vstack([columns, fourier_pair(nodes, frequency)])
    basis = _orthonormal(columns, nodes, weights, design, cases)

    lengths = np.sqrt(2 * np.arange(shared) + 1)
    polynomials = legendre.legvander(2 * nodes - 1, shared - 1) * lengths
    polynomials *= np.sqrt(weights)[:, None]
    coordinates = basis @ polynomials
    _, remainders = np.linalg.qr(basis.T - polynomials @ coordinates.T)
    return np.hstack([coordinates, remainders.T])


def _quadrature(breaks: tuple[float, ...], count: int) -> tuple[np.ndarray, np.ndarray]:
    """Gauss's nodes and weights for [0, 1], with `count` of them between one break and the next."""
    nodes, weights = legendre.leggauss(count)
    edges = np.array([0, *breaks, 1])
    half_widths = np.diff(edges)[:, None] / 2
    return (edges[:-1, None] + half_widths * (nodes + 1)).ravel(), (half_widths * weights).ravel()


def _orthonormal(
    columns: np.ndarray,
    time: np.ndarray,
    weights: np.ndarray,
    design: Design,
    cases: tuple[int, ...],
) -> np.ndarray:
    """Span what `columns` add to the terms that all `cases` leave free.

    The result is multiplied by the root of the `weights`, and its rows have length 1.
    """
    root_weights = np.sqrt(weights)

    def trends(powers: list[int]) -> np.ndarray:
        return np.asarray(root_weights * time ** np.array(powers)[:, None])

    powers = range(max(CASES[case].terms for case in cases))
    free = [power for power in powers if all(power in CASES[case].free for case in cases)]
    tested = [power for power in powers if power not in free]

    if 0 in free:
        columns = columns - columns.mean(axis=1, keepdims=True)
    stacked = np.vstack([trends(free), root_weights * columns, trends(tested)])
    basis, triangle = np.linalg.qr(stacked.T)
    own_parts = np.abs(triangle.diagonal())
    end = len(free) + len(columns)
    tolerances = np.where(np.arange(len(stacked)) < end, _MIN_BASIS_SHARE, _MIN_OWN_SHARE)
    if (own_parts <= tolerances * np.linalg.norm(stacked, axis=1)).any():
        raise InputError(
            f"in {design.describe()}, the steps, Fourier terms, seasons or fixed regressors are "
            "all but collinear with each other or with the case's terms: leave one out"
        )
    return basis[:, len(free) : end].T
