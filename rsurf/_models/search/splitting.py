"""Check that the data allow their regressors to be split into rises and falls."""

from __future__ import annotations

import numpy as np
import pandas as pd

from rsurf._core.errors import DataWarning, InputError, warn
from rsurf._data.dataset import Dataset
from rsurf._data.names import normalise_name

# Changes are lopsided when the rarer side has less than this share of them.
_LOPSIDED = 1 / 3


def with_checked_splits(data: Dataset) -> Dataset:
    """Return `data` with a note for each split that is lopsided."""
    for split in data.splits:
        name = data.x_names[split.regressor]
        changes = data.changes(split.regressor)
        rises = np.count_nonzero(changes > 0)
        falls = np.count_nonzero(changes < 0)
        if not rises or not falls:
            raise InputError(
                f"{name!r} never {'falls' if rises else 'rises'}, so it cannot be split: "
                "leave it out of asymmetric"
            )
        if min(rises, falls) < _LOPSIDED * (rises + falls):
            note = (
                f"The changes of {name!r} are lopsided: {rises / (rises + falls):.0%} are "
                "rises. The rarer part is weakly estimated, and the bounds assume as many rises "
                "as falls."
            )
            warn(note, DataWarning)
            data = data.with_note(note)

    _check_part_names(data)
    return data


def _check_part_names(data: Dataset) -> None:
    distinct_regressors = {normalise_name(name) for name in data.x_names}
    distinct_parts = {normalise_name(name) for name in data.part_names}
    if len(distinct_parts) < len(distinct_regressors) + len(data.splits):
        raise InputError(
            f"a regressor has the name of another's rises or falls, among {data.part_names}: "
            "rename it"
        )


def shares_of_changes(data: Dataset) -> pd.DataFrame:
    """A row for each split regressor."""
    rows = []
    for split in data.splits:
        changes = data.changes(split.regressor)[data.depth > 0]
        rows.append([np.mean(changes > 0), np.mean(changes < 0), np.mean(changes == 0)])
    names = [data.x_names[split.regressor] for split in data.splits]
    return pd.DataFrame(rows, index=names, columns=["rises", "falls", "unchanged"])
