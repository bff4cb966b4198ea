"""Read Stata's .dta files, which name and type their own columns."""

from __future__ import annotations

import io

import pandas as pd

from rsurf._core.errors import InputError
from rsurf._data.provenance import row_numbers


def read_stata(content: bytes, name: str) -> pd.DataFrame:
    try:
        frame = pd.read_stata(io.BytesIO(content), convert_categoricals=False)
    except Exception as error:  # pandas lets through whatever a damaged file trips.
        raise InputError(f"{name} is not a readable Stata file ({error})") from error
    return frame.set_axis(row_numbers(len(frame)))
