"""How finely a series was stored, as far as its values show."""

from __future__ import annotations

import numpy as np

_SAMPLE_VALUES = 500
_SINGLE_BITS = 24
_MAX_DIGITS = 12
_MAX_SINGLE_DIGITS = 9  # that are written when single precision is saved as text
# A coarser grid than this share of the series' changes is the data's nature, as in a dummy or a
# count, rather than rounding.
_MAX_SHARE_OF_CHANGES = 1e-3


def rounding_step(values: np.ndarray) -> float:
    """The distance between neighbouring values that could be stored, or 0 if that is not seen.

    It is seen where all values fit single precision, or have few decimals or digits.
    """
    stride = len(values) // _SAMPLE_VALUES + 1
    sample = values[::stride]
    sample = sample[sample != 0]
    if not len(sample):
        return 0.0

    step = max(_single_precision_step(sample), _decimal_step(sample))
    return step if is_fine(step, values) else 0.0


def is_fine(step: float, values: np.ndarray) -> bool:
    """Whether a step is small enough beside the series' changes to be mere rounding."""
    return bool(step < _MAX_SHARE_OF_CHANGES * np.diff(values[:_SAMPLE_VALUES]).std())


def _single_precision_step(values: np.ndarray) -> float:
    fractions, _ = np.frexp(values)
    if (np.ldexp(fractions, _SINGLE_BITS) % 1).any():
        return 0.0
    return _single_spacing(values)


def _single_spacing(values: np.ndarray) -> float:
    _, exponents = np.frexp(values)
    return float(np.ldexp(1.0, exponents.max() - _SINGLE_BITS))


def _decimal_step(values: np.ndarray) -> float:
    """The last significant digit's worth in the largest value, if all stop at the same one."""
    magnitudes = 10.0 ** np.floor(np.log10(np.abs(values)))
    digits = 10.0 ** np.arange(_MAX_DIGITS)
    scaled = digits[:, None] * (values / magnitudes)
    is_whole = np.abs(scaled - np.rint(scaled)) <= 1e-15 * np.abs(scaled)
    enough = np.flatnonzero(is_whole.all(axis=1))
    if not enough.size:
        return 0.0

    step = float(magnitudes.max() / digits[enough[0]])
    may_have_been_single = enough[0] < _MAX_SINGLE_DIGITS
    return max(step, _single_spacing(values)) if may_have_been_single else step
