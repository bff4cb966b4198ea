"""Draws of one statistic under its null."""

from __future__ import annotations

from collections.abc import Sequence

from rsurf._bounds.simulation.runner import MAX_CORE_SECONDS, Draws, check_work, draw_statistics
from rsurf._core.cases import Key
from rsurf._core.checks import count, error_law, optional_count
from rsurf._core.design import Design, make_design

from .lookup import Bounds


def simulate(
    stat: str,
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
    quantiles: str | Sequence[float] | None = None,
    units: int = 1,
    effects: str = "none",
    errors: str = "normal",
    workers: int | None = None,
) -> Bounds:
    """Return `reps` independent draws of a statistic under each bound's null.

    y is a random walk; the regressors are white noise for `i0` and random walks for `i1`.
    Draws of ``"tx"`` are absolute values, taken from each regressor in turn. The design's
    keywords are those of `critical_values`.

    Parameters
    ----------
    seed
        Fixes the draws, whatever the number of `workers` (threads; by default all cores).
    errors
        The innovations: ``"normal"``, or Student's t such as ``"t(5)"``.

    Examples
    --------
    >>> import rsurf
    >>> draws = rsurf.simulate("F", case=3, k=2, nobs=50, reps=20_000, seed=1)
    >>> bound = rsurf.critical_values("F", case=3, k=2, nobs=50).i1
    >>> print(f"{(draws.i1 > bound).mean():.2f}")
    0.05
    """
    design = make_design(
        case, k, nobs, lags, fixed, asymmetric, quantile, quantiles, units, effects, sr
    )
    key = (design.check_stat(stat), design.case)
    return Bounds(*checked_draws(design, [key], errors, seed, reps, workers)[key])


def checked_draws(
    design: Design,
    keys: Sequence[Key],
    errors: str,
    seed: int | None,
    reps: int,
    workers: int | None,
) -> Draws:
    reps = count("reps", reps, 1)
    seed = optional_count("seed", seed)
    workers = optional_count("workers", workers, 1)
    check_work(design, reps, error_law(errors), MAX_CORE_SECONDS, "lower reps")
    return draw_statistics(design, keys, error_law(errors), seed, reps, workers)
