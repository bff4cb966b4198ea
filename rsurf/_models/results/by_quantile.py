"""Results that are kept by quantile."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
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
    return pd.concat(tables, names=["quantile"])


def in_rows(rows: Mapping[float, pd.Series]) -> pd.DataFrame:
    return pd.DataFrame(rows).T.rename_axis("quantile")


def by_name(named: Mapping[float, Mapping[str, Member]]) -> dict[str, Member]:
    """One dictionary, with keys such as "F at 0.25"."""
    return {
        f"{name} at {tau:g}": item for tau, items in named.items() for name, item in items.items()
    }


def shared_or_own(items: Mapping[float, Sequence[Member]]) -> list[tuple[float | None, Member]]:
    """Each item once with None if all quantiles have it, and otherwise with its quantile."""
    merged = []
    for tau, at_tau in items.items():
        for item in at_tau:
            is_shared = all(item in others for others in items.values())
            merged.append((None if is_shared else tau, item))
    return list(dict.fromkeys(merged))


def merged_notes(notes: Mapping[float, Sequence[str]]) -> list[str]:
    merged = shared_or_own(notes)
    return [note if tau is None else f"Quantile {tau:g}: {note}" for tau, note in merged]


def explanations(sentences: Mapping[float, str]) -> str:
    return "\n".join(f"Quantile {tau:g}. {sentence}" for tau, sentence in sentences.items())
