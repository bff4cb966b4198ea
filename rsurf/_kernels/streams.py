"""Innovations: one SFC64 stream for each replication, turned into normal or Student draws.

A replication's stream depends only on the key and its own number, so no split of the work
changes a draw. numpy draws one normal at a time, which would take most of a simulation;
here the same generator and the Box-Muller transform run in all lanes at once.
"""

from __future__ import annotations

import math

import numpy as np

from rsurf._kernels import LANES

from .jit import kernel, step
from .lanes import Lanes, broadcast, exp, lane_array, load, reinterpret, sqrt, store
from .seeds import KEY_WORDS

# The `error_df` that stands for normal errors; any other is that of Student's t.
NORMAL = 0.0

# The rows of a state: SFC64's three words, and its counter.
_A, _B, _C, _COUNTER = range(4)
_WARM_UP_STEPS = 12

# SplitMix64's increment and multipliers.
_GOLDEN_GAMMA = np.uint64(0x9E3779B97F4A7C15)
_FIRST_MIX = np.uint64(0xBF58476D1CE4E5B9)
_SECOND_MIX = np.uint64(0x94D049BB133111EB)

# The fields of a float64, and the bits of three numbers.
_MANTISSA_BITS = 52
_MANTISSA_MASK = (1 << _MANTISSA_BITS) - 1
_EXPONENT_BIAS = 1023
_BITS_OF_ONE = _EXPONENT_BIAS << _MANTISSA_BITS
_BITS_OF_TWO_TO_52 = (_EXPONENT_BIAS + 52) << _MANTISSA_BITS
_BITS_OF_ROOT_HALF = 0x3FE6A09E << 32

_LANE_NUMBERS = np.arange(LANES, dtype=np.uint64).reshape(1, LANES)
_LOG_2 = math.log(2)


def new_state() -> np.ndarray:
    """Return room for the state of LANES streams, which `start_streams` fills."""
    return lane_array(_COUNTER + 1, np.uint64)


# The same four rows, as values that can stay in registers.
Words = tuple[Lanes, Lanes, Lanes, Lanes]


@step
def _load_words(state: np.ndarray) -> Words:
    return load(state, _A), load(state, _B), load(state, _C), load(state, _COUNTER)


@step
def _store_words(state: np.ndarray, words: Words) -> None:
    for row in range(len(words)):
        store(state, row, words[row])


@step
def _next_uniform(words: Words) -> tuple[Lanes, Words]:
    """Take one step of SFC64, and draw from the midpoints of 2**52 equal cells of (0, 1)."""
    a, b, c, counter = words
    word = a + b + counter
    next_words = (b ^ (b >> 11), c + (c << 3), ((c << 24) | (c >> 40)) + word, counter + 1)

    from_one_to_two = reinterpret((word >> (64 - _MANTISSA_BITS)) | _BITS_OF_ONE)
    half_a_cell = 2.0**-53
    return from_one_to_two - (1.0 - half_a_cell), next_words


@step
def start_streams(state: np.ndarray, key: np.ndarray, first: int) -> None:
    """Seed the lanes for replications `first` onward, by SplitMix64 from each word of `key`."""
    replications = load(_LANE_NUMBERS, 0) + first
    for word in range(KEY_WORDS):
        mixed = replications * _GOLDEN_GAMMA + key[word]
        mixed = (mixed ^ (mixed >> 30)) * _FIRST_MIX
        mixed = (mixed ^ (mixed >> 27)) * _SECOND_MIX
        store(state, word, mixed ^ (mixed >> 31))
    store(state, _COUNTER, 1)

    words = _load_words(state)
    for _ in range(_WARM_UP_STEPS):
        words = _next_uniform(words)[1]
    _store_words(state, words)


@step
def _log(value: Lanes) -> Lanes:
    """Return the natural logarithm, with an error below 1e-13."""
    # value = mantissa * 2**exponent, with a mantissa between sqrt(1/2) and sqrt(2).
    bits = reinterpret(value) + (_BITS_OF_ONE - _BITS_OF_ROOT_HALF)
    offset_exponent = reinterpret((bits >> _MANTISSA_BITS) | _BITS_OF_TWO_TO_52)
    exponent = offset_exponent - (2.0**52 + _EXPONENT_BIAS)
    mantissa = reinterpret((bits & _MANTISSA_MASK) + _BITS_OF_ROOT_HALF)

    # log(mantissa) = 2 artanh(s), whose series in s converges fast.
    s = (mantissa - 1.0) / (mantissa + 1.0)
    z = s * s
    tail = 2 / 9 + z * (2 / 11 + z * (2 / 13 + z * (2 / 15)))
    series = 2.0 + z * (2 / 3 + z * (2 / 5 + z * (2 / 7 + z * tail)))
    return exponent * _LOG_2 + s * series


@step
def _cosine_and_sine(uniform: Lanes) -> tuple[Lanes, Lanes]:
    """Return the point of the unit circle at the angle 2 pi (uniform - 1/2)."""
    # Taylor's series need few terms at a quarter of the angle, which is then doubled twice.
    x = (uniform - 0.5) * (math.pi / 2)
    z = x * x
    tail = 1 / 362880 - z * (1 / 39916800 - z * (1 / 6227020800))
    quarter_sine = x * (1.0 - z * (1 / 6 - z * (1 / 120 - z * (1 / 5040 - z * tail))))
    tail = 1 / 40320 - z * (1 / 3628800 - z * (1 / 479001600))
    quarter_cosine = 1.0 - z * (1 / 2 - z * (1 / 24 - z * (1 / 720 - z * tail)))

    half_cosine = 1.0 - 2.0 * quarter_sine * quarter_sine
    half_sine = 2.0 * quarter_sine * quarter_cosine

    cosine = 1.0 - 2.0 * half_sine * half_sine
    sine = 2.0 * half_sine * half_cosine
    return cosine, sine


@step
def draw(state: np.ndarray, out: np.ndarray, rows: int, error_df: float) -> None:
    """Fill an even number of `rows` of the lane array `out` with independent errors."""
    # Short loops with independent rounds keep the processor's pipelines full.
    words = _load_words(state)
    for row in range(rows):
        uniform, words = _next_uniform(words)
        store(out, row, uniform)

    if error_df == NORMAL:
        # Box and Muller's method: one row of each pair gives a radius, the other an angle.
        for row in range(0, rows, 2):
            store(out, row, -2.0 * _log(load(out, row)))
        for row in range(0, rows, 2):
            # The logarithm keeps the divider busy, so the root waits for this loop.
            radius = sqrt(load(out, row))
            cosine, sine = _cosine_and_sine(load(out, row + 1))
            store(out, row, radius * cosine)
            store(out, row + 1, radius * sine)
    else:
        # Bailey's (1994) polar method. Its two coordinates are dependent, so one is dropped.
        for row in range(rows):
            power = exp(broadcast(-2.0 / error_df) * _log(load(out, row)))
            radius = sqrt(error_df * (power - 1.0))
            uniform, words = _next_uniform(words)
            cosine, sine = _cosine_and_sine(uniform)
            store(out, row, radius * cosine)
    _store_words(state, words)


@kernel
def _draw_groups(
    state: np.ndarray, key: np.ndarray, first: int, error_df: float, out: np.ndarray
) -> None:
    """Fill `out`, which is (group of replications, draw, lane)."""
    groups, rows, _ = out.shape
    for group in range(groups):
        start_streams(state, key, first + group * LANES)
        draw(state, out[group], rows, error_df)


def innovations(
    key: np.ndarray, first: int, reps: int, length: int, error_df: float = NORMAL
) -> np.ndarray:
    """Return the first `length` draws of replications `first` onward, as (replication, draw)."""
    groups = math.ceil(reps / LANES)
    even_length = length + length % 2
    side_by_side = np.empty((groups, even_length, LANES))
    _draw_groups(new_state(), key, first, error_df, side_by_side)

    by_replication = side_by_side.transpose(0, 2, 1).reshape(-1, even_length)
    return by_replication[:reps, :length]
