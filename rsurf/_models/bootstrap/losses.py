"""The draws that a bootstrap could not use."""

from __future__ import annotations

from typing import NamedTuple

from rsurf._core.errors import InputError

_MAX_LOST_SHARE = 0.5


class Losses(NamedTuple):
    explosive: int = 0
    singular: int = 0

    @property
    def total(self) -> int:
        return self.explosive + self.singular

    def plus(self, other: Losses) -> Losses:
        return Losses(self.explosive + other.explosive, self.singular + other.singular)

    def describe(self, reps: int) -> str:
        return f"{self._counts(reps)}, and were left out."

    def check(self, reps: int) -> None:
        if self.total > _MAX_LOST_SHARE * reps:
            raise InputError(
                f"the data cannot be bootstrapped. {self._counts(reps)}: use fewer lags or "
                "regressors, and leave out any series that is explosive or hardly ever changes"
            )

    def _counts(self, reps: int) -> str:
        return (
            f"Of {reps:,} bootstrap draws, {self.explosive:,} were explosive and "
            f"{self.singular:,} singular"
        )
