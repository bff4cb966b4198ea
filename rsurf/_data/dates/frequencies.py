"""Notice a column that dates some rows by year and others by quarter, or the like."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from rsurf._core.errors import InputError

from .moment import MIN_MONTH_DAYS, Moment
from .stamps import Reading

_KINDS = {1: "a month", 3: "a quarter", 6: "a half-year", 12: "a year"}  # by their months
_DAY = "a day"
_WEEK = "a week"


class MixedFrequenciesError(InputError):
    """A column's dates are periods of different lengths."""

    date_count = 0  # of the column's distinct cells


def example_of_each_kind(reading: Reading) -> dict[str, int]:
    """Return the position of the first cell of each frequency in a column."""
    examples: dict[str, int] = {}
    for position, moment in enumerate(reading.moments):
        if moment is not None:
            examples.setdefault(_kind(moment), position)

    if len(examples) == 2 and _DAY in examples and _days_stand_for_periods(reading):
        del examples[_DAY]
    return examples


def mixed_frequencies(reading: Reading, cells: Sequence[object], source: str) -> InputError:
    examples = example_of_each_kind(reading)
    rows = [f"the row dated {str(cells[cell])!r} is {kind}" for kind, cell in examples.items()]
    error = MixedFrequenciesError(
        f"the dates in {source!r} mix frequencies: {', '.join(rows[:-1])}, and {rows[-1]}. "
        "Keep the rows of one frequency, and delete the others"
    )
    error.date_count = len(cells)
    return error


def _kind(moment: Moment) -> str:
    if moment.is_week:
        return _WEEK
    if not moment.span_months:
        return _DAY
    return _KINDS.get(moment.span_months, f"{moment.span_months} months")


def _days_stand_for_periods(reading: Reading) -> bool:
    """Whether the days lie a period apart, as when a spreadsheet made dates of some months."""
    span_months = max(moment.span_months for moment in reading.moments if moment is not None)
    is_day = [moment is not None and _kind(moment) == _DAY for moment in reading.moments]
    spacings = np.diff(np.unique(reading.stamps[is_day]))
    period = np.timedelta64(MIN_MONTH_DAYS * span_months or 7, "D")
    return not spacings.size or bool(np.median(spacings) >= period)
