"""From a user's seed to the key of the random streams. This module does not load numba."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

KEY_WORDS = 3

Seed = int | Sequence[int] | None


def stream_key(seed: Seed) -> np.ndarray:
    """Return the words that fix every replication's stream; a seed of None gives fresh ones."""
    return np.random.SeedSequence(seed).generate_state(KEY_WORDS, np.uint64)
