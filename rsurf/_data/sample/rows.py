"""The rows of a frame on their way to being a sample."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from rsurf._core.errors import DataWarning, warn
from rsurf._data.dates.detection import find_timeline
from rsurf._data.dates.timeline import Timeline, is_date_index
from rsurf._data.names import date_text
from rsurf._data.provenance import locate_row, provenance_of

from .columns import NO_UNIT, column_units, column_values


@dataclass(eq=False)
class Rows:
    """What is known of every row, and which rows are still in the sample.

    Each step towards a sample changes `kept` and may add to `notes`. The other arrays keep all
    the frame's rows, in its order, so that a message can point to where a row came from.
    """

    frame: pd.DataFrame
    columns: list[int]  # the positions in the frame of those that the model uses
    names: list[str]  # of the variables: those columns, until formulas are computed
    values: np.ndarray  # (variable, row)
    is_text: np.ndarray  # (variable, row): text, or a formula that has no value
    timeline: Timeline
    units: np.ndarray
    unit_names: pd.Index | None
    kept: np.ndarray  # positions of rows, in the sample's order
    notes: list[str]
    explain: Callable[[int, int], str] | None = None  # a formula's fault, by variable and row
    inherited_steps: tuple[float, ...] = ()  # the rounding that each formula has from its columns

    @classmethod
    def from_frame(
        cls, frame: pd.DataFrame, columns: list[int], *, time: object, unit_column: int | None
    ) -> Rows:
        timeline = find_timeline(frame, time, columns)
        units = column_units(frame, unit_column)
        variables = [column_values(frame, column) for column in columns]
        provenance = provenance_of(frame)
        notes = list(provenance["notes"]) if provenance else []
        notes += [note for variable in variables for note in variable.notes]

        return cls(
            frame=frame,
            columns=columns,
            names=[str(frame.columns[column]) for column in columns],
            values=np.array([variable.values for variable in variables]),
            is_text=np.array([variable.is_text for variable in variables]),
            timeline=timeline,
            units=units.codes,
            unit_names=units.names,
            kept=np.arange(len(frame)),
            notes=notes,
        )

    @property
    def is_panel(self) -> bool:
        return self.unit_names is not None

    def holds_data(self) -> np.ndarray:
        """Mark the frame's rows that have anything in a column of the model."""
        is_filled: np.ndarray = (~np.isnan(self.values) | self.is_text).any(axis=0)
        return is_filled

    def explain_fault(self, variable: int, row: int) -> str:
        """Say why a value that `is_text` marks cannot be used."""
        if self.explain:
            return self.explain(variable, row)
        text = self.frame.iat[row, self.columns[variable]]
        return (
            f"column {self.names[variable]!r} has {text!r} at {self.describe(row)}, which "
            "is not a number: write a plain number, or leave a missing one blank"
        )

    def describe(self, row: int) -> str:
        """Name a row as its owner would find it: by its date, its line and its unit."""
        text = locate_row(self.frame, row)

        if self.timeline.source and not np.isnan(self.timeline.periods[row]):
            date = date_text(self.timeline.labels[row])
            text = date if is_date_index(self.frame.index) else f"{date} ({text})"

        if self.unit_names is not None and self.units[row] != NO_UNIT:
            unit_name = str(self.unit_names[self.units[row]])
            text = f"{text} of unit {unit_name!r}"
        return text

    def offer_no_dates(self, message: str) -> str:
        """Add to a complaint about dates the way to do without them, which a panel lacks."""
        if self.is_panel:
            return message
        return (
            f"{message} To take the rows as consecutive in their order, "
            "give time=False (--no-dates)"
        )

    def note_and_warn(self, message: str) -> None:
        self.notes.append(message)
        warn(message, DataWarning)
