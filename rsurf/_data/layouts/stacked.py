"""One column of values beside one that names their series, as the OECD and Eurostat publish."""

from __future__ import annotations

import re
from collections.abc import Sequence

import numpy as np
import pandas as pd

from rsurf._core.errors import InputError
from rsurf._data.cells import is_missing
from rsurf._data.dates.detection import find_timeline
from rsurf._data.dates.joining import divides_year
from rsurf._data.dates.notation import is_date
from rsurf._data.dates.words import is_year_word
from rsurf._data.labels import VALUE_NAMES, LabelColumn, find_label, label_columns, list_values
from rsurf._data.provenance import locate_row, pass_on_provenance, provenance_of
from rsurf._data.suffixes import is_value

from .base import Request, Tidy, assemble, list_series, spread
from .series import (
    SERIES_NAMES,
    FoundSeries,
    check_one_of_each,
    find_series,
    guess_series,
    warn_of_mixed_places,
)

# In order of preference.
_TIME_NAMES = (re.compile(r"time period|(ref )?date"), re.compile(r"time|period"))
_ANY_TIME = "time"  # stands for the column of dates, where none has that name
_SAMPLE_CELLS = 200
_MIN_DATES = 3  # so that each series fills at least this many rows


def tidy(frame: pd.DataFrame, request: Request) -> Tidy | None:
    """Give each of the requested series a column, if the table is stacked."""
    names = request.names
    columns = label_columns(frame, range(frame.shape[1]))
    unit_label = None if request.unit is None else find_label(request.unit, columns, "unit")
    columns = [column for column in columns if column is not unit_label]

    candidates = [column for column in columns if _may_name_series(column, names)]
    found = find_series(names, candidates)
    if found is None:
        return _list_if_stacked(names, columns, candidates)

    columns = [column for column in columns if column is not found.label]
    used_rows = np.unique(np.concatenate(list(found.rows.values())))
    dates = _find_dates(columns, request.time, next(iter(found.rows.values())))
    columns = [column for column in columns if column not in dates]
    value = _find_value(columns, found, used_rows)
    labels = [found.label, *(column for column in columns if column is not value)]

    keys = dates if unit_label is None else [unit_label, *dates]
    slots, first_rows = _number_slots(keys, used_rows, len(frame))
    if repeat := check_one_of_each(found, labels, unit_label, slots):
        name, rivals = repeat
        places = " and ".join(locate_row(frame, row) for row in rivals[:2])
        date = dates[0].spellings[dates[0].codes[rivals[0]]]
        raise InputError(f"the series {name!r} has the date {date!r} twice, at {places}: keep one")

    cells = value.cells.to_numpy()
    arranged_columns: list[tuple[object, object]] = [
        (name, spread(cells[rows], slots[rows], len(first_rows)))
        for name, rows in found.rows.items()
    ]
    arranged_columns += [(date.name, date.cells.array[first_rows]) for date in dates]
    if unit_label is not None:
        arranged_columns.append((request.unit, unit_label.cells.array[first_rows]))

    arranged = assemble(arranged_columns, found)
    written = np.array(dates[0].spellings, dtype=object)[dates[0].codes[first_rows]]
    sources = [] if value.position is None else [value.position]
    pass_on_provenance(frame, arranged, sources, found.rows, written)

    notes = [
        f"The series named in {found.label.name!r} were taken from {value.name!r}, "
        f"and lined up by {dates[0].name!r}.",
        *_notes_on_values(frame, value),
    ]
    if unit_label is None:
        notes += warn_of_mixed_places(found, labels)
        # Such tables come in no particular order, so that sorting them is no cause for a warning.
        periods = find_timeline(arranged, dates[0].name, []).periods
        arranged = arranged.iloc[np.argsort(periods, kind="stable")]
    return Tidy(arranged, False if request.time is False else dates[0].name, notes)


def _sample(column: LabelColumn, rows: np.ndarray | None = None) -> list[object]:
    cells = column.cells if rows is None else column.cells.iloc[rows]
    cells = cells.dropna()
    stride = len(cells) // _SAMPLE_CELLS + 1
    return [cell for cell in cells.iloc[::stride] if not is_missing(cell)]


def _holds_numbers(column: LabelColumn, rows: np.ndarray | None = None) -> bool:
    sample = _sample(column, rows)
    return sum(map(is_value, sample)) > len(sample) / 2


def _may_name_series(column: LabelColumn, names: Sequence[str]) -> bool:
    if column.is_named(VALUE_NAMES):
        return False
    if pd.api.types.is_numeric_dtype(column.cells) and not any(map(str.isdecimal, names)):
        return False
    return 0 < len(column.values_in()) <= len(column.cells) / _MIN_DATES


def _list_if_stacked(
    names: Sequence[str], columns: list[LabelColumn], candidates: list[LabelColumn]
) -> Tidy | None:
    has_values = any(column.is_named(VALUE_NAMES) for column in columns)
    if has_values and any(column.is_named(SERIES_NAMES) for column in candidates):
        return list_series(guess_series(names, candidates))
    return None


def _find_dates(columns: list[LabelColumn], time: object, rows: np.ndarray) -> list[LabelColumn]:
    """Return the column of dates, and after a column of years any that divide them."""
    is_open = time is None or time is False or time == _ANY_TIME
    if is_open and time not in [column.name for column in columns]:
        dates = _detect_dates(columns, rows)
    else:
        dates = find_label(time, columns, "time")

    if not is_year_word(dates.name):
        return [dates]
    return [dates, *(column for column in columns if divides_year(column.cells, column.name))]


def _detect_dates(columns: list[LabelColumn], rows: np.ndarray) -> LabelColumn:
    """Choose by name, or else as in any other table, going by the `rows` of one series."""
    for pattern in _TIME_NAMES:
        for column in columns:
            if column.is_named(pattern) and _holds_dates(column, rows):
                return column
    for column in columns:
        if is_year_word(column.name) and _holds_dates(column, rows):
            return column

    candidates = [column for column in columns if not column.is_named(VALUE_NAMES)]
    table = pd.DataFrame({column.name: column.cells.array[rows] for column in candidates})
    source = find_timeline(table, None, []).source if candidates else ""
    for column in candidates:
        if source and column.name == source:
            return column
    raise InputError(
        "the series lie one below another, and no column of dates was found to line them up: "
        "name it with time (--time)"
    )


def _holds_dates(column: LabelColumn, rows: np.ndarray) -> bool:
    sample = column.take(rows[:_SAMPLE_CELLS]).values_in()
    return sum(map(is_date, sample)) > len(sample) / 2


def _find_value(columns: list[LabelColumn], found: FoundSeries, rows: np.ndarray) -> LabelColumn:
    """Return the column that is named for its values, or else the only one of numbers."""
    named = [column for column in columns if column.is_named(VALUE_NAMES) and _sample(column, rows)]
    if len(named) == 1:
        return named[0]

    numeric = [column for column in named or columns if _holds_numbers(column, rows)]
    if len(numeric) > 1:
        # Codes and multipliers are numbers too, but the same all through a series.
        numeric = [column for column in numeric if _varies(column, found)]
    if len(numeric) == 1:
        return numeric[0]

    problem = "no column holds their values"
    if numeric:
        choices = list_values([column.name for column in numeric])
        problem = f"each of {choices} could hold their values: call the right one 'value'"
    raise InputError(f"the series are named in {found.label.name!r}, but {problem}")


def _varies(column: LabelColumn, found: FoundSeries) -> bool:
    return any(column.cells.iloc[rows].nunique() > 1 for rows in found.rows.values())


def _number_slots(
    keys: list[LabelColumn], rows: np.ndarray, row_count: int
) -> tuple[np.ndarray, np.ndarray]:
    """Number the distinct `keys` of these `rows`. Return each row's number, and a row of each."""
    numbers = np.zeros(len(rows), dtype=np.int64)
    for key in keys:
        combined = numbers * len(key.spellings) + key.codes[rows]
        _, first_positions, numbers = np.unique(combined, return_index=True, return_inverse=True)

    # The table's own order is kept, since it shows whether the years are fiscal.
    order = np.argsort(first_positions)
    slots = np.full(row_count, -1)
    slots[rows] = np.argsort(order)[numbers]
    return slots, rows[first_positions[order]]


def _notes_on_values(frame: pd.DataFrame, value: LabelColumn) -> list[str]:
    provenance = provenance_of(frame)
    return provenance.get("column_notes", {}).get(value.name, []) if provenance else []
