"""Run a process over the history, one draw a lane."""

from __future__ import annotations

import numpy as np

from rsurf._kernels.jit import step
from rsurf._kernels.lanes import Lanes, broadcast, if_less, load, store

from .plans import NOT_SPLIT, ProcessPlan


@step
def _advance(history: np.ndarray, level: int, stride: int, change: Lanes) -> None:
    """Write one row's change, and the level that it leads to."""
    store(history, level + stride, change)
    store(history, level, load(history, level - 1) + change)


@step
def regenerate(process: ProcessPlan, signs: np.ndarray, history: np.ndarray) -> Lanes:
    """Overwrite the regenerated rows.

    Returns the mean square of the new changes, in units of the real ones'.
    """
    stride = process.stride
    squares = broadcast(0.0)
    for period in range(process.forcing.shape[1]):
        row = process.first_row + period
        for number, equation in enumerate(process.equations):
            first_sign = equation["first_sign"]
            sign = load(signs, first_sign + period)
            earlier_sign = load(signs, first_sign + max(period - 1, 0))

            change = process.forcing[number, period] + sign * process.residuals[number, period]
            change += earlier_sign * process.carried[number, period]
            for position in range(equation["first_term"], equation["end_term"]):
                term = process.terms[position]
                change += term["param"] * load(history, term["start"] + row)
            _advance(history, equation["level"] + row, stride, change)
            squares += change * change * equation["per_variance"]

            if equation["rises"] != NOT_SPLIT:
                rise = if_less(change, 0.0, 0.0, change)
                _advance(history, equation["rises"] + row, stride, rise)
                _advance(history, equation["rises"] + 2 * stride + row, stride, change - rise)
    return squares / process.forcing.size
