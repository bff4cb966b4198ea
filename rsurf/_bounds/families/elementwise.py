"""Functions for features that depend on nobs, which may be a number or an array of them.

numpy's own take about a microsecond on a float, which a scalar look-up feels.
"""

from __future__ import annotations

import math
from collections.abc import Callable

import numpy as np


def _either(for_floats: Callable[..., float], for_arrays: np.ufunc) -> Callable[..., float]:
    """The first argument decides which one runs. An array of results is typed like one."""

    def function(first: float, *others: float) -> float:
        if isinstance(first, np.ndarray):
            return for_arrays(first, *others)
        return for_floats(first, *others)

    return function


cos = _either(math.cos, np.cos)
sin = _either(math.sin, np.sin)
minimum = _either(min, np.minimum)
maximum = _either(max, np.maximum)
rounded = _either(round, np.rint)
