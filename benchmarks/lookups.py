"""p-values: one for a new design, a million for one design, and one from a new process."""

from __future__ import annotations

import compileall
import itertools
import subprocess
import sys
from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np
from scipy import stats
from statsmodels.tsa.ardl.model import _pss_pvalue
from timing import Result, best_times

import rsurf

CALLS = 900
FAMILIES: dict[str, dict[str, Any]] = {
    "linear": {},
    "asymmetric": {"asymmetric": 1},
    "quantile": {"quantile": 0.3},
    "panel": {"units": 30, "effects": "twoway"},
}


def scalar(family: str) -> Result:
    rounds = itertools.count()

    def ours() -> None:
        fixed = next(rounds)  # so that no design comes twice
        for nobs in range(80, 80 + CALLS):
            rsurf.pvalue(
                4.2, "F", case=3, k=3, nobs=nobs, lags=(3, 1, 3, 2), fixed=fixed, **FAMILIES[family]
            )

    def theirs() -> None:
        for _ in range(CALLS):
            _pss_pvalue(4.2, 3, 3, False), _pss_pvalue(4.2, 3, 3, True)

    own, peer = (time / CALLS * 1e6 for time in best_times(ours, theirs))
    return Result(
        f"{family} `pvalue`, new design, time over statsmodels' two",
        own / peer,
        f"{own:.0f} and {peer:.0f} µs",
        most=1,
    )


def results() -> Iterator[Result]:
    yield from map(scalar, FAMILIES)
    values = np.random.default_rng(0).f(4, 39, 1_000_000) * 2
    own, peer = best_times(
        lambda: rsurf.pvalue(values, "F", case=3, k=3, nobs=52, lags=2),
        lambda: stats.f.sf(values, 4, 39),
    )
    yield Result(
        "a million p-values, time over `scipy.stats.f.sf`",
        own / peer,
        f"{own * 1e3:.0f} and {peer * 1e3:.0f} ms",
        most=1,
    )
    compileall.compile_dir(rsurf.__path__[0], quiet=1)  # as pip has done for numpy
    scripts = "import rsurf; print(rsurf.pvalue(4.2, 'F', case=3, k=3, nobs=52))", "import numpy"
    own, peer = best_times(
        *(
            partial(subprocess.run, [sys.executable, "-c", script], check=True, capture_output=True)
            for script in scripts
        ),
        rounds=25,
    )
    yield Result(
        "a process that prints a p-value, time over importing numpy",
        own / peer,
        f"{own * 1e3:.0f} and {peer * 1e3:.0f} ms",
        most=1.5,
    )
