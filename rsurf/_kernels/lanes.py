"""Eight replications side by side, as one value that numba keeps in vector registers.

A *lane array* has shape (rows, LANES). `load` reads one row as a `Lanes` value with the usual
arithmetic, so a kernel reads like scalar code. numba's own vectoriser keeps running sums in
memory; these values stay out of it. LLVM splits them to fit whatever registers the machine has.

Only `lane_array` runs in Python. `lowering` holds the machine code of the other functions.
"""

from __future__ import annotations

from typing import Protocol

import numpy as np

from rsurf._kernels import LANES

from . import lowering

_CACHE_LINE_BYTES = 64
_ONLY_IN_KERNELS = "lane operations exist only inside compiled kernels"


class Lanes(Protocol):
    """LANES reals (float64) or LANES words (uint64). A number beside one serves every lane."""

    def __add__(self, other: Operand) -> Lanes: ...
    def __radd__(self, other: Operand) -> Lanes: ...
    def __sub__(self, other: Operand) -> Lanes: ...
    def __rsub__(self, other: Operand) -> Lanes: ...
    def __mul__(self, other: Operand) -> Lanes: ...
    def __rmul__(self, other: Operand) -> Lanes: ...

    # For reals only.
    def __truediv__(self, other: Operand) -> Lanes: ...
    def __rtruediv__(self, other: Operand) -> Lanes: ...

    # For words only.
    def __and__(self, other: Operand) -> Lanes: ...
    def __or__(self, other: Operand) -> Lanes: ...
    def __xor__(self, other: Operand) -> Lanes: ...
    def __lshift__(self, other: Operand) -> Lanes: ...
    def __rshift__(self, other: Operand) -> Lanes: ...


Operand = Lanes | float | np.uint64


def lane_array(rows: int, dtype: type[np.float64 | np.uint64] = np.float64) -> np.ndarray:
    """Return a zeroed lane array whose rows each fill one cache line."""
    memory: np.ndarray = np.zeros((rows + 1) * LANES, dtype)
    bytes_to_next_line = -memory.ctypes.data % _CACHE_LINE_BYTES
    return np.ndarray((rows, LANES), dtype, memory, bytes_to_next_line)


@lowering.LOAD.implements
def load(array: np.ndarray, row: int) -> Lanes:
    """Read one row. Any contiguous array counts as rows of LANES entries, whatever its shape."""
    raise TypeError(_ONLY_IN_KERNELS)


@lowering.STORE.implements
def store(array: np.ndarray, row: int, value: Operand) -> None:
    """Write one row, counted as in `load`."""
    raise TypeError(_ONLY_IN_KERNELS)


@lowering.BROADCAST.implements
def broadcast(value: float) -> Lanes:
    """Repeat a real number in every lane."""
    raise TypeError(_ONLY_IN_KERNELS)


@lowering.REINTERPRET.implements
def reinterpret(value: Lanes) -> Lanes:
    """Read the bits of reals as words, or those of words as reals."""
    raise TypeError(_ONLY_IN_KERNELS)


@lowering.NEGATIVE_BITS.implements
def negative_bits(value: Lanes) -> int:
    """Return one bit for each lane, set where it is below zero. Lane 0 has the lowest bit."""
    raise TypeError(_ONLY_IN_KERNELS)


@lowering.IF_LESS.implements
def if_less(left: Operand, right: Operand, then: Operand, otherwise: Operand) -> Lanes:
    """Choose in each lane by whether `left < right`, which is false where either is NaN."""
    raise TypeError(_ONLY_IN_KERNELS)


@lowering.math_function("sqrt").implements
def sqrt(value: Lanes) -> Lanes:
    """Return each lane's square root."""
    raise TypeError(_ONLY_IN_KERNELS)


@lowering.math_function("fabs").implements
def absolute(value: Lanes) -> Lanes:
    """Return each lane's absolute value."""
    raise TypeError(_ONLY_IN_KERNELS)


@lowering.math_function("exp").implements
def exp(value: Lanes) -> Lanes:
    """Return each lane's exponential."""
    raise TypeError(_ONLY_IN_KERNELS)
