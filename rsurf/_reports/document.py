"""A report as headings, paragraphs and tables, before it takes any one format."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

from rsurf._core.levels import MAX_LEVEL, MIN_LEVEL

# Beyond these magnitudes a number is shown with an exponent.
_MAX_DECIMAL = 1e7
_MIN_ESTIMATE = 1e-3
_MAX_ESTIMATE = 1e6


class Number(NamedTuple):
    """A number in a table: programs get `value`, and people get `shown`."""

    value: float
    shown: str


Cell = str | Number
Rows = Sequence[Sequence[Cell]]


class Heading(NamedTuple):
    """The title of a section."""

    text: str


class Text(NamedTuple):
    """A paragraph."""

    text: str


class Table(NamedTuple):
    """A table whose first column labels the rows. Its title may be empty."""

    title: str
    header: Sequence[str]
    rows: Rows


Block = Heading | Text | Table


class Document(NamedTuple):
    """A whole report: `blocks` for people, and `content` for programs."""

    blocks: list[Block]
    content: dict[str, object]


def decimal(value: float, places: int) -> Number:
    """A number with a fixed count of decimal places, unless it is huge."""
    if abs(value) < _MAX_DECIMAL:
        return Number(float(value), f"{value:.{places}f}")
    return _scientific(value)


def estimate(value: float) -> Number:
    """A coefficient, with four significant digits or more whatever its units."""
    if value == 0 or _MIN_ESTIMATE <= abs(value) < _MAX_ESTIMATE:
        places = 6 if abs(value) < 100 else 2
        return decimal(value, places)
    return _scientific(value)


def _scientific(value: float) -> Number:
    """A number with an exponent, or a blank for one that is missing."""
    text = "" if math.isnan(value) else f"{value:.3e}"
    return Number(float(value), text)


def probability(value: float) -> Number:
    """A p-value, shown as a limit where it is beyond the levels that rsurf answers for."""
    if value < MIN_LEVEL:
        return Number(float(value), f"<{MIN_LEVEL}")
    if value > MAX_LEVEL:
        return Number(float(value), f">{MAX_LEVEL}")
    return decimal(value, 4)


def percent(level: float) -> str:
    return f"{100 * level:g}%"


def bound_headers(levels: Sequence[float]) -> list[str]:
    """The headings of both bounds at each level, such as "5% I(0)"."""
    headers = []
    for level in levels:
        headers.append(f"{percent(level)} I(0)")
        headers.append(f"{percent(level)} I(1)")
    return headers


def row_label(label: object) -> str:
    """Spell a frame's label, joining the levels of a MultiIndex."""
    if isinstance(label, tuple):
        return ": ".join(map(str, label))
    return str(label)


def shown(cell: Cell) -> str:
    """A cell's text on one line, with no control characters."""
    text = cell.shown if isinstance(cell, Number) else cell
    return "".join(character if character.isprintable() else " " for character in text)
