"""Order, trim and check a frame's rows, naming any that is at fault."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd

from rsurf._core.errors import DataWarning, InputError, warn

from .calendar import Calendar, find_calendar, unread_dates
from .names import date_text
from .numbers import read_column

_IGNORE_DATES = "To take the rows as consecutive in their order, give time=False (--no-dates)"


class Rows:
    """A frame's rows on their way to being a sample: `kept` lists those still in, in order."""

    def __init__(
        self, frame: pd.DataFrame, columns: list[int], time: Any, unit: int | None
    ) -> None:
        self.frame, self.columns = frame, columns
        self.reading = frame.attrs.get("rsurf", {})
        self.notes: list[str] = list(self.reading.get("notes", ()))
        self.calendar: Calendar = find_calendar(frame, time, columns)
        self.is_panel = unit is not None
        self.units, self.unit_names = np.zeros(len(frame), dtype=np.int64), pd.Index([""])
        if unit is not None:
            self.units, self.unit_names = _unit_codes(frame.iloc[:, unit])
        self.values, self.is_text = (
            np.array(part) for part in zip(*map(self._numbers, columns), strict=True)
        )
        self.kept = np.arange(len(frame))

    def _numbers(self, at: int) -> tuple[np.ndarray, np.ndarray]:
        column, name = self.frame.iloc[:, at], str(self.frame.columns[at])
        if pd.api.types.is_numeric_dtype(column) and not pd.api.types.is_complex_dtype(column):
            return column.to_numpy(float, na_value=np.nan), np.zeros(len(column), dtype=bool)
        if name in self.reading.get("doubts", {}):
            raise InputError(f"column {name!r} is ambiguous: {self.reading['doubts'][name]}")
        values, is_text = read_column(column, ".")
        # A file's reader has settled the decimal mark, and left as text what did not fit it.
        is_written = np.array([isinstance(cell, str) for cell in column]) & ~np.isnan(values)
        is_text |= is_written & (
            bool(self.reading)
            or np.array([isinstance(cell, str) and "," in cell for cell in column])
        )
        return values, is_text

    def place(self, row: int) -> str:
        """Name a row as its owner would find it."""
        label = self.frame.index[row]
        where = f"row {label}"
        if "lines" in self.reading and self.frame.index.name == "row":
            skipped = [lines for first, lines in self.reading["lines"] if first <= label][-1]
            where = f"line {label + skipped}"
        if self.calendar.name and not np.isnan(self.calendar.periods[row]):
            date = date_text(self.calendar.labels[row])
            where = (
                date
                if isinstance(self.frame.index, pd.DatetimeIndex | pd.PeriodIndex)
                else f"{date} ({where})"
            )
        return (
            f"{where} of unit {str(self.unit_names[self.units[row]])!r}"
            if self.is_panel and self.units[row] >= 0
            else where
        )

    def _notice(self, text: str) -> None:
        self.notes.append(text)
        warn(text, DataWarning)

    def put_in_order(self) -> None:
        periods = self.calendar.periods
        unplaced = np.isnan(periods) | (self.units < 0)
        holds_data = (~np.isnan(self.values) | self.is_text).any(axis=0)
        for row in np.flatnonzero(unplaced & holds_data)[:1]:
            if self.units[row] < 0:
                raise InputError(f"{self.place(row)} has data but no unit")
            raise InputError(
                (
                    f"{self.place(row)} has no readable date in {self.calendar.name!r}: write it "
                    "like 1974, 1974Q1, 1974m3 or 1974-03-31. "
                    f"{'' if self.is_panel else _IGNORE_DATES}"
                ).strip()
            )
        placed = np.flatnonzero(~unplaced)
        self.kept = placed[np.lexsort((periods[placed], self.units[placed]))]
        if not self.is_panel and not np.array_equal(self.kept, placed):
            how = "newest first" if (np.diff(periods[placed]) <= 0).all() else "out of order"
            self._notice(f"The rows were dated {how}, and were sorted by {self.calendar.name!r}.")

    def window(self, start: Any, end: Any, presample: int) -> np.ndarray:
        """Keep the estimation sample and the rows that its lags reach.

        Returns the former's mask.
        """
        wanted = self.calendar.between(start, end)
        if not wanted[self.kept].any():
            raise InputError(f"no row lies between start = {start!r} and end = {end!r}")
        inside, periods = (
            self.calendar.periods[self.kept[wanted[self.kept]]],
            self.calendar.periods[self.kept],
        )
        self.kept = self.kept[(periods >= inside.min() - presample) & (periods <= inside.max())]
        return wanted

    def trim(self) -> None:
        """Drop each unit's incomplete rows at either end."""
        absent = np.isnan(self.values[:, self.kept]) & ~self.is_text[:, self.kept]
        complete, units = ~absent.any(axis=0), self.units[self.kept]
        if complete.all():
            return
        if not complete.any():
            raise InputError(
                "no row has a value in every column: "
                f"{self._name(int(absent.sum(axis=1).argmax()))!r} has the fewest"
            )
        begun = np.maximum.accumulate(np.where(complete, units, -1)) == units
        goes_on = (
            np.minimum.accumulate(np.where(complete, units, units.max() + 1)[::-1])[::-1] == units
        )
        if not (begun & goes_on).all():
            names = ", ".join(
                repr(self._name(at))
                for at in np.flatnonzero(absent[:, ~(begun & goes_on)].any(axis=1))
            )
            ends = {"start": int((~begun).sum()), "end": int((begun & ~goes_on).sum())}
            counts = " and ".join(
                f"{count} row{'s' * (count > 1)} at the {side}"
                for side, count in ends.items()
                if count
            )
            self.notes.append(
                f"Trimmed {counts}{' of units' * self.is_panel} for missing values in {names}."
            )
        self.kept = self.kept[begun & goes_on]

    def _name(self, column: int | np.integer) -> str:
        return str(self.frame.columns[self.columns[column]])

    def check(self) -> None:
        kept = self.kept
        for at, column in np.argwhere(self.is_text[:, kept].T)[:1]:
            cell = self.frame.iat[kept[at], self.columns[column]]
            raise InputError(
                f"column {self._name(column)!r} has {cell!r} at {self.place(kept[at])}, which is "
                "not a number: write a plain number, or leave a missing one blank"
            )
        steps = np.where(np.diff(self.units[kept]) == 0, np.diff(self.calendar.periods[kept]), 1)
        for at in np.flatnonzero(steps == 0)[:1]:
            advice = (
                "keep one of them"
                if self.is_panel
                else "keep one of them, or give unit and time for a panel"
            )
            raise InputError(
                f"a date is repeated, at {self.place(kept[at])} and {self.place(kept[at + 1])}: "
                f"{advice}"
            )
        for at in np.flatnonzero(np.abs(steps - 1) > 1e-3)[:1]:
            raise InputError(
                (
                    f"there is a gap in the dates between {self.place(kept[at])} and "
                    f"{self.place(kept[at + 1])}: add the rows, or choose start and end on one "
                    f"side of it. {'' if self.is_panel else _IGNORE_DATES}"
                ).strip()
            )
        for at, column in np.argwhere(~np.isfinite(self.values[:, kept].T))[:1]:
            kind = "a missing" if np.isnan(self.values[column, kept[at]]) else "an infinite"
            raise InputError(
                f"column {self._name(column)!r} has {kind} value at {self.place(kept[at])}, "
                "inside the sample: fill it in, or choose start and end on one side of it"
            )

    def doubt_order(self) -> None:
        """Without dates, warn of any sign that rows were dropped or may be out of order."""
        for name in unread_dates(self.frame.drop(columns=self.frame.columns[self.columns]))[:1]:
            self._notice(
                f"Column {name!r} holds no dates that rsurf can read, so the rows were taken as "
                "consecutive, oldest first."
            )
        index = self.frame.index[self.kept]
        if (
            pd.api.types.is_integer_dtype(index)
            and len(steps := np.diff(index))
            and (steps != abs(steps[0])).any()
        ):
            row = self.kept[1 + int((steps != abs(steps[0])).argmax())]
            self._notice(
                "The rows have no dates and were taken as consecutive, but their index jumps at "
                f"{self.place(row)}."
            )


def _unit_codes(column: pd.Series) -> tuple[np.ndarray, pd.Index]:
    """Number the units in an order that does not depend on the rows'.

    Stray spaces do not make a new one.
    """
    codes, names = pd.factorize(column)
    spelled = pd.Index([str(name).strip().removesuffix(".0") or None for name in names])
    merged, names = pd.factorize(spelled, sort=True)
    return np.append(merged, -1)[codes], names
