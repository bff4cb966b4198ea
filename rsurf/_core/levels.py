"""Significance levels: the usual ones, and the range that rsurf answers for."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from .checks import as_numbers, is_sequence
from .errors import InputError

LEAST_LEVEL = 0.0001
MOST_LEVEL = 0.9999
USUAL_LEVELS = (0.10, 0.05, 0.025, 0.01)


def as_levels(level: Any) -> np.ndarray:
    levels = as_numbers("level", level)
    outside = (levels < LEAST_LEVEL * (1 - 1e-9)) | (levels > MOST_LEVEL + 1e-13)
    if outside.any():
        wrong = float(levels[outside].flat[0])
        hint = f": for {wrong:g}%, write {wrong / 100:g}" if 1 <= wrong < 100 else ""
        raise InputError(
            f"level must be a fraction from {LEAST_LEVEL} to {MOST_LEVEL}, not {wrong:g}{hint}"
        )
    return levels


def as_level(level: Any) -> float:
    if is_sequence(level) or math.isnan(single := float(as_levels(level))):
        raise InputError(f"level must be one fraction, such as 0.05, not {level!r}")
    return single
