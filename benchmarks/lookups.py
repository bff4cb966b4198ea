"""p-values: one for a new design, a million for one design, and one from a new process."""

from __future__ import annotations

import compileall
import itertools
from collections.abc import Iterator
from functools import partial
from typing import Any, Literal, TypedDict

import numpy as np
from scipy import stats
from statsmodels.tsa.ardl.model import _pss_pvalue
from timing import Result, best_times, run_script

import rsurf


class FamilyKeywords(TypedDict, total=False):
    """The keywords that put a design in a family."""

    asymmetric: int
    quantile: float
    units: int
    effects: Literal["twoway"]
    breaks: float
    fourier: float


CALLS = 900
FAMILIES: dict[str, FamilyKeywords] = {
    "linear": {},
    "step": {"breaks": 0.4},
    "Fourier": {"fourier": 1.5},
    "asymmetric": {"asymmetric": 1},
    "quantile": {"quantile": 0.3},
    "panel": {"units": 30, "effects": "twoway"},
}


def new_design(family: str) -> Result:
    keywords = FAMILIES[family]
    rounds = itertools.count()

    def with_rsurf() -> None:
        # Each round has its own number of fixed regressors, so that no design comes twice.
        fixed = next(rounds)
        for nobs in range(80, 80 + CALLS):
            rsurf.pvalue(
                4.2, "F", case=3, k=3, nobs=nobs, lags=(3, 1, 3, 2), fixed=fixed, **keywords
            )

    def with_statsmodels() -> None:
        for _ in range(CALLS):
            _pss_pvalue(4.2, 3, 3, False)
            _pss_pvalue(4.2, 3, 3, True)

    ours, theirs = best_times(with_rsurf, with_statsmodels)
    return Result(
        name=f"{family} `pvalue`, new design, time over statsmodels' two",
        value=ours / theirs,
        detail=f"{ours / CALLS * 1e6:.0f} and {theirs / CALLS * 1e6:.0f} µs",
        maximum=1,
    )


def million_values() -> Result:
    values = np.random.default_rng(0).f(4, 39, 1_000_000) * 2
    ours, theirs = best_times(
        lambda: rsurf.pvalue(values, "F", case=3, k=3, nobs=52, lags=2),
        lambda: stats.f.sf(values, 4, 39),
    )
    return Result(
        name="a million p-values, time over `scipy.stats.f.sf`",
        value=ours / theirs,
        detail=f"{ours * 1e3:.0f} and {theirs * 1e3:.0f} ms",
        maximum=1,
    )


def new_process() -> Result:
    # pip has done the same for numpy.
    compileall.compile_dir(rsurf.__path__[0], quiet=1)
    ours, theirs = best_times(
        lambda: run_script("import rsurf; print(rsurf.pvalue(4.2, 'F', case=3, k=3, nobs=52))"),
        lambda: run_script("import numpy"),
        rounds=25,
    )
    return Result(
        name="a process that prints a p-value, time over importing numpy",
        value=ours / theirs,
        detail=f"{ours * 1e3:.0f} and {theirs * 1e3:.0f} ms",
        maximum=1.5,
    )


def many_sample_sizes(family: str, **design: Any) -> Result:
    """The loop is that of a user who has one call for each size."""
    sizes = np.arange(50, 10_050)
    values = np.random.default_rng(0).uniform(2, 8, len(sizes))
    pvalue = partial(rsurf.pvalue, stat="F", case=3, k=3, lags=(3, 1, 3, 2), **design)
    pairs = list(zip(values.tolist(), sizes.tolist(), strict=True))
    together, one_by_one = best_times(
        lambda: pvalue(values, nobs=sizes),
        lambda: [pvalue(value, nobs=nobs) for value, nobs in pairs],
        rounds=3,
    )
    return Result(
        name=f"{family} p-values for 10,000 different `nobs`, speed over a loop",
        value=one_by_one / together,
        detail=f"{together * 1e3:.0f} and {one_by_one * 1e3:.0f} ms",
        minimum=20,
    )


def results() -> Iterator[Result]:
    for family in FAMILIES:
        yield new_design(family)
    yield million_values()
    yield new_process()
    yield many_sample_sizes("linear")
    yield many_sample_sizes("step", breaks=0.3)
    yield many_sample_sizes("asymmetric", asymmetric=1)
    yield many_sample_sizes("quantile", quantile=0.25)
