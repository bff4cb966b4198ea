"""Refuse a sample that has text, a repeated date, a gap or a hole in it."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from rsurf._core.errors import InputError

from .gaps import STEP_TOLERANCE, holds_data
from .rows import Rows

_ALLOW_GAPS = "allow_gaps=True (--allow-gaps)"


class _Cell(NamedTuple):
    variable: int
    row: int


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

    name = rows.variable_name(cell.variable)
    kind = "a missing" if np.isnan(rows.values[cell.variable, cell.row]) else "an infinite"
    message = (
        f"column {name!r} has {kind} value at {rows.describe(cell.row)}, inside the sample: "
        "fill it in, or choose start and end on one side of it"
    )

    same_date = rows.timeline.periods == rows.timeline.periods[cell.row]
    if not holds_data(rows)[same_date].any():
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
