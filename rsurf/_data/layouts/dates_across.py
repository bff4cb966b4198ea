"""Series in rows, with dates across the top, as the World Bank and the IMF publish them."""

from __future__ import annotations

import numpy as np
import pandas as pd

from rsurf._core.errors import InputError
from rsurf._data.cells import is_missing, is_number
from rsurf._data.dates.headings import bare_heading, find_date_headings
from rsurf._data.dates.notation import is_date, parse_date
from rsurf._data.labels import find_label, label_columns, list_values
from rsurf._data.names import date_text
from rsurf._data.provenance import locate_row, pass_on_provenance
from rsurf._data.suffixes import is_value

from .base import Request, Tidy, assemble, list_series, spread
from .series import check_one_of_each, find_series, guess_series, warn_of_mixed_places

_TIME_NAME = "date"


def tidy(frame: pd.DataFrame, request: Request) -> Tidy | None:
    """Turn the rows of the requested series into columns, if the headings are dates."""
    dates = find_date_headings(list(frame.columns))
    if dates is None:
        return None

    others = [position for position in range(frame.shape[1]) if position not in dates]
    labels = label_columns(frame, others)
    unit_label = None if request.unit is None else find_label(request.unit, labels, "unit")
    labels = [label for label in labels if label is not unit_label]
    if not labels:  # Nothing names the rows, and no other layout has dates for headings.
        return Tidy(frame, request.time, notes=[])

    found = find_series(request.names, labels)
    if found is None:
        return list_series(guess_series(request.names, labels))

    units = np.zeros(len(frame), dtype=np.int64) if unit_label is None else unit_label.codes
    if repeat := check_one_of_each(found, labels, unit_label, units):
        name, rivals = repeat
        places = " and ".join(locate_row(frame, row) for row in rivals[:2])
        raise InputError(f"the series {name!r} is in both {places}: give them different names")

    used_rows = np.concatenate(list(found.rows.values()))
    used_units = np.unique(units[used_rows])
    positions = _columns_of_values(frame.iloc[used_rows], dates)
    headings = pd.Index([bare_heading(heading) for heading in frame.columns[positions]])

    columns: list[tuple[object, object]] = []
    for name, rows in found.rows.items():
        cells = frame.iloc[rows, positions].to_numpy()
        slots = np.searchsorted(used_units, units[rows])
        columns.append((name, spread(cells, slots, len(used_units)).ravel()))

    time_name = _TIME_NAME if request.time is None or request.time is False else request.time
    row_dates = np.tile(np.arange(len(positions)), len(used_units))
    columns.append((time_name, headings[row_dates]))
    if unit_label is not None:
        unit_names = np.array(unit_label.spellings, dtype=object)[used_units]
        columns.append((request.unit, unit_names.repeat(len(positions))))

    arranged = assemble(columns, found)
    written = [date_text(heading) for heading in frame.columns[positions]]
    pass_on_provenance(frame, arranged, positions, found.rows, np.array(written)[row_dates])

    notes = [f"The dates ran across the top, and the series were found in {found.label.name!r}."]
    notes += _note_undated_columns(frame.iloc[used_rows], dates)
    if unit_label is None:
        notes += warn_of_mixed_places(found, labels)
    return Tidy(arranged, False if request.time is False else time_name, notes)


def _columns_of_values(rows: pd.DataFrame, dates: range) -> list[int]:
    """Leave out the columns of flags, spacers, and frequencies that these rows do not have.

    A column of numbers stays whatever its heading, so that an unreadable date is an error.
    """
    cells = rows.to_numpy(dtype=object)
    spans = {position: _span_months(rows.columns[position]) for position in dates}
    filled = {position for position in dates if any(map(is_value, cells[:, position]))}
    filled_spans = {spans[position] for position in filled} - {None}

    positions = [
        position for position in dates if position in filled or spans[position] in filled_spans
    ]
    return positions or list(dates)


def _span_months(heading: object) -> int | None:
    """Return the length of the period that a heading names, or None if it is no date."""
    bare = bare_heading(heading)
    if is_missing(bare):
        return None
    if is_date(bare):
        return min(moment.span_months for moment in parse_date(bare).values())
    return 0 if is_number(bare) or isinstance(bare, pd.Period) else None


def _note_undated_columns(rows: pd.DataFrame, dates: range) -> list[str]:
    """Name the columns of numbers after the last date, which may be dates that were not read."""
    unused = [
        str(rows.columns[position])
        for position in range(dates.stop, rows.shape[1])
        if any(map(is_value, rows.iloc[:, position]))
    ]
    if not unused:
        return []
    return [f"Columns whose headings are not dates were left out: {list_values(unused)}."]
