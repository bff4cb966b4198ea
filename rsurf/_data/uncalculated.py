"""Keep a workbook's formulas that have no stored value from passing for empty cells."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import pandas as pd

from rsurf._core.errors import InputError

from .formats.raw import UNCALCULATED
from .formulas.parsing import mentioned_names
from .names import normalise_name
from .provenance import line_of_row, provenance_of
from .row_limit import has_columns

_DESCRIPTION = "a formula with no stored value in cell "
_HEADING = "a formula with no stored value above column "
_ADVICE = "open the workbook in a spreadsheet program, let it calculate, and save it again"


def describe_formulas(frame: pd.DataFrame) -> None:
    """Replace each stand-in for a formula by text that names its cell, for an error to quote."""
    from openpyxl.utils import get_column_letter

    headings = list(frame.columns)
    for position, heading in enumerate(headings):
        letter = get_column_letter(position + 1)
        if heading == str(UNCALCULATED):
            headings[position] = _HEADING + letter

        column = frame.iloc[:, position]
        rows = np.flatnonzero(column == UNCALCULATED).tolist()
        if rows:
            cells = column.to_numpy(object, copy=True)
            cells[rows] = [f"{_DESCRIPTION}{letter}{line_of_row(frame, row + 1)}" for row in rows]
            frame.isetitem(position, pd.Series(cells, index=frame.index, dtype=object))
    frame.columns = headings


def check_calculated(frame: pd.DataFrame, names: Sequence[object]) -> None:
    """Refuse a formula with no stored value in any column that the `names` mention."""
    if provenance_of(frame) is None:
        return

    _check_headings(frame, names)
    used = {normalise_name(name) for name in mentioned_names(names)}
    for name, column in frame.items():
        if column.dtype != object or normalise_name(name) not in used:
            continue
        for cell in column:
            if isinstance(cell, str) and cell.startswith(_DESCRIPTION):
                raise InputError(f"column {name!r} has {cell}: {_ADVICE}")


def _check_headings(frame: pd.DataFrame, names: Sequence[object]) -> None:
    """Where a name is not a column's, an unknown heading may be that name, or one of its dates."""
    unknown = [name for name in map(str, frame.columns) if name.startswith(_HEADING)]
    if unknown and not has_columns(frame.columns, names):
        raise InputError(f"the header has {unknown[0]}: {_ADVICE}")
