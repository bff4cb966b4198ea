"""Columns that a null holds fixed: steps, Fourier terms, seasons, and a user's own.

They are in the model under the null and are not tested. Arrays of them are (column, row).
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from .checks import count, fraction, is_sequence, positive
from .errors import WorkLimitError

_MAX_SHARES = 100


class HeldColumns(NamedTuple):
    """Fixed regressors as the data have them, in a form that can be part of a cache's key."""

    names: tuple[str, ...]
    content: bytes

    @classmethod
    def of(cls, names: Sequence[str], values: np.ndarray) -> HeldColumns:
        return cls(tuple(names), np.asarray(values, dtype=float).tobytes())

    @property
    def values(self) -> np.ndarray:
        """A panel's rows run unit by unit, in the order of its design's spans."""
        return np.frombuffer(self.content).reshape(len(self.names), -1)


def parse_shares(breaks: object) -> tuple[float, ...]:
    """Return the ascending shares of the sample after which steps come."""
    if breaks is None:
        return ()
    entries = list(breaks) if is_sequence(breaks) else [breaks]
    if len(entries) > _MAX_SHARES:
        raise WorkLimitError(f"breaks may hold {_MAX_SHARES} shares, not {len(entries):,}")
    return tuple(sorted([fraction("each share in breaks", share) for share in entries]))


def parse_frequency(fourier: object) -> float | None:
    """Return the number of cycles in the sample. Zero, like None, stands for no Fourier terms."""
    if fourier is None or (not is_sequence(fourier) and fourier == 0):
        return None
    return positive("fourier", fourier)


def parse_seasons(seasonal: object) -> int:
    """Return the period of the seasons, or 0 for none."""
    if seasonal is None or (not is_sequence(seasonal) and seasonal == 0):
        return 0
    return count("seasonal", seasonal, 2)


def rows_before(share: float, nobs: int) -> int:
    """How many rows come before the step that a share stands for."""
    return round(share * nobs)


def steps(time: np.ndarray, last_times_before: Sequence[float]) -> np.ndarray:
    return np.where(time > np.array(last_times_before)[:, None], 1.0, 0.0)


def fourier_pair(shares: np.ndarray, frequency: float) -> np.ndarray:
    """The sine and the cosine, at these shares of the span that has `frequency` cycles."""
    angles = 2 * math.pi * frequency * shares
    return np.array([np.sin(angles), np.cos(angles)])


def seasonal_dummies(periods: np.ndarray, seasons: int) -> np.ndarray:
    """Centred dummies, which add nothing to the intercept, whatever the case does with it."""
    in_season = periods % seasons == np.arange(1, seasons)[:, None]
    return np.where(in_season, 1.0, 0.0) - 1 / seasons


def sample_terms(
    nobs: int, breaks: Sequence[float] = (), fourier: float | None = None, seasonal: int = 0
) -> np.ndarray:
    """The columns that a look-up's keywords stand for."""
    time = np.arange(1, nobs + 1)
    blocks = [steps(time, [rows_before(share, nobs) for share in breaks])]
    if fourier:
        blocks.append(fourier_pair(time / nobs, fourier))
    if seasonal:
        blocks.append(seasonal_dummies(time - 1, seasonal))
    return np.vstack(blocks)


def terms_fault(
    nobs: int | None, breaks: Sequence[float], fourier: float | None, seasonal: int
) -> str | None:
    """Say why a sample of `nobs` rows cannot have these terms, or return None."""
    places = list(breaks) if nobs is None else [rows_before(share, nobs) for share in breaks]
    for number, place in enumerate(places):
        if place in (0, nobs):
            return (
                f"the share {breaks[number]:g} in breaks leaves none of the {nobs} rows on one "
                f"side of its step: use shares from {1 / (nobs or 1):.3g} to "
                f"{1 - 1 / (nobs or 1):.3g}"
            )
        if place in places[:number]:
            return (
                f"the shares {breaks[number - 1]:g} and {breaks[number]:g} in breaks give the "
                "same step: leave one out"
            )

    if nobs is None:
        return None
    if fourier and fourier >= nobs / 2:
        return f"fourier must be less than half of nobs, {nobs / 2:g}, not {fourier:g}"
    if seasonal > nobs:
        return f"seasonal must be at most nobs, {nobs}, not {seasonal}"
    return None
