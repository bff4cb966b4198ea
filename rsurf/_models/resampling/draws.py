"""What draws leave behind: their statistics, the models that they chose, and those lost."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from rsurf._core.errors import InputError

from .statistics import Values

_MAX_LOST_SHARE = 0.5

# The position of one draw in its batch, or those of several; and the statistic there.
Piece = tuple[int | np.ndarray, Values]


class Draws(NamedTuple):
    """The usable draws in order, and how many were not."""

    values: Values
    models: np.ndarray  # the number of the one that each chose
    explosive: int = 0
    singular: int = 0

    @property
    def usable(self) -> int:
        return len(self.models)

    @property
    def reps(self) -> int:
        return self.usable + self.explosive + self.singular

    @property
    def are_mostly_lost(self) -> bool:
        return self.reps - self.usable > _MAX_LOST_SHARE * self.reps

    @property
    def notes(self) -> list[str]:
        return [f"{self._losses()}, and were left out."] if self.usable < self.reps else []

    def only(self, is_usable: np.ndarray) -> Draws:
        """The other draws count as singular."""
        if is_usable.all():
            return self
        values = {name: each[is_usable] for name, each in self.values.items()}
        singular = self.singular + int(np.count_nonzero(~is_usable))
        return Draws(values, self.models[is_usable], self.explosive, singular)

    def finite(self) -> Draws:
        """Leave out the draws that lack one of their statistics, which are single numbers."""
        is_finite = np.ones(self.usable, dtype=bool)
        for values in self.values.values():
            is_finite &= np.isfinite(values)
        return self.only(is_finite)

    def checked(self) -> Draws:
        if self.are_mostly_lost:
            raise InputError(
                f"the data cannot be bootstrapped. {self._losses()}: use fewer lags or "
                "regressors, and leave out any series that is explosive or hardly ever changes"
            )
        return self

    def _losses(self) -> str:
        return (
            f"Of {self.reps:,} bootstrap draws, {self.explosive:,} were explosive and "
            f"{self.singular:,} singular"
        )


def _place(piece: Piece, values: Values, draws: int) -> None:
    positions, found = piece
    for name, value in found.items():
        if name not in values:
            values[name] = np.empty((draws, *np.shape(value)[np.ndim(positions) :]))
        values[name][positions] = value


def pieced_together(pieces: Iterable[Piece], models: np.ndarray) -> Draws:
    """One batch, with a model for each draw. A draw that no piece covers is singular."""
    values: Values = {}
    is_covered = np.zeros(len(models), dtype=bool)
    for piece in pieces:
        _place(piece, values, len(models))
        positions, _ = piece
        is_covered[positions] = True
    return Draws(values, models).only(is_covered)


def gathered(batches: Iterable[Draws], reps: int) -> Draws:
    values: Values = {}
    models = np.empty(reps, np.int64)
    usable = 0
    explosive = 0
    for batch in batches:
        positions = usable + np.arange(batch.usable)
        _place((positions, batch.values), values, reps)
        models[positions] = batch.models
        usable += batch.usable
        explosive += batch.explosive

    kept = {name: each[:usable] for name, each in values.items()}
    return Draws(kept, models[:usable], explosive, singular=reps - usable - explosive)
