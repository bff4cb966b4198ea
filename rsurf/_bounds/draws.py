"""Draws of one statistic under its null."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from rsurf._core.cases import Key
from rsurf._core.checks import count, error_law, optional_count
from rsurf._core.choices import Effects, QuantileSet, Stat
from rsurf._core.design import Design, make_design

from .lookup import Bounds
from .simulation.runner import MAX_CORE_SECONDS, check_work, draw_statistics

if TYPE_CHECKING:
    from numpy.typing import NDArray


def simulate(
    stat: Stat,
    *,
    reps: int = 100_000,
    seed: int | None = None,
    case: int | str,
    k: int,
    nobs: int | None = None,
    lags: int | Sequence[int] = 0,
    sr: int | None = None,
    fixed: int = 0,
    asymmetric: int = 0,
    quantile: float | None = None,
    quantiles: QuantileSet | Sequence[float] | None = None,
    units: int = 1,
    effects: Effects = "none",
    breaks: float | Sequence[float] = (),
    fourier: float | None = None,
    seasonal: int = 0,
    errors: str = "normal",
    workers: int | None = None,
) -> Bounds[NDArray[np.float64]]:
    """Return `reps` independent draws of a statistic under each bound's null.

    y is a random walk; the regressors are white noise for `i0` and random walks for `i1`.

    Parameters
    ----------
    stat : {"F", "t", "Fx", "tx", "Wyx", "Wy", "Wx"}
        The statistic. Draws of ``"tx"`` are absolute values, taken from each regressor in turn.
    reps : int
        The number of draws.
    seed : int, optional
        Fixes the draws, whatever the number of `workers`.
    case, k, nobs, lags, sr, fixed, asymmetric, quantile, quantiles, units, effects
        The design, as in `critical_values`, with a single `nobs`.
    breaks, fourier, seasonal
        Its steps, Fourier terms and seasons, likewise.
    errors : str
        The innovations: ``"normal"``, or Student's t such as ``"t(5)"``.
    workers : int, optional
        The number of threads. By default, one for each core.

    Returns
    -------
    Bounds
        Two arrays of `reps` draws.

    Examples
    --------
    >>> import rsurf
    >>> draws = rsurf.simulate("F", case=3, k=2, nobs=50, reps=20_000, seed=1)
    >>> bound = rsurf.critical_values("F", case=3, k=2, nobs=50).i1
    >>> print(f"{(draws.i1 > bound).mean():.2f}")
    0.05
    """
    design = make_design(
        case=case,
        k=k,
        nobs=nobs,
        lags=lags,
        sr=sr,
        fixed=fixed,
        asymmetric=asymmetric,
        quantile=quantile,
        quantiles=quantiles,
        units=units,
        effects=effects,
        breaks=breaks,
        fourier=fourier,
        seasonal=seasonal,
    )
    key = (design.check_stat(stat), design.case)

    draws = checked_draws(design, [key], errors, seed, reps, workers)
    i0, i1 = draws[key]
    return Bounds(i0, i1)


def checked_draws(
    design: Design,
    keys: Sequence[Key],
    errors: str,
    seed: int | None,
    reps: int,
    workers: int | None,
) -> dict[Key, np.ndarray]:
    """Check a user's options and the work they ask for, then draw (bound, replication) arrays."""
    reps = count("reps", reps, 1)
    seed = optional_count("seed", seed)
    workers = optional_count("workers", workers, 1)
    errors = error_law(errors)

    check_work(design, reps, errors, MAX_CORE_SECONDS, "lower reps")
    return draw_statistics(design, keys, errors, seed, reps, workers)
