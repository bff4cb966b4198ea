"""Samples with a known truth, and the evidence's statistics by brute force."""

from itertools import product

import numpy as np
import pandas as pd
from helpers import TERMS, plain_columns, walks
from scipy.signal import lfilter

ADJUSTS = "y adjusts"
MATTER = "regressors matter"


def sample(seed, rows=60, speed=0.5, slopes=(1.0, 0.5), theta=0.0, phi=0.0):
    """y closes `speed` of its gap to the walks a and b, in quarters from 1990. z is noise."""
    generator = np.random.default_rng(seed)
    data = walks(generator, rows, "ab")
    target = data.shift(1, fill_value=0.0) @ np.array(slopes)
    errors = lfilter([1, theta], [1], generator.standard_normal(rows))
    pushes = speed * target + 0.4 * np.diff(data["a"], prepend=0.0) + errors

    data["y"] = lfilter([1], [1, speed - 1 - phi, phi], pushes)
    data["z"] = generator.standard_normal(rows)
    return data.set_index(pd.period_range("1990Q1", periods=rows, freq="Q"))


def brute_force_gains(y, xs, max_lags, case=3, fixed=()):
    """Fit every model with all current changes, on common rows. Lists hold whole columns."""
    first = max(max_lags)
    nobs = len(y) - first
    powers = [power for group in TERMS[case] for power in group]
    always = [np.arange(1.0, nobs + 1) ** power for power in powers]
    always += [np.asarray(column, dtype=float)[first:] for column in fixed]
    xs = [np.asarray(x) for x in xs]

    def best(with_y, with_xs):
        """The least criterion, and the first coefficient of its model."""
        found = []
        for lags in product(*(range(min(highest, 1), highest + 1) for highest in max_lags)):
            dy, y_level, x_levels, short = plain_columns(np.asarray(y), xs, lags, first)
            matrix = np.column_stack([y_level] * with_y + x_levels * with_xs + short + always)
            params = np.linalg.lstsq(matrix, dy, rcond=1e-12)[0]
            squares = np.sum((dy - matrix @ params) ** 2)
            found.append((nobs * np.log(squares) + 3 * len(short), params[0]))
        return min(found)

    full, adjustment = best(True, True)
    gains = {ADJUSTS: -np.sign(adjustment) * (best(False, True)[0] - full)}
    if xs:
        gains[MATTER] = best(True, False)[0] - full
    return gains
