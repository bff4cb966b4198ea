"""A report as headings, paragraphs and tables, before it takes any one format."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

from rsurf._core.levels import LEAST_LEVEL, MOST_LEVEL


class Number(NamedTuple):
    """Machines get `value`; people get `shown`."""

    value: float
    shown: str


Cell = str | Number
Rows = Sequence[Sequence[Cell]]


class Heading(NamedTuple):
    text: str


class Text(NamedTuple):
    text: str


class Table(NamedTuple):
    """The first column labels the rows."""

    title: str
    header: Sequence[str]
    rows: Rows


Block = Heading | Text | Table


class Document(NamedTuple):
    """A whole report: `blocks` for people, and `content` for programs."""

    blocks: list[Block]
    content: dict[str, object]


def _number(value: float, shown: str) -> Number:
    return Number(float(value), "" if math.isnan(value) else shown)


def decimal(value: float, places: int) -> Number:
    return _number(value, f"{value:.{places}f}" if abs(value) < 1e7 else f"{value:.3e}")


def estimate(value: float) -> Number:
    """A coefficient, with four significant digits or more whatever its units."""
    if value == 0 or 1e-3 <= abs(value) < 1e6:
        return decimal(value, 6 if abs(value) < 100 else 2)
    return _number(value, f"{value:.3e}")


def probability(value: float) -> Number:
    if value < LEAST_LEVEL:
        return Number(float(value), f"<{LEAST_LEVEL}")
    return Number(float(value), f">{MOST_LEVEL}") if value > MOST_LEVEL else decimal(value, 4)


def percent(level: float) -> str:
    return f"{100 * level:g}%"


def bound_headers(levels: Sequence[float]) -> list[str]:
    return [f"{percent(level)} I({bound})" for level in levels for bound in (0, 1)]


def shown(cell: Cell) -> str:
    """A cell's text on one line, with no control characters."""
    text = cell.shown if isinstance(cell, Number) else cell
    return "".join(letter if letter.isprintable() else " " for letter in text)


def row_label(label: object) -> str:
    """Spell a frame's label, joining the levels of a MultiIndex."""
    if isinstance(label, tuple):
        return ": ".join(map(str, label))
    return str(label)
