"""Keep the rows that have given values in given columns."""

from __future__ import annotations

import difflib
from collections.abc import Mapping

import numpy as np
import pandas as pd

from rsurf._core.errors import InputError

from .labels import LabelColumn, find_label, label_columns, list_values
from .names import as_names, spell_label
from .provenance import value_labels_of


def select_rows(
    frame: pd.DataFrame, where: Mapping[str, object] | None
) -> tuple[pd.DataFrame, list[str]]:
    """Return the rows that meet every condition, and a note that says so if there is any."""
    if where is not None and not isinstance(where, Mapping):
        raise InputError(
            "where must map columns to values, as {'country': 'Denmark'} does, "
            f"and not be a {type(where).__name__}"
        )
    if not where:
        return frame, []

    labels = label_columns(frame, range(frame.shape[1]))
    rows = np.arange(len(frame))
    conditions: list[str] = []
    for name, wanted in where.items():
        label = find_label(name, labels, "where").take(rows)
        label = _with_value_labels(label, frame)
        values = list(wanted) if isinstance(wanted, set | pd.Series) else as_names(wanted, "where")
        if not values:
            raise InputError(f"where gives no value for {name!r}")

        codes = [code for value in values for code in _find_value(label, value, conditions)]
        rows = rows[np.isin(label.codes, codes)]
        spellings = dict.fromkeys(repr(label.spellings[code]) for code in codes)
        conditions.append(f"{label.name!r} is {' or '.join(spellings)}")

    note = f"Only rows where {' and '.join(conditions)} were used: {len(rows):,} of {len(frame):,}."
    return frame.iloc[rows], [note]


def _with_value_labels(label: LabelColumn, frame: pd.DataFrame) -> LabelColumn:
    """Spell Stata's or SPSS's codes like ``1: Denmark``, so that either part picks the rows."""
    words = {} if label.position is None else value_labels_of(frame, label.position)
    if not words:
        return label

    codes = label.cells.map(spell_label, na_action="ignore")
    spellings = {code: f"{code}: {word}" for code, word in words.items()}
    return LabelColumn(label.name, codes.map(spellings).fillna(codes), label.position)


def _find_value(label: LabelColumn, value: object, conditions: list[str]) -> list[int]:
    codes = label.find(value) or label.find_number(value)
    if codes and np.isin(label.codes, codes).any():
        return codes

    values = label.values_in()
    among = f" where {' and '.join(conditions)}" if conditions else ""
    nearest = difflib.get_close_matches(str(value), values, n=1)
    suggestion = f"Did you mean {nearest[0]!r}? " if nearest else ""
    raise InputError(
        f"where asks for {value!r} in {label.name!r}, which no row has{among}. "
        f"{suggestion}The values are {list_values(values)}"
    )
