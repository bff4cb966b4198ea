"""Recognise held columns that are just what `breaks`, `fourier` or `seasonal` stand for."""

from __future__ import annotations

import math
from functools import lru_cache

import numpy as np

from rsurf._core.cases import CASES
from rsurf._core.design import Design
from rsurf._core.terms import sample_terms, terms_fault

# Columns are the same when they differ by less than this share, as in single precision.
_TOLERANCE = 1e-6
_FREQUENCY_DIGITS = 9


@lru_cache(maxsize=8)
def as_terms(design: Design) -> Design | None:
    """Return the design with those keywords in place of its held columns, if there is one.

    Both have the same null, because their columns span the same space beside the free terms.
    """
    assert design.held is not None and design.nobs is not None
    if design.units > 1:
        return None

    columns = design.held.values
    plain = design._replace(held=None, fixed=design.noise_columns)
    guesses = [plain._replace(seasonal=len(columns) + 1)]
    if len(columns) == 1:
        rows_before = int(np.abs(np.diff(columns[0])).argmax()) + 1
        guesses.append(plain._replace(breaks=(rows_before / design.nobs,)))
    if len(columns) == 2 and (frequency := _frequency(columns)):
        guesses.append(plain._replace(fourier=frequency))

    return next((guess for guess in guesses if _spans_the_same(guess, columns)), None)


def _frequency(columns: np.ndarray) -> float:
    """A wave of angle w a period has z[t+1] - 2 z[t] + z[t-1] = -4 sin(w/2)^2 z[t]."""
    middle = columns[:, 1:-1] - columns[:, 1:-1].mean(axis=1, keepdims=True)
    squares = np.sum(middle**2)
    bending = -np.sum(np.diff(columns, 2) * middle)
    if not 0 < bending < 4 * squares:
        return 0.0
    angle = 2 * math.asin(math.sqrt(bending / squares) / 2)
    return round(angle * columns.shape[1] / (2 * math.pi), _FREQUENCY_DIGITS)


def _spans_the_same(guess: Design, columns: np.ndarray) -> bool:
    nobs = columns.shape[1]
    if terms_fault(nobs, guess.breaks, guess.fourier, guess.seasonal):
        return False

    time = np.arange(1, nobs + 1) / nobs
    free = time ** np.array(CASES[guess.case].free)[:, None]
    terms = sample_terms(nobs, guess.breaks, guess.fourier, guess.seasonal)
    basis, _ = np.linalg.qr(np.vstack([free, terms]).T)

    # Beyond the free terms, each held column must have a part of its own, and all of it inside.
    own, _ = np.linalg.qr(np.vstack([free, columns]).T)
    outside = own - basis @ (basis.T @ own)
    return bool(np.linalg.norm(outside, axis=0).max() < _TOLERANCE)
