"""What must hold of any table, wherever it came from and however it was laid out.

In the order in which they are checked:

    check_widths          no line of a text file has more cells than its header
    check_length          it has no more rows than its limit in `limits`
    check_table           it has rows, and no formula without a value in a column that is used
    check_all_placed      every row with data has a date, and in a panel a unit
    check_is_one_series   it is not a panel that was given without its unit
    check_sample          the sample has no text, repeated date, gap or missing value

Nothing here changes the data. Each error names the first place at fault, and says what would work.
Where the rows have no dates, `sample.undated` guesses whether they are out of order.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from rsurf._core.errors import InputError, WorkLimitError

from .cells import UncalculatedCell, is_blank
from .dates.stacking import likely_unit
from .formulas.parsing import has_columns, mentioned_names
from .names import normalise_name
from .provenance import provenance_of
from .sample.columns import NO_UNIT
from .sample.rows import Rows

STEP_TOLERANCE = 1e-3  # in periods

_CALCULATE = "open the workbook in a spreadsheet program, let it calculate, and save it again"
_ALLOW_GAPS = "allow_gaps=True (--allow-gaps)"


class _Cell(NamedTuple):
    variable: int
    row: int


def check_widths(
    header: list[str], rows: list[list[object]], lines: list[int], delimiter: str
) -> None:
    """Refuse a line of text with a value beyond the last heading, as its cells have shifted."""
    width = len(header)
    for line, row in zip(lines, rows, strict=True):
        if not all(map(is_blank, row[width:])):
            raise InputError(
                f"line {line} has {len(row)} cells and the header has {width}: "
                f"quote cells that hold {delimiter!r}"
            )


def check_length(row_count: int, max_rows: int) -> None:
    if row_count > max_rows:
        raise WorkLimitError(f"the data have {row_count:,} rows, and the limit is {max_rows:,}")


def check_table(frame: pd.DataFrame, names: Sequence[object]) -> None:
    """Check a table as it was given, in the columns that the `names` mention."""
    if not len(frame):
        raise InputError("the data have no rows")

    provenance = provenance_of(frame)
    if provenance is not None:
        _check_headings_calculated(frame, names, provenance.get("uncalculated_headings", []))
        _check_cells_calculated(frame, names)


def _check_headings_calculated(
    frame: pd.DataFrame, names: Sequence[object], uncalculated: list[str]
) -> None:
    """Where a name is not a column's, an unknown heading may be that name, or one of its dates."""
    unknown = [name for name in map(str, frame.columns) if name in uncalculated]
    if unknown and not has_columns(frame.columns, names):
        raise InputError(f"the header has {unknown[0]}: {_CALCULATE}")


def _check_cells_calculated(frame: pd.DataFrame, names: Sequence[object]) -> None:
    used = {normalise_name(name) for name in mentioned_names(names)}
    for name, column in frame.items():
        if column.dtype != object or normalise_name(name) not in used:
            continue
        for cell in column:
            if isinstance(cell, UncalculatedCell):
                raise InputError(f"column {name!r} has {cell}: {_CALCULATE}")


def check_all_placed(rows: Rows, is_placed: np.ndarray) -> None:
    """Refuse a row that has data, but no date or no unit."""
    strays = np.flatnonzero(rows.holds_data() & ~is_placed)
    if not strays.size:
        return

    row = strays[0]
    if rows.units[row] == NO_UNIT:
        raise InputError(f"{rows.describe(row)} has data but no unit")
    message = (
        f"{rows.describe(row)} has no readable date in {rows.timeline.source!r}: "
        "write it like 1974, 1974Q1, 1974m3 or 1974-03-31."
    )
    raise InputError(rows.offer_no_dates(message))


def check_is_one_series(rows: Rows) -> None:
    """Refuse a panel that was given without its unit. The rows must be in order."""
    periods = rows.timeline.periods
    repeats = np.flatnonzero(np.diff(periods[rows.kept]) == 0)
    if not repeats.size:
        return

    unit = likely_unit(rows.frame, periods, rows.columns)
    if unit is not None:
        first, second = rows.kept[repeats[0] : repeats[0] + 2]
        raise InputError(
            f"the dates in {rows.timeline.source!r} are repeated, as at {rows.describe(first)} "
            f"and {rows.describe(second)}. {panel_advice(unit)}"
        )


def panel_advice(unit: str | None, time: str | None = None) -> str:
    """Say how to fit a panel, or one of its units."""
    if unit is None:
        return (
            "For a panel give unit and time (--unit, --time), or pick one series with where "
            "(--where COLUMN=VALUE)"
        )
    keywords = f"unit={unit!r}" if time is None else f"unit={unit!r}, time={time!r}"
    return (
        f"The rows look like a panel whose units are in {unit!r}: give unit and time, as in "
        f"{keywords} (--unit, --time), or pick one unit with where (--where {unit}=VALUE)"
    )


def check_sample(rows: Rows) -> None:
    """Raise an error that names the first row at fault. The rows must be in order."""
    _check_no_text(rows)

    steps = _period_steps(rows)
    _check_no_repeat(rows, steps)
    _check_no_gap(rows, steps)

    _check_finite(rows)


def _first_cell(rows: Rows, is_faulty: np.ndarray) -> _Cell | None:
    """Return the earliest cell of the sample that a (variable, row) mask marks."""
    cells = np.argwhere(is_faulty[:, rows.kept].T)
    if not len(cells):
        return None
    position, variable = cells[0]
    return _Cell(variable, rows.kept[position])


def _check_no_text(rows: Rows) -> None:
    cell = _first_cell(rows, rows.is_text)
    if cell is not None:
        raise InputError(rows.explain_fault(cell.variable, cell.row))


def _check_finite(rows: Rows) -> None:
    cell = _first_cell(rows, ~np.isfinite(rows.values))
    if cell is None:
        return

    name = rows.names[cell.variable]
    kind = "a missing" if np.isnan(rows.values[cell.variable, cell.row]) else "an infinite"
    message = (
        f"column {name!r} has {kind} value at {rows.describe(cell.row)}, inside the sample: "
        "fill it in, or choose start and end on one side of it"
    )

    same_date = rows.timeline.periods == rows.timeline.periods[cell.row]
    if not rows.holds_data()[same_date].any():
        message += f". To drop rows that have no value at all, such as holidays, give {_ALLOW_GAPS}"
    raise InputError(message)


def _period_steps(rows: Rows) -> np.ndarray:
    """Return the periods from each row to the next, taking the step to a new unit as 1."""
    same_unit = np.diff(rows.units[rows.kept]) == 0
    return np.where(same_unit, np.diff(rows.timeline.periods[rows.kept]), 1)


def _describe_step(rows: Rows, position: int) -> str:
    before, after = rows.kept[position : position + 2]
    return f"{rows.describe(before)} and {rows.describe(after)}"


def _check_no_repeat(rows: Rows, steps: np.ndarray) -> None:
    repeats = np.flatnonzero(steps == 0)
    if not repeats.size:
        return

    advice = "keep one of them"
    if not rows.is_panel:
        advice += ", or give unit and time for a panel"
    raise InputError(f"a date is repeated, at {_describe_step(rows, repeats[0])}: {advice}")


def _check_no_gap(rows: Rows, steps: np.ndarray) -> None:
    gaps = np.flatnonzero(np.abs(steps - 1) > STEP_TOLERANCE)
    if not gaps.size:
        return

    message = (
        f"there is a gap in the dates between {_describe_step(rows, gaps[0])}: "
        "add the rows, or choose start and end on one side of it."
    )

    periods = rows.timeline.periods[rows.kept]
    before, after = periods[gaps[0] : gaps[0] + 2]
    if ((periods > before) & (periods < after)).any():
        raise InputError(
            f"{message} Other units have dates there, and {_ALLOW_GAPS} closes only the gaps "
            "that all units share"
        )
    raise InputError(
        f"{message} To take the dates as consecutive, as trading days are, give {_ALLOW_GAPS}"
    )
