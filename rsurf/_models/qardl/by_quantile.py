"""Results that are kept by quantile."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TypeVar

import pandas as pd

from rsurf._core.checks import fraction
from rsurf._core.errors import InputError

Member = TypeVar("Member")


def member_at(members: Mapping[float, Member], quantile: float) -> Member:
    """Allows for rounding, so that 0.1 + 0.2 finds 0.3."""
    wanted = fraction("quantile", quantile)
    for tau, member in members.items():
        if abs(tau - wanted) < 1e-9:
            return member
    fitted = ", ".join(map(str, members))
    raise InputError(f"quantile must be one that was fitted ({fitted}), not {quantile!r}")


def stacked(tables: Mapping[float, pd.DataFrame]) -> pd.DataFrame:
    """One table whose rows start with the quantile."""
    return pd.concat(tables, names=["quantile", None])
