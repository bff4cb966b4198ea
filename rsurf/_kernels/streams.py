"""Innovations: one SFC64 stream for each replication, turned into normal or Student draws.

A replication's stream depends only on the key and its own number, so no split of the work
changes a draw. numpy draws one normal at a time, which would take most of a simulation;
here the same generator and the Box-Muller transform run in all lanes at once.
"""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from rsurf._kernels import LANES

from .jit import kernel, step
from .lanes import exp, lane_array, load, reinterpret, spread, sqrt, store

_GOLDEN = np.uint64(0x9E3779B97F4A7C15)
_MIX_1, _MIX_2 = np.uint64(0xBF58476D1CE4E5B9), np.uint64(0x94D049BB133111EB)
_LANE_NUMBERS = np.arange(LANES, dtype=np.uint64).reshape(1, LANES)
_ONE_BITS, _ROOT_HALF_BITS = 0x3FF << 52, 0x3FE6A09E << 32
_TWO_52_BITS, _MANTISSA = 0x433 << 52, (1 << 52) - 1
_LOG_2 = math.log(2)


def new_state() -> np.ndarray:
    return lane_array(4, np.uint64)


@step
def _advance(state: np.ndarray) -> Any:
    """One step of SFC64; `state` holds its three words and its counter."""
    a, b, c, counter = load(state, 0), load(state, 1), load(state, 2), load(state, 3)
    word = a + b + counter
    store(state, 0, b ^ (b >> 11))
    store(state, 1, c + (c << 3))
    store(state, 2, ((c << 24) | (c >> 40)) + word)
    store(state, 3, counter + 1)
    return word


@step
def start_streams(state: np.ndarray, key: np.ndarray, first: int) -> None:
    """Seed the lanes for replications `first` onward, by SplitMix64 from each word of `key`."""
    for word in range(3):
        mixed = (load(_LANE_NUMBERS, 0) + first) * _GOLDEN + key[word]
        mixed = (mixed ^ (mixed >> 30)) * _MIX_1
        mixed = (mixed ^ (mixed >> 27)) * _MIX_2
        store(state, word, mixed ^ (mixed >> 31))
    store(state, 3, 1)
    for _ in range(12):
        _advance(state)


@step
def _uniform(state: np.ndarray) -> Any:
    """The midpoints of 2**52 equal cells of (0, 1)."""
    return reinterpret((_advance(state) >> 12) | _ONE_BITS) - (1.0 - 2.0**-53)


@step
def _log(value: Any) -> Any:
    """Split off the exponent, then sum the inverse hyperbolic tangent series; error < 1e-13."""
    bits = reinterpret(value) + (_ONE_BITS - _ROOT_HALF_BITS)
    exponent = reinterpret((bits >> 52) | _TWO_52_BITS) - (2.0**52 + 1023)
    mantissa = reinterpret((bits & _MANTISSA) + _ROOT_HALF_BITS)
    s = (mantissa - 1.0) / (mantissa + 1.0)
    z = s * s
    tail = 2 / 9 + z * (2 / 11 + z * (2 / 13 + z * (2 / 15)))
    return exponent * _LOG_2 + s * (2.0 + z * (2 / 3 + z * (2 / 5 + z * (2 / 7 + z * tail))))


@step
def _circle(uniform: Any) -> tuple[Any, Any]:
    """Cosine and sine of 2 pi (uniform - 1/2), by doubling a quarter of the angle twice."""
    x = (uniform - 0.5) * (math.pi / 2)
    z = x * x
    tail = 1 / 362880 - z * (1 / 39916800 - z * (1 / 6227020800))
    sine = x * (1.0 - z * (1 / 6 - z * (1 / 120 - z * (1 / 5040 - z * tail))))
    tail = 1 / 40320 - z * (1 / 3628800 - z * (1 / 479001600))
    cosine = 1.0 - z * (1 / 2 - z * (1 / 24 - z * (1 / 720 - z * tail)))
    cosine, sine = 1.0 - 2.0 * sine * sine, 2.0 * sine * cosine
    return 1.0 - 2.0 * sine * sine, 2.0 * sine * cosine


@step
def draw(state: np.ndarray, out: np.ndarray, rows: int, freedom: float) -> None:
    """Fill an even number of `rows` of lane array `out`; `freedom` 0 means normal errors."""
    # Short loops with independent rounds keep the processor's pipelines full.
    for row in range(rows):
        store(out, row, _uniform(state))
    if freedom == 0:
        for row in range(0, rows, 2):
            store(out, row, sqrt(-2.0 * _log(load(out, row))))
        for row in range(0, rows, 2):
            radius = load(out, row)
            cosine, sine = _circle(load(out, row + 1))
            store(out, row, radius * cosine)
            store(out, row + 1, radius * sine)
    else:
        # Bailey's (1994) polar method. Its two coordinates are dependent, so one is dropped.
        for row in range(rows):
            radius = sqrt(freedom * (exp(spread(-2.0 / freedom) * _log(load(out, row))) - 1.0))
            store(out, row, radius * _circle(_uniform(state))[0])


@kernel
def _fill(state: np.ndarray, key: np.ndarray, first: int, freedom: float, out: np.ndarray) -> None:
    for group in range(len(out)):
        start_streams(state, key, first + group * LANES)
        draw(state, out[group], out.shape[1], freedom)


def innovations(
    key: np.ndarray, first: int, count: int, length: int, freedom: float = 0.0
) -> np.ndarray:
    """Return the first `length` draws of `count` replications, one replication a row."""
    out = np.empty((-(-count // LANES), length + length % 2, LANES))
    _fill(new_state(), key, first, freedom, out)
    return out.transpose(0, 2, 1).reshape(-1, out.shape[1])[:count, :length]
