"""From the words after a flag such as --x to names, which may be formulas or hold commas."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Collection, Iterable, Sequence
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import pandas as pd

_OPERATORS = ("+", "-", "*", "/", "^", "**")
_CALL = re.compile(r"\w+\(.*\)")
_QUOTED = re.compile(r"`[^`]*`")
_BRACKETED = re.compile(r"\([^()]*\)|\[[^\[\]]*\]")
# What may stand before and after a name, in a list or in a formula.
_BEFORE_NAME = r"(?:^|(?<=[-+*/^,]))\s*"
_AFTER_NAME = r"(?=\s*(?:[-+*/^,]|$))"


def possible_names(words: Sequence[str]) -> list[str]:
    """Return all that the words could name, to look for in a file that is still unread."""
    names = split_names(words, known=())
    parts = [part for name in names for part in _split_outside(name, r"\s+", _masked(name))]
    possible = dict.fromkeys([*words, *names, *parts])
    return [name for name in possible if name]


def names_in_table(words: Sequence[str], table: pd.DataFrame) -> list[str]:
    """Split the words into names, keeping whole those that the table has."""
    headings = {_normalise(heading) for heading in table.columns}
    names = split_names(words, headings)
    if all(_normalise(name) in headings for name in names):
        return names
    if not any(re.search(r"[,\s]", word) for word in words):
        return names

    # Where series run along rows or are stacked, their names are cells.
    typed = _normalise(" ".join(words))
    cells = {cell for cell in map(_normalise, _text_cells(table)) if cell in typed}
    return split_names(words, headings | cells)


def split_names(words: Sequence[str], known: Collection[str]) -> list[str]:
    """Split at commas and between words, but not inside a formula or one of the `known` names."""
    names = []
    for phrase in _rejoin(words, known):
        if phrase and _normalise(phrase) in known:
            names.append(phrase)
            continue

        for entry in _split_outside(phrase, ",", _masked(phrase, known)):
            names += _split_at_spaces(entry, known)
    return names


def _normalise(name: object) -> str:
    return " ".join(unicodedata.normalize("NFKC", str(name)).split()).casefold()


def _text_cells(table: pd.DataFrame) -> Iterable[str]:
    for _, column in table.items():
        if column.dtype.kind == "O":
            yield from (cell for cell in column.unique() if isinstance(cell, str))


def _rejoin(words: Sequence[str], known: Collection[str]) -> list[str]:
    """Join the words that a shell split inside brackets, at an operator or after a comma."""
    phrases: list[str] = []
    for word in words:
        if phrases and _continues(phrases[-1], word, known):
            phrases[-1] += f" {word}"
        else:
            phrases.append(word)
    return phrases


def _continues(phrase: str, word: str, known: Collection[str]) -> bool:
    if word in _OPERATORS and word not in known:
        return True
    if _normalise(phrase) in known:
        return False

    is_open = any(opener in _masked(phrase) for opener in "([`")
    _, _, last_word = phrase.rpartition(" ")
    return is_open or last_word in _OPERATORS or phrase.endswith(",")


def _masked(text: str, known: Collection[str] = ()) -> str:
    """Blot out what must stay whole: known names with commas, quoted names and brackets."""
    with_commas = [name for name in known if "," in name]
    for name in sorted(with_commas, key=len, reverse=True):
        spelling = r"\s+".join(map(re.escape, name.split()))
        text = re.sub(_BEFORE_NAME + spelling + _AFTER_NAME, _blot, text, flags=re.IGNORECASE)

    text = _QUOTED.sub(_blot, text)
    while _BRACKETED.search(text):
        text = _BRACKETED.sub(_blot, text)
    return text


def _blot(match: re.Match[str]) -> str:
    return "_" * len(match[0])


def _split_outside(text: str, separator: str, masked: str) -> list[str]:
    """Split `text` at the separators that are left in `masked`."""
    pieces = []
    start = 0
    for match in re.finditer(separator, masked):
        pieces.append(text[start : match.start()])
        start = match.end()
    pieces.append(text[start:])
    return [piece.strip() for piece in pieces if piece.strip()]


def _split_at_spaces(entry: str, known: Collection[str]) -> list[str]:
    """Split a quoted list such as "lry ibo", but only if each of its parts is a name or a call."""
    if _normalise(entry) in known:
        return [entry]

    parts = _split_outside(entry, r"\s+", _masked(entry))
    if all(_normalise(part) in known or _CALL.fullmatch(part) for part in parts):
        return parts
    return [entry]
