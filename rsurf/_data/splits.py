"""Split a regressor into the partial sums of its changes in each regime."""

from __future__ import annotations

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

_AT_ZERO = (0.0,)


class Split(NamedTuple):
    """Where one regressor's changes are cut into regimes: by default, into rises and falls."""

    regressor: int  # the position of its x
    thresholds: tuple[float, ...] = _AT_ZERO

    @property
    def is_at_zero(self) -> bool:
        return self.thresholds == _AT_ZERO


class Part(NamedTuple):
    """A whole x, or the partial sum of its changes that are above `lower` and up to `upper`."""

    name: str
    regressor: int
    lower: float = -math.inf
    upper: float = math.inf

    @property
    def is_whole(self) -> bool:
        return math.isinf(self.lower) and math.isinf(self.upper)

    def share_of(self, changes: np.ndarray) -> np.ndarray:
        """Its own changes, given those of its regressor."""
        return np.where((changes > self.lower) & (changes <= self.upper), changes, 0.0)


def parts_of(x_names: Sequence[str], splits: Sequence[Split]) -> list[Part]:
    """List the parts in the order of their regressors, and of each the highest regime first."""
    by_regressor = {split.regressor: split for split in splits}
    parts = []
    for regressor, name in enumerate(x_names):
        split = by_regressor.get(regressor)
        parts += [Part(name, regressor)] if split is None else _regimes(name, split)
    return parts


def _regimes(name: str, split: Split) -> list[Part]:
    edges = [math.inf, *sorted(split.thresholds, reverse=True), -math.inf]
    suffixes = ["+", "-"] if split.is_at_zero else [f"[{rank}]" for rank in range(1, len(edges))]
    return [
        Part(f"{name}{suffix}", split.regressor, lower, upper)
        for suffix, (upper, lower) in zip(suffixes, pairwise(edges), strict=True)
    ]
