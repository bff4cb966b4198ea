"""The bootstrap test: one draw, a large search, a panel, memory, and the whole command."""

from __future__ import annotations

import compileall
import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from functools import partial

import numpy as np
from models import walks
from panel_processes import NULLS
from timing import Result, best_times, peak_megabytes, run_script

import rsurf
from rsurf._models.resampling.cost import draw_seconds
from rsurf._models.resampling.statistics import BoundsStatistics

DANISH = "rsurf.ardl('danish_data', 'lrm', ['lry', 'ibo', 'ide'], ic='aic')"
COMMAND = "rsurf test danish_data --y lrm --x lry ibo ide --ic aic"
PEER_FITS = 100


def one_draw(reps: int) -> Result:
    """The time includes fitting the null process, which every call does once."""
    from statsmodels.api import OLS

    fit = rsurf.ardl("danish_data", "lrm", ["lry", "ibo", "ide"], ic="aic")
    endog = fit.ols.model.endog
    exog = fit.ols.model.exog
    ours, theirs = best_times(
        lambda: fit.bootstrap_test(reps).decision(),
        lambda: [OLS(endog, exog).fit() for _ in range(PEER_FITS)],
        rounds=25,
    )
    draw = ours / reps
    ols_fit = theirs / PEER_FITS
    return Result(
        name=f"bootstrap of {reps:,} draws, draws in the time of one statsmodels OLS fit",
        value=ols_fit / draw,
        detail=f"{draw * 1e6:.1f} and {ols_fit * 1e6:.0f} µs",
        minimum=10,
    )


def six_regressors() -> Result:
    fit = rsurf.ardl(walks(137, list("yabcdef")), "y", list("abcdef"), max_lags=4)
    (seconds,) = best_times(fit.bootstrap_test)
    return Result("seconds for 1,999 draws that search 62,500 models each", seconds, maximum=3)


def panel() -> Result:
    data = NULLS["common factor"].sample(50, 50, 2, np.random.default_rng(0))
    fit = rsurf.panel_ardl(data, "y", ["x1", "x2"], unit="unit", time="year")
    (seconds,) = best_times(fit.bootstrap_test)
    return Result(
        "seconds for 1,999 draws of a 50 by 50 panel, with its search", seconds, maximum=2
    )


def estimated_work() -> Result:
    """The estimate behind the limit of work, on a short, a long and a deep search."""
    ratios = []
    for rows, k, max_lags in [(55, 3, 4), (100_000, 2, 2), (400, 2, 40)]:
        x = list("abc")[:k]
        fit = rsurf.ardl(walks(rows, ["y", *x]), "y", x, max_lags=max_lags)
        model = fit._analysis.model
        estimate = draw_seconds(model.procedure, model.candidates, BoundsStatistics)
        reps = round(1 / estimate)
        (seconds,) = best_times(partial(fit.bootstrap_test, reps, workers=1), rounds=2)
        ratios.append(seconds / (reps * estimate))
    return Result(
        name="a bootstrap's time on one core over its estimate, at worst",
        value=max(ratios),
        detail=", ".join(f"{ratio:.1f}" for ratio in ratios),
        maximum=2,
    )


def memory() -> Result:
    few, many = (
        peak_megabytes(f"import rsurf; {DANISH}.bootstrap_test({reps}).table")
        for reps in (1999, 199_900)
    )
    return Result(
        name="bootstrap, peak memory at a hundred times the draws",
        value=many / few,
        detail=f"{many:.0f} and {few:.0f} MB",
        maximum=1.1,
    )


def whole_command() -> Result:
    # pip has done the same for statsmodels.
    compileall.compile_dir(rsurf.__path__[0], quiet=1)
    command = [sys.executable, "-m", *COMMAND.split()]
    ours, theirs = best_times(
        lambda: subprocess.run(command, capture_output=True, check=True),
        lambda: run_script("import statsmodels.api"),
        rounds=7,
    )
    return Result(
        name="`rsurf test` with its bootstraps, time over importing `statsmodels.api`",
        value=ours / theirs,
        detail=f"{ours:.2f} and {theirs:.2f} s",
        maximum=1.25,
    )


def first_command() -> Result:
    """The first run after an installation compiles the bootstrap's kernel."""
    command = [sys.executable, "-m", *COMMAND.split()]
    with tempfile.TemporaryDirectory() as empty_cache:
        environment = {**os.environ, "NUMBA_CACHE_DIR": empty_cache}
        run = partial(subprocess.run, command, env=environment, capture_output=True, check=True)
        first, later = best_times(run, run, rounds=1)
    return Result(
        name="the first `rsurf test` after an installation, time over a later one",
        value=first / later,
        detail=f"{first:.1f} and {later:.1f} s",
    )


def results() -> Iterator[Result]:
    yield one_draw(1999)
    yield one_draw(19_999)
    yield six_regressors()
    yield panel()
    yield estimated_work()
    yield memory()
    yield whole_command()
    yield first_command()
