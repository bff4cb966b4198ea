"""The columns of an error-correction regression, each known by its role, series and lag."""

from __future__ import annotations

from collections.abc import Sequence
from enum import Enum, auto
from typing import NamedTuple

# Series are numbered as a `Dataset` does it: y, and then the parts from 1, like the lag orders.
Y = 0


class Role(Enum):
    DETERMINISTIC = auto()
    LEVEL = auto()
    CHANGE = auto()
    FIXED = auto()


class Column(NamedTuple):
    role: Role
    series: int  # for a deterministic term its power of t, and for a fixed regressor its position
    lag: int = 0

    @property
    def is_change(self) -> bool:
        return self.role is Role.CHANGE

    @property
    def is_of_series(self) -> bool:
        return self.role in (Role.LEVEL, Role.CHANGE)

    @property
    def reach(self) -> int:
        """How many earlier rows it needs."""
        return self.lag + 1 if self.is_change else self.lag


def level(series: int, lag: int) -> Column:
    return Column(Role.LEVEL, series, lag)


def change(series: int, lag: int) -> Column:
    return Column(Role.CHANGE, series, lag)


def ardl_columns(lags: Sequence[int]) -> list[Column]:
    """The levels and then the changes of an ARDL(p, q1, ..., qk) model.

    A level is dated t - 1, unless its series has no lags. Lag 0 of dy is the left-hand side.
    """
    columns = [level(series, min(order, 1)) for series, order in enumerate(lags)]
    for series, order in enumerate(lags):
        columns += [change(series, lag) for lag in range(1 if series == Y else 0, order)]
    return columns
