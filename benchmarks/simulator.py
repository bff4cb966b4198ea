"""The simulator, the quantile solver, and the time that kernels take to compile."""

from __future__ import annotations

import os
import subprocess
import sys
import tempfile
import warnings
from collections.abc import Iterator

import numpy as np
from statsmodels.regression.quantile_regression import QuantReg
from statsmodels.tsa.ardl import UECM
from timing import Result, best_times, peak_megabytes

import rsurf
from rsurf._kernels.simplex import fit_quantiles

GENERATOR = np.random.default_rng(0)


def simulate(reps: int, nobs: int = 100) -> None:
    rsurf.simulate("F", case=3, k=4, nobs=nobs, reps=reps, seed=1)


def draws() -> Iterator[Result]:
    data, normals = GENERATOR.normal(size=(101, 5)).cumsum(axis=0), np.empty(1000 * 500)
    peer = UECM(data[:, 0], 1, data[:, 1:], 1).fit()
    ours, theirs, drawing = best_times(
        lambda: simulate(400_000),
        lambda: peer.bounds_test(3, asymptotic=False, nsim=20_000),
        lambda: GENERATOR.standard_normal(out=normals),
    )
    ours, theirs, drawing = ours / 0.4, theirs / 0.02, drawing * 1000
    yield Result(
        "`simulate`, draws a second over statsmodels'",
        theirs / ours,
        f"{ours:.2f} and {theirs:.1f} µs a draw",
        least=10,
    )
    yield Result(
        "`simulate`, time over numpy drawing its normals on one core",
        ours / drawing,
        f"{ours:.2f} and {drawing:.2f} µs a draw",
    )
    short, long = best_times(
        lambda: simulate(40_000, 500), lambda: simulate(40_000, 2000), rounds=3
    )
    yield Result(
        "`simulate`, time at nobs 2,000 over nobs 500",
        long / short,
        f"{long:.2f} and {short:.2f} s",
        most=5,
    )
    few, many = (
        peak_megabytes(f"import rsurf; rsurf.simulate('F', case=3, k=4, nobs=100, reps={reps})")
        - 16 * reps / 2**20
        for reps in (400_000, 4_000_000)
    )
    yield Result(
        "`simulate`, memory beyond the draws at ten times the reps",
        many / few,
        f"{many:.0f} and {few:.0f} MB",
        most=1.1,
    )


def solver() -> Iterator[Result]:
    data = GENERATOR.normal(size=(100, 7, 100))
    data[:, 0] = 1
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # QuantReg sometimes stops at its iteration limit.
        ours, theirs = best_times(
            lambda: [fit_quantiles(sample[None], [6], (0.25,)) for sample in data],
            lambda: [QuantReg(sample[-1], sample[:-1].T).fit(0.25) for sample in data],
        )
    yield Result(
        "quantile solver, fits a second over `QuantReg`",
        theirs / ours,
        f"{ours * 1e4:.0f} and {theirs * 1e4:.0f} µs a fit, one at a call",
        least=50,
    )


def compiling() -> Iterator[Result]:
    for name, design in (("linear", ""), ("quantile", "quantile=0.5"), ("panel", "units=5")):
        with tempfile.TemporaryDirectory() as cache:
            script = f"import rsurf; rsurf.simulate('F', case=3, k=1, nobs=50, reps=8, {design})"

            def call(script: str = script, cache: str = cache) -> None:
                subprocess.run(
                    [sys.executable, "-c", script],
                    env={**os.environ, "NUMBA_CACHE_DIR": cache},
                    check=True,
                    capture_output=True,
                )

            first, later = best_times(call, call, rounds=1)
        yield Result(
            f"seconds compiling in the first {name} simulation",
            first - later,
            f"{first:.1f} s, then {later:.1f} s",
        )


def results() -> Iterator[Result]:
    yield from draws()
    yield from solver()
    yield from compiling()
