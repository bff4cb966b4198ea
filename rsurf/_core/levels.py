"""Significance levels: the usual ones, and the range that rsurf answers for."""

from __future__ import annotations

import math

import numpy as np

from .checks import as_numbers, is_sequence
from .errors import InputError

MIN_LEVEL = 0.0001
MAX_LEVEL = 0.9999
USUAL_LEVELS = (0.10, 0.05, 0.025, 0.01)

# A computed level such as 1 - 0.9999 may miss an end of the range by this much.
_ROUNDING = 1e-13


def as_levels(level: object) -> np.ndarray:
    """Return one level or several as an array, letting NaN through."""
    levels = as_numbers("level", level)
    outside = (levels < MIN_LEVEL - _ROUNDING) | (levels > MAX_LEVEL + _ROUNDING)
    if not outside.any():
        return levels

    wrong = float(levels[outside].flat[0])
    message = f"level must be a fraction from {MIN_LEVEL} to {MAX_LEVEL}, not {wrong:g}"
    if 1 <= wrong < 100:
        message += f": for {wrong:g}%, write {wrong / 100:g}"
    raise InputError(message)


def as_level(level: object) -> float:
    """Return exactly one level."""
    if not is_sequence(level):
        number = float(as_levels(level))
        if not math.isnan(number):
            return number
    raise InputError(f"level must be one fraction, such as 0.05, not {level!r}")
