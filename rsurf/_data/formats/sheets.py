"""Choose the sheet of a workbook that holds the data, whichever library opened it."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple

from rsurf._core.errors import InputError, WorkLimitError
from rsurf._data.limits import MAX_SHEET_CELLS
from rsurf._data.names import count_names, find_name

from .raw import Row, is_blank_row

TopRows = Callable[[str], list[Row]]  # from a sheet's title to the rows that may hold its header


class SheetChoice(NamedTuple):
    title: str
    notes: list[str]


def choose_sheet(
    titles: list[str], title: str | None, names: Sequence[object], top_rows: TopRows
) -> SheetChoice:
    """Return the sheet of that `title`, or with None the one that has the column `names`."""
    if title is not None:
        return SheetChoice(titles[find_name(title, titles, "sheet", among="sheet")], notes=[])
    if len(titles) == 1:
        return SheetChoice(titles[0], notes=[])

    title = _detect_sheet(titles, names, top_rows)
    return SheetChoice(title, notes=[f"The data are from the sheet {title!r}."])


def _detect_sheet(titles: list[str], names: Sequence[object], top_rows: TopRows) -> str:
    """Return the one sheet that has the most `names` in a row near its top, or else a column."""
    scores = {}
    for title in titles:
        rows = [row for row in top_rows(title) if not is_blank_row(row)]
        if len(rows) > 1:
            in_one_row = max(count_names(set(row), names) for row in rows)
            anywhere = count_names(set().union(*rows), names)
            scores[title] = (in_one_row, anywhere)
    if not scores:
        return titles[0]

    best_score = max(scores.values())
    best = [title for title, score in scores.items() if score == best_score]
    if len(best) > 1:
        listed = ", ".join(map(repr, best))
        raise InputError(f"the sheets {listed} could each hold the data: choose one with sheet")
    return best[0]


def check_sheet_size(cell_count: int) -> None:
    if cell_count > MAX_SHEET_CELLS:
        raise WorkLimitError(
            f"a sheet's values are spread over more than {MAX_SHEET_CELLS:,} cells, which is the "
            "limit: delete any that lie far from the table"
        )
