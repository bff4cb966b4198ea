"""What a simulator is asked for, and what it returns."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from rsurf._core.cases import Key

# The lower bound, with stationary regressors, and then the upper one, with integrated regressors.
N_BOUNDS = 2

# Each array is (bound, regressor, replication). Only `tx` has more than one regressor.
Draws = dict[Key, np.ndarray]


class Block(NamedTuple):
    """Consecutive replications of one simulation. `first` and `reps` are multiples of LANES."""

    key: np.ndarray  # from `stream_key`
    first: int
    reps: int
    error_df: float = 0.0  # of Student's errors; 0 stands for normal ones
