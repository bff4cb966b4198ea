"""The simulator, the quantile solver, and the time that kernels take to compile."""

from __future__ import annotations

import itertools
import os
import tempfile
import warnings
from collections.abc import Iterator
from functools import partial

import numpy as np
import pandas as pd
from statsmodels.regression.quantile_regression import QuantReg
from statsmodels.tsa.ardl import UECM
from timing import Result, best_times, peak_megabytes, run_script

import rsurf
from rsurf._kernels.simplex import fit_quantiles

GENERATOR = np.random.default_rng(0)
NOBS = 100
K = 4
# One float64 for each bound.
BYTES_PER_DRAW = 16


def simulate(reps: int, nobs: int = NOBS) -> None:
    rsurf.simulate("F", case=3, k=K, nobs=nobs, reps=reps, seed=1)


def speed_of_draws() -> Iterator[Result]:
    rsurf_reps = 400_000
    statsmodels_reps = 20_000
    numpy_reps = 1000

    walks = GENERATOR.normal(size=(NOBS + 1, 1 + K)).cumsum(axis=0)
    statsmodels_fit = UECM(walks[:, 0], 1, walks[:, 1:], 1).fit()
    normals = np.empty(numpy_reps * NOBS * (1 + K))
    rsurf_seconds, statsmodels_seconds, numpy_seconds = best_times(
        lambda: simulate(rsurf_reps),
        lambda: statsmodels_fit.bounds_test(3, asymptotic=False, nsim=statsmodels_reps),
        lambda: GENERATOR.standard_normal(out=normals),
    )

    # Microseconds a draw.
    ours = rsurf_seconds / rsurf_reps * 1e6
    theirs = statsmodels_seconds / statsmodels_reps * 1e6
    normals_alone = numpy_seconds / numpy_reps * 1e6
    yield Result(
        name="`simulate`, draws a second over statsmodels'",
        value=theirs / ours,
        detail=f"{ours:.2f} and {theirs:.1f} µs a draw",
        minimum=20,
    )
    yield Result(
        name="`simulate`, time over numpy drawing its normals on one core",
        value=ours / normals_alone,
        detail=f"{ours:.2f} and {normals_alone:.2f} µs a draw",
    )


def held_columns() -> Result:
    """A model whose null is simulated, since no surface covers its two steps."""
    y, *x = names = list("yabcd")
    walks = pd.DataFrame(GENERATOR.normal(size=(NOBS + 2, 1 + K)).cumsum(axis=0), columns=names)
    statsmodels_fit = UECM(walks[y], 2, walks[x], 2).fit()
    # Each round has another date, so that no answer comes from the cache.
    dates = itertools.count(20)

    def with_rsurf() -> None:
        rsurf.ardl(walks, y, x, lags=2, case=4, breaks=[next(dates), 70]).bounds_test()

    ours, theirs = best_times(
        with_rsurf, lambda: statsmodels_fit.bounds_test(3, asymptotic=False, nsim=50_000)
    )
    return Result(
        name="a fit and its bounds with two steps, time over 50,000 of statsmodels' draws",
        value=ours / theirs,
        detail=f"{ours:.2f} and {theirs:.2f} s",
        maximum=1,
    )


def growth_with_nobs() -> Result:
    short, long = best_times(
        lambda: simulate(40_000, nobs=500),
        lambda: simulate(40_000, nobs=2000),
        rounds=3,
    )
    return Result(
        name="`simulate`, time at nobs 2,000 over nobs 500",
        value=long / short,
        detail=f"{long:.2f} and {short:.2f} s",
        maximum=5,
    )


def megabytes_beyond_the_draws(reps: int) -> float:
    script = f"import rsurf; rsurf.simulate('F', case=3, k={K}, nobs={NOBS}, reps={reps})"
    return peak_megabytes(script) - BYTES_PER_DRAW * reps / 2**20


def memory() -> Result:
    few = megabytes_beyond_the_draws(400_000)
    many = megabytes_beyond_the_draws(4_000_000)
    return Result(
        name="`simulate`, memory beyond the draws at ten times the reps",
        value=many / few,
        detail=f"{many:.0f} and {few:.0f} MB",
        maximum=1.1,
    )


def quantile_solver() -> Result:
    fits = 100
    width = 6
    tau = 0.25
    # (sample, column, row), with an intercept first and y last.
    data = GENERATOR.normal(size=(fits, width + 1, NOBS))
    data[:, 0] = 1

    with warnings.catch_warnings():
        # QuantReg sometimes stops at its iteration limit.
        warnings.simplefilter("ignore")
        ours, theirs = best_times(
            lambda: [fit_quantiles(sample[None], [width], (tau,)) for sample in data],
            lambda: [QuantReg(sample[-1], sample[:-1].T).fit(tau) for sample in data],
        )
    return Result(
        name="quantile solver, fits a second over `QuantReg`",
        value=theirs / ours,
        detail=f"{ours / fits * 1e6:.0f} and {theirs / fits * 1e6:.0f} µs a fit, one at a call",
        minimum=50,
    )


def compile_time(family: str, keywords: str = "") -> Result:
    script = f"import rsurf; rsurf.simulate('F', case=3, k=1, nobs=50, reps=8, {keywords})"
    with tempfile.TemporaryDirectory() as empty_cache:
        run = partial(run_script, script, env={**os.environ, "NUMBA_CACHE_DIR": empty_cache})
        first, later = best_times(run, run, rounds=1)
    return Result(
        name=f"seconds compiling in the first {family} simulation",
        value=first - later,
        detail=f"{first:.1f} s, then {later:.1f} s",
    )


def results() -> Iterator[Result]:
    yield from speed_of_draws()
    yield held_columns()
    yield growth_with_nobs()
    yield memory()
    yield quantile_solver()
    yield compile_time("linear")
    yield compile_time("quantile", "quantile=0.5")
    yield compile_time("panel", "units=5")
