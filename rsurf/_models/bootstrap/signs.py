"""The random signs of a wild bootstrap. A draw's depend only on the seed and its own number."""

from __future__ import annotations

import numpy as np

_BITS_IN_WORD = 64


def random_signs(seed: int, first: int, draws: int, length: int) -> np.ndarray:
    """Return (draw, sign) for draws `first` onward.

    Each draw has its own stretch of one PCG64 stream, and takes a bit a sign from it.
    """
    words = -(-length // _BITS_IN_WORD)
    generator = np.random.PCG64(seed)
    generator.advance(first * words)
    stretches = generator.random_raw((draws, words)).astype("<u8")
    bits = np.unpackbits(stretches.view(np.uint8), axis=-1, count=length)
    return 2.0 * bits - 1.0
