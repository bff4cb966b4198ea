"""Match the names that a user typed to a table's columns, and write the labels of its rows."""

from __future__ import annotations

import difflib
import unicodedata
from collections.abc import Iterable, Sequence
from typing import Any

from rsurf._core.checks import is_sequence
from rsurf._core.errors import InputError

UNNAMED_INDEX = "the index"  # what messages call an index that has no name

_MAX_LISTED = 12  # names in an error message
_MIN_SIMILARITY = 0.5  # of a suggested name, on difflib's scale from 0 to 1
_INVISIBLE = "Cf"  # Unicode's category of format characters


class UnknownNameError(InputError):
    """A name that the user gave is not among those that exist."""

    argument = ""  # the keyword in which it was given


def normalise_name(name: object) -> str:
    """Return a name without its letter case, stray spaces or invisible characters."""
    text = _visible(unicodedata.normalize("NFKC", str(name)))
    return " ".join(text.split()).casefold()


def spell_label(cell: object) -> str:
    """Spell a unit or a series so that what cannot be seen does not make a new one.

    That covers hard and stray spaces, invisible characters, and being stored as a float.
    """
    text = str(cell)
    if not text.isascii():
        text = _visible(unicodedata.normalize("NFC", text))
    return " ".join(text.split()).removesuffix(".0")


def _visible(text: str) -> str:
    return "".join(char for char in text if unicodedata.category(char) != _INVISIBLE)


def as_names(names: Any, argument: str = "names") -> list[Any]:
    """Return a list, given one name, several or None. Any label of a column counts as a name."""
    if hasattr(names, "iloc"):
        raise InputError(
            f"{argument} must be column names, not a {type(names).__name__}: "
            "put the columns in data"
        )
    if names is None:
        return []
    return list(names) if is_sequence(names) else [names]


def count_names(cells: Iterable[object], names: Iterable[object]) -> int:
    """Count the `names` that are among `cells`, however they are spelled."""
    present = {normalise_name(cell) for cell in cells}
    wanted = {normalise_name(name) for name in names}
    return len(present & wanted)


def find_name(name: object, columns: Sequence[object], argument: str, among: str = "column") -> int:
    """Return the position of `name`: spelled exactly, or else loosely.

    In an error, `argument` says where the user gave the name, and `among` what `columns` are.
    """
    # A tuple is the label of a column under a header of several levels.
    if is_sequence(name) and not isinstance(name, tuple):
        raise InputError(f"{argument} must be the name of a {among}, not a {type(name).__name__}")

    positions = _positions(str(name), map(str, columns))
    if not positions:
        positions = _positions(normalise_name(name), map(normalise_name, columns))

    if not positions:
        advice = advice_on_names(name, columns, among)
        error = UnknownNameError(f"{argument} names {name!r}, which is not a {among}. {advice}")
        error.argument = argument
        raise error
    if len(positions) > 1:
        numbers = " and ".join(str(position + 1) for position in positions)
        raise InputError(
            f"{argument} names {name!r}, which fits {among}s {numbers}: give them different names"
        )
    return positions[0]


def _positions(name: str, names: Iterable[str]) -> list[int]:
    return [position for position, candidate in enumerate(names) if candidate == name]


def advice_on_names(name: object, columns: Sequence[object], among: str) -> str:
    """List the names that exist, after the nearest to `name` if any is near."""
    spellings = {normalise_name(column): str(column) for column in columns}

    listed = [repr(spelling) for spelling in spellings.values()]
    if len(listed) > _MAX_LISTED:
        listed = [*listed[:_MAX_LISTED], "..."]
    listing = f"The {among}s are {', '.join(listed) or 'none'}"

    nearest = difflib.get_close_matches(
        normalise_name(name), spellings, n=1, cutoff=_MIN_SIMILARITY
    )
    if nearest:
        return f"Did you mean {spellings[nearest[0]]!r}? {listing}"
    return listing


def date_text(label: object) -> str:
    """Write a row's label for a report, leaving out a time of midnight."""
    return str(label).removesuffix(" 00:00:00")
