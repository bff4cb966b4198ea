"""Take one table out of a report, and dress it for a paper."""

from __future__ import annotations

import re

from rsurf._core.checks import choice, count
from rsurf._core.errors import InputError

from .content import table_content
from .document import Cell, Document, Number, Table, Tables, decimal, probability, scientific

_MAX_DIGITS = 15
_STARS = {0.01: "***", 0.05: "**", 0.1: "*"}
_STARS_NOTE = "* p < 0.1, ** p < 0.05, *** p < 0.01."
_BOUNDS_NOTE = "Of two bounds' p-values, the larger gives the stars."
_LABEL = re.compile(r"[A-Za-z0-9_:.-]+")


def one_table(
    tables: Tables,
    name: str | None,
    digits: int | None,
    stars: bool,
    caption: str | None,
    label: str | None,
) -> Document:
    if name is None and len(tables) == 1:
        (name,) = tables
    table = tables[choice("the table's name", name, list(tables))]()

    table = dressed(table._replace(for_programs=None), digits, stars, caption, label)
    if table.unabridged is None:
        return Document([table], table_content(table))

    for_programs = table._replace(header=table.unabridged.header, rows=table.unabridged.rows)
    return Document([table._replace(for_programs=for_programs)], table_content(for_programs))


def dressed(
    table: Table, digits: int | None, stars: bool, caption: str | None, label: str | None
) -> Table:
    if digits is not None:
        places = count("digits", digits)
        if places > _MAX_DIGITS:
            raise InputError(f"digits must be at most {_MAX_DIGITS}, not {places}")
        table = table._replace(
            rows=[[_rounded(cell, places) for cell in row] for row in table.rows]
        )
    if stars:
        table = _with_stars(table)

    if label is not None and not (isinstance(label, str) and _LABEL.fullmatch(label)):
        raise InputError(
            f"label must be made of letters, digits and _ : . - as in 'tab:long-run', not {label!r}"
        )
    return table._replace(
        title=table.title if caption is None else str(caption),
        is_captioned=caption is not None or label is not None,
        label=label or "",
    )


def _rounded(cell: Cell, places: int) -> Cell:
    if not isinstance(cell, Number) or cell.kind == "count":
        return cell
    if cell.kind == "probability":
        return cell._replace(shown=probability(cell.value, max(places, 2)).shown)
    to_number = scientific if "e" in cell.shown else decimal
    return cell._replace(shown=to_number(cell.value, places).shown)


def _with_stars(table: Table) -> Table:
    def starred(cell: Cell) -> Cell:
        if not isinstance(cell, Number):
            return cell
        stars = next((stars for level, stars in _STARS.items() if cell.pvalue < level), "")
        return cell._replace(stars=stars)

    rows = [[starred(cell) for cell in row] for row in table.rows]
    is_tested = any(isinstance(cell, Number) and cell.pvalue >= 0 for row in rows for cell in row)
    if not is_tested or table.is_starred:
        return table
    table = table._replace(rows=rows, is_starred=True).noting(_STARS_NOTE)
    return table.noting(_BOUNDS_NOTE) if table.has_bounds else table
