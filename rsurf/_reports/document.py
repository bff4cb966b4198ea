"""A report as headings, paragraphs, tables and pictures, before it takes any one format."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Sequence
from typing import TYPE_CHECKING, Literal, NamedTuple, Protocol

from rsurf._core.errors import InputError
from rsurf._core.levels import MAX_LEVEL, MIN_LEVEL

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# Beyond this magnitude a number is shown with an exponent.
MAX_DECIMAL = 1e9
# The levels that a reader holds any p-value against.
_USUAL_LEVELS = (0.01, 0.05, 0.1)
_MAX_PLACES = 12


class Number(NamedTuple):
    """A number in a table: programs get `value`, and people get `shown` and any `stars`."""

    value: float
    shown: str
    kind: Literal["real", "probability", "count"] = "real"
    brackets: str = ""  # the two characters around `shown`, if any
    pvalue: float = math.nan  # of the test that stars would stand for
    stars: str = ""
    is_bound: bool = False  # whether it is a p-value of the bounds


Cell = str | Number
Rows = Sequence[Sequence[Cell]]


class Heading(NamedTuple):
    """The title of a section. A report's first is its own title."""

    text: str


class Text(NamedTuple):
    """A paragraph. Formats that can do so make a verdict and a caution stand out."""

    text: str
    role: Literal["plain", "verdict", "caution"] = "plain"
    is_note: bool = False  # a report gives each note only once


def note(text: str, role: Literal["plain", "caution"] = "plain") -> Text:
    return Text(f"Note: {text}", role, is_note=True)


class Table(NamedTuple):
    """A table whose first column labels the rows. Its title may be empty."""

    title: str
    header: Sequence[str]
    rows: Rows
    key: str = ""  # the name by which a user asks for it alone
    notes: Sequence[str] = ()
    subheadings: Sequence[int] = ()  # the rows that only name those below them
    # What a CSV file has in its place. Its titles and labels are keys, which never change.
    for_programs: Table | None = None
    # With the columns that people are spared. A program that selects the table gets these.
    unabridged: Table | None = None
    is_captioned: bool = False  # whether the title is the user's caption
    label: str = ""  # for cross-references
    is_starred: bool = False

    def noting(self, *notes: str) -> Table:
        return self._replace(notes=(*self.notes, *notes))

    def make(self) -> Table:
        """Like an `OnRequest`'s."""
        return self

    @property
    def has_bounds(self) -> bool:
        return any(map(has_bound, self.rows))


def has_bound(row: Sequence[Cell]) -> bool:
    return any(isinstance(cell, Number) and cell.is_bound for cell in row)


class OnRequest(NamedTuple):
    """A table that only a full report shows. It is made when it is needed."""

    key: str
    make: Callable[[], Table]
    is_in_files: bool = False  # whether CSV files and workbooks always have it


class Picture(NamedTuple):
    """A plot, for the formats that can hold one. It is drawn when it is needed."""

    description: str
    draw: Callable[[], Figure]


Shown = Heading | Text | Table
Block = Shown | OnRequest | Picture
Tables = dict[str, Callable[[], Table]]


class Reportable(Protocol):
    """A whole report: `blocks` for people, `content` for programs, and its tables by name."""

    @property
    def blocks(self) -> list[Block]: ...
    @property
    def content(self) -> dict[str, object]: ...
    def tables(self) -> Tables: ...


class Document(NamedTuple):
    """A report that is built already."""

    blocks: list[Block]
    content: dict[str, object]

    def tables(self) -> Tables:
        """A table with no key is "table". Of several with one name, the later ones are numbered."""
        tables: Tables = {}
        for block in self.blocks:
            if isinstance(block, Table | OnRequest):
                name = block.key or "table"
                number = 1
                while name in tables:
                    number += 1
                    name = f"{block.key or 'table'}_{number}"
                tables[name] = block.make
        return tables


def _made(block: OnRequest) -> Table | Text:
    try:
        return block.make()
    except InputError as error:
        return Text(f"A table is left out: {error}.")


def in_full(blocks: Iterable[Block]) -> list[Block]:
    """With the tables that come on request. One that cannot be made says why."""
    return [_made(block) if isinstance(block, OnRequest) else block for block in blocks]


def without_extras(blocks: Iterable[Block]) -> list[Shown]:
    """Leave out the pictures, and the tables that nobody asked for."""
    return [block for block in blocks if not isinstance(block, OnRequest | Picture)]


def for_files(blocks: Iterable[Block]) -> list[Shown]:
    """What a CSV file or a workbook holds."""
    return without_extras(
        _made(block) if isinstance(block, OnRequest) and block.is_in_files else block
        for block in blocks
    )


def decimal(value: float, places: int) -> Number:
    """A number with a fixed count of decimal places, unless it is huge."""
    if abs(value) < MAX_DECIMAL:
        return Number(float(value), f"{value:z.{places}f}")
    return scientific(value)


def scientific(value: float, places: int = 3) -> Number:
    """A number with an exponent, or a blank for one that is missing."""
    text = "" if math.isnan(value) else f"{value:.{places}e}"
    return Number(float(value), text)


def whole(value: float) -> Number:
    return decimal(value, 0)._replace(kind="count")


def probability(value: float, places: int = 4) -> Number:
    """A p-value, shown as a limit beyond its places or the levels that rsurf answers for."""
    smallest = max(10.0**-places, MIN_LEVEL)
    number = decimal(value, places)._replace(kind="probability")
    if value < smallest:
        return number._replace(shown=f"<{smallest:g}")
    if value > MAX_LEVEL:
        return number._replace(shown=f">{1 - smallest:g}")
    return number


def beside_level(pvalue: float, level: float = 0.05) -> Number:
    """A p-value with three places, or more if rounding would take it across a level."""
    pvalue = float(pvalue)  # NumPy rounds in another way than a format does.
    levels = (level, *_USUAL_LEVELS)

    def sides(places: int) -> list[bool]:
        return [round(pvalue, places) <= each for each in levels]

    places = 3
    while sides(places) != sides(_MAX_PLACES):
        places += 1
    return probability(pvalue, places)


def as_relation(pvalue: float, level: float = 0.05) -> str:
    """What follows "p" in a sentence: "= 0.012", or "< 0.001"."""
    text = beside_level(pvalue, level).shown
    return f"{text[0]} {text[1:]}" if text.startswith(("<", ">")) else f"= {text}"


def percent(level: float) -> str:
    return f"{100 * level:g}%"


def counted(number: float, noun: str) -> str:
    """Such as "1 lag" or "2.5 periods"."""
    return f"{number:g} {noun}" if number == 1 else f"{number:g} {noun}s"


def listed(names: Sequence[str]) -> str:
    """Join names as a sentence does: "a, b and c"."""
    if len(names) < 2:
        return "".join(names)
    return f"{', '.join(names[:-1])} and {names[-1]}"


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
    """A cell's text on one line, with no control characters, and without what `suffix` gives."""
    if isinstance(cell, Number):
        return cell.brackets[:1] + cell.shown if cell.shown else ""
    return "".join(character if character.isprintable() else " " for character in cell)


def suffix(cell: Cell) -> str:
    """What hangs to the right of a number's last digit: its stars, or its closing bracket."""
    if isinstance(cell, Number) and cell.shown:
        return cell.brackets[1:] + cell.stars
    return ""


def suffix_widths(table: Table) -> list[int]:
    """The room that each column must leave on the right, for its digits to line up."""
    by_row = [[len(suffix(cell)) for cell in row] for row in table.rows]
    return [max(widths) for widths in zip([0] * len(table.header), *by_row, strict=True)]
