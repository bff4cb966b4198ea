"""Take a model's values, and a panel's units, from a frame's columns."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
import pandas as pd

from rsurf._core.errors import InputError
from rsurf._data.cells import ParsedColumn, parse_column
from rsurf._data.provenance import provenance_of

NO_UNIT = -1  # pandas' code for a missing value


class Units(NamedTuple):
    codes: np.ndarray  # for each row, a position in `names` or NO_UNIT
    names: pd.Index | None  # None for a single time series


def column_values(frame: pd.DataFrame, position: int) -> ParsedColumn:
    """Return a column's numbers, and which of its cells cannot be trusted as numbers."""
    column = frame.iloc[:, position]
    if pd.api.types.is_numeric_dtype(column) and not pd.api.types.is_complex_dtype(column):
        values = column.to_numpy(float, na_value=np.nan)
        return ParsedColumn(values, is_text=np.zeros(len(column), dtype=bool))

    name = str(frame.columns[position])
    provenance = provenance_of(frame)
    if provenance and name in provenance["doubts"]:
        raise InputError(f"column {name!r} is ambiguous: {provenance['doubts'][name]}")

    if provenance:
        # The reader has settled the decimal mark, and left as text what did not fit it.
        is_suspect = [isinstance(cell, str) for cell in column]
    else:
        # Nothing says whether a comma marks decimals or thousands.
        is_suspect = [isinstance(cell, str) and "," in cell for cell in column]

    values, is_text = parse_column(column)
    is_doubtful_number = np.array(is_suspect) & ~np.isnan(values)
    return ParsedColumn(values, is_text | is_doubtful_number)


def column_units(frame: pd.DataFrame, position: int | None) -> Units:
    """Number the units by name, so that the order of the rows does not matter."""
    if position is None:
        return Units(np.zeros(len(frame), dtype=np.int64), names=None)

    cell_codes, distinct_cells = pd.factorize(frame.iloc[:, position])
    spellings = pd.Index([_unit_name(cell) for cell in distinct_cells])
    unit_codes, names = pd.factorize(spellings, sort=True)

    # A missing cell's code, -1, picks the entry that is appended here.
    return Units(np.append(unit_codes, NO_UNIT)[cell_codes], names)


def _unit_name(cell: object) -> str | None:
    """Spell a unit so that neither stray spaces nor being stored as a float makes a new one."""
    return str(cell).strip().removesuffix(".0") or None
