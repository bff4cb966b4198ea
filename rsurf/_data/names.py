"""Match the names that a user typed to a table's columns."""

from __future__ import annotations

import difflib
import unicodedata
from collections.abc import Sequence
from typing import Any

from rsurf._core.checks import is_sequence
from rsurf._core.errors import InputError

_LISTED = 12


def normalise_name(name: Any) -> str:
    """A name without its letter case, stray spaces or invisible characters."""
    text = unicodedata.normalize("NFKC", str(name))
    return " ".join("".join(c for c in text if unicodedata.category(c) != "Cf").split()).casefold()


def as_names(names: Any, argument: str = "names") -> list[Any]:
    if hasattr(names, "iloc"):
        raise InputError(
            f"{argument} must be column names, not a {type(names).__name__}: put the columns in "
            "data"
        )
    if names is None:
        return []
    return list(names) if is_sequence(names) else [names]


def find_name(name: Any, columns: Sequence[Any], argument: str, among: str = "column") -> int:
    """Return the position of `name`: spelled exactly, or else loosely."""
    if is_sequence(name) and not isinstance(name, tuple):
        raise InputError(f"{argument} must be the name of a {among}, not a {type(name).__name__}")
    exact = [at for at, column in enumerate(columns) if str(column) == str(name)]
    found = exact or [
        at for at, column in enumerate(columns) if normalise_name(column) == normalise_name(name)
    ]
    if len(found) == 1:
        return found[0]
    if found:
        places = " and ".join(str(at + 1) for at in found)
        raise InputError(
            f"{argument} names {name!r}, which fits {among}s {places}: give them different names"
        )
    spelled = {normalise_name(column): str(column) for column in columns}
    nearest = difflib.get_close_matches(normalise_name(name), spelled, 1, 0.5)
    listed = ", ".join(map(repr, list(spelled.values())[:_LISTED])) + (
        ", ..." if len(spelled) > _LISTED else ""
    )
    hint = f" Did you mean {spelled[nearest[0]]!r}?" if nearest else ""
    raise InputError(
        f"{argument} names {name!r}, which is not a {among}.{hint} The {among}s are "
        f"{listed or 'none'}"
    )


def date_text(label: object) -> str:
    """Write a row's label for a report, leaving out a time of midnight."""
    return str(label).removesuffix(" 00:00:00")
