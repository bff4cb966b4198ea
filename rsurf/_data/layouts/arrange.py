"""Select a table's rows, and find the asked-for series however it is laid out."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import pandas as pd


class Arranged(NamedTuple):
    frame: pd.DataFrame  # with a column for each series
    time: object  # the `time` argument that goes with it
    notes: list[str]


def arrange(
    frame: pd.DataFrame,
    names: Sequence[object],
    *,
    where: Mapping[str, object] | None,
    time: object,
    unit: object,
) -> Arranged:
    return Arranged(frame, time, [])
