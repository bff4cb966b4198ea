"""Take a model's values, and a panel's units, from a frame's columns."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
import pandas as pd

from rsurf._core.errors import DataWarning, InputError, warn
from rsurf._data.names import spell_label
from rsurf._data.provenance import provenance_of, value_labels_of
from rsurf._data.suffixes import numbers_of, read_cell, remark_on_suffixes

NO_UNIT = -1  # pandas' code for a missing value


class Units(NamedTuple):
    codes: np.ndarray  # for each row, a position in `names` or NO_UNIT
    names: pd.Index | None  # None for a single time series


class ColumnValues(NamedTuple):
    values: np.ndarray
    is_text: np.ndarray  # which cells cannot be trusted as numbers
    notes: list[str]  # on how the cells were read


def column_values(frame: pd.DataFrame, position: int) -> ColumnValues:
    """Return the numbers of a column that a model uses, and warn if their reading is doubtful."""
    column = frame.iloc[:, position]
    name = str(frame.columns[position])
    provenance = provenance_of(frame)

    if pd.api.types.is_numeric_dtype(column) and not pd.api.types.is_complex_dtype(column):
        values = column.to_numpy(float, na_value=np.nan)
        notes = provenance.get("column_notes", {}).get(name, []) if provenance else []
        return ColumnValues(values, np.zeros(len(column), dtype=bool), list(notes))

    if provenance and name in provenance["doubts"]:
        raise InputError(f"column {name!r} is ambiguous: {provenance['doubts'][name]}")

    if provenance:
        # The reader has settled the decimal mark, and left as text what did not fit it.
        is_suspect = [isinstance(cell, str) for cell in column]
    else:
        # Nothing says whether a comma marks decimals or thousands.
        is_suspect = [isinstance(cell, str) and "," in cell for cell in column]

    cells = [read_cell(cell) for cell in column]
    values, is_text = numbers_of(cells)
    is_doubtful_number = np.array(is_suspect) & ~np.isnan(values)

    remarks = remark_on_suffixes(name, cells)
    for message in remarks.warnings:
        warn(message, DataWarning)
    return ColumnValues(values, is_text | is_doubtful_number, remarks.notes + remarks.warnings)


def column_units(frame: pd.DataFrame, position: int | None) -> Units:
    """Number the units by name, so that the order of the rows does not matter."""
    if position is None:
        return Units(np.zeros(len(frame), dtype=np.int64), names=None)

    cell_codes, distinct_cells = pd.factorize(frame.iloc[:, position])
    spellings = pd.Index([spell_label(cell) or None for cell in distinct_cells])
    unit_codes, names = pd.factorize(spellings, sort=True)
    if labels := value_labels_of(frame, position):
        names = _with_labels(names, labels)

    # A missing cell's code, -1, picks the entry that is appended here.
    return Units(np.append(unit_codes, NO_UNIT)[cell_codes], names)


def _with_labels(codes: pd.Index, labels: dict[str, str]) -> pd.Index:
    """Name units by their value labels. Two that share a label stay apart, by their codes."""
    names = pd.Index([spell_label(labels.get(code, "")) or code for code in codes])
    with_codes = [f"{name} ({code})" for name, code in zip(names, codes, strict=True)]
    return names.where(~names.duplicated(keep=False), with_codes)
