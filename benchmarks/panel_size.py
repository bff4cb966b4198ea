"""Measure a panel's tests and estimators on simulated data.

    python benchmarks/panel_size.py [STUDY ...] [--samples N]

All studies take about half an hour on two cores. It exits with 1 when a target is missed.
"""

from __future__ import annotations

import math
import sys
import warnings
import zlib
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from joblib import Parallel, delayed
from panel_processes import ESTIMATED, FURTHER, NULLS, RELATED, PanelProcess
from processes import regressor_names
from studies import run_studies

import rsurf

LEVEL = 0.05
REPS = 199
HAUSMAN_REPS = 39
K = 2
MAX_SIZE = 0.08
MAX_FALSE_CONCERNS = 0.10
TRUE_LONG_RUN = 1.0

Observer = Callable[[rsurf.PanelFit, int], list[float]]  # of a fit and a seed


class Cell(NamedTuple):
    """One row of a study: a process, a panel's shape, and the keywords of its fit."""

    name: str
    process: PanelProcess
    units: int
    periods: int
    options: dict[str, Any]
    maxima: tuple[float, ...] = ()  # of the leading figures

    @property
    def label(self) -> str:
        options = ", ".join(f"{name}={value}" for name, value in self.options.items())
        return f"{self.name} | {self.units} by {self.periods} | {options}"

    def outcomes(self, observe: Observer, samples: int) -> np.ndarray:
        warnings.simplefilter("ignore", rsurf.DataWarning)
        generator = np.random.default_rng([zlib.crc32(self.name.encode()), self.units])
        outcomes = []
        for seed in range(samples):
            data = self.process.sample(self.units, self.periods, K, generator)
            x = regressor_names(K)
            fit = rsurf.panel_ardl(data, "y", x, unit="unit", time="year", **self.options)
            outcomes.append(observe(fit, seed))
        return np.array(outcomes, dtype=float)


def decisions(fit: rsurf.PanelFit, seed: int) -> list[float]:
    """The bounds of an unbalanced panel would need a simulation for each sample."""
    bootstrap = fit.bootstrap_test(REPS, seed, workers=1)
    by_f, by_t = bootstrap.table.loc[["F", "t"], "pvalue"] <= LEVEL
    by_bounds = math.nan
    if fit.balanced:
        by_bounds = fit.bounds_test().table.loc["F", ["p_i0", "p_i1"]].max() < LEVEL
    return [by_f, by_t, bootstrap.decision() == "level relationship", by_bounds]


def long_run(fit: rsurf.PanelFit, seed: int) -> list[float]:
    row = fit.long_run.iloc[0]
    error = row["estimate"] - TRUE_LONG_RUN
    covers = row["lower"] <= TRUE_LONG_RUN <= row["upper"]
    return [error, abs(error), covers]


def hausman(fit: rsurf.PanelFit, seed: int) -> list[float]:
    test = fit.hausman(bootstrap=HAUSMAN_REPS, seed=seed)
    return [test.bootstrap_pvalue <= LEVEL, test.pvalue <= LEVEL]


def concerns(fit: rsurf.PanelFit, seed: int) -> list[float]:
    return list(fit.bounds_test().diagnostics["concern"])


def unit_roots(fit: rsurf.PanelFit, seed: int) -> list[float]:
    return list(fit.unit_roots().loc["y", ["ips_pvalue", "cips_pvalue"]] <= LEVEL)


SEARCH = {"max_lags": 2, "ic": "aic"}
SIZES = (MAX_SIZE, MAX_SIZE)
MIXED = "all three, unbalanced"
VERDICTS = [
    Cell(name, process, units, periods, SEARCH, SIZES)
    for name, process in NULLS.items()
    for units, periods in ((10, 25), (40, 25), (10, 60), (40, 60))
]
OTHER_MODELS = [
    Cell(name, NULLS[name], 20, 30, options, SIZES)
    for options in (
        {"lags": 2},
        {"effects": "twoway", **SEARCH},
        {"case": 5, **SEARCH},
    )
    for name in ("common factor", MIXED)
]
# Without effects, a common factor beside unit dynamics is known to be past the limit.
POOLED = {"effects": "none", **SEARCH}
OTHER_MODELS += [
    Cell(name, process, 20, 30, POOLED, () if name == MIXED else SIZES)
    for name, process in NULLS.items()
]
OTHER_MODELS += [Cell(name, process, 20, 30, SEARCH) for name, process in FURTHER.items()]
POWERS = [
    Cell(name, process, units, periods, SEARCH)
    for name, process in RELATED.items()
    for units, periods in ((10, 25), (40, 25), (10, 60))
]
ESTIMATORS = [
    Cell(name, process, 30, periods, {"lags": 1, **options})
    for name, process in ESTIMATED.items()
    for periods in (30, 100)
    for options in (
        {"cov": "cluster"},
        {"estimator": "pmg"},
        {"estimator": "pmg", "cov": "cluster"},
        {"estimator": "mg"},
        {"estimator": "pmg", "cce": True},
        {"estimator": "mg", "cce": True},
    )
]
HAUSMAN = [
    Cell(name, process, 30, 30, {"lags": 1, "estimator": "pmg"})
    for name, process in ESTIMATED.items()
    if name != "common factor"
]
CLEAN = (MAX_FALSE_CONCERNS,) * 4
DIAGNOSTICS = [
    Cell("plain", NULLS["plain"], 10, 25, {"lags": 1}, CLEAN),
    Cell("plain", NULLS["plain"], 100, 20, {"lags": 2}, CLEAN),
    Cell("plain", NULLS["plain"], 20, 30, {"lags": 1, "effects": "twoway"}, CLEAN),
    Cell("related", RELATED["related"], 40, 25, {"lags": 1}, CLEAN),
    *(
        Cell(name, NULLS[name], 20, 30, {"lags": 1})
        for name in ("common factor", "unequal scales", "own dynamics")
    ),
]
UNIT_ROOTS = [
    Cell(name, NULLS[name], 15, 30, {"lags": 1, "case": case}, (MAX_FALSE_CONCERNS,) * 2)
    for name, case in (("plain", 3), ("common factor", 3), (MIXED, 3), (MIXED, 5))
]
UNIT_ROOTS.append(Cell("stationary", PanelProcess(a=-0.2, theta=0), 15, 30, {"lags": 1}))


class Study(NamedTuple):
    cells: list[Cell]
    observe: Observer
    headings: tuple[str, ...]
    samples: int


DECISIONS = ("bootstrap: F", "t", "relationship", "bounds: F")
STUDIES = {
    "size": Study(VERDICTS, decisions, DECISIONS, 1000),
    "models": Study(OTHER_MODELS, decisions, DECISIONS, 1000),
    "power": Study(POWERS, decisions, DECISIONS, 400),
    "estimators": Study(ESTIMATORS, long_run, ("bias", "mean error", "covers"), 400),
    "hausman": Study(HAUSMAN, hausman, ("bootstrap", "chi-squared"), 400),
    "diagnostics": Study(
        DIAGNOSTICS, concerns, ("dependence", "variances", "serial", "slopes"), 400
    ),
    "unit-roots": Study(UNIT_ROOTS, unit_roots, ("IPS", "CIPS"), 200),
}


def run(name: str, samples: int | None) -> bool:
    """Print a study's table, and return whether it meets its targets."""
    cells, observe, headings, usual_samples = STUDIES[name]
    print(f"\n| {name} | units by periods | options | {' | '.join(headings)} |")
    print("| --- | --- | --- |" + " ---: |" * len(headings))

    tasks = (delayed(cell.outcomes)(observe, samples or usual_samples) for cell in cells)
    is_all_met = True
    for cell, outcomes in zip(cells, Parallel(-1, return_as="generator")(tasks), strict=True):
        means = outcomes.mean(axis=0)
        is_met = all(means[: len(cell.maxima)] <= cell.maxima)
        figures = " | ".join("" if math.isnan(mean) else f"{mean:.3f}" for mean in means)
        print(f"| {cell.label} | {figures} |{'' if is_met else ' MISSED'}", flush=True)
        is_all_met &= is_met
    return is_all_met


if __name__ == "__main__":
    sys.exit(run_studies(__doc__, STUDIES, run))
