"""Measure the bootstrap's size, power and coverage beside the usual practice's.

    python benchmarks/bootstrap_size.py [STUDY ...] [--samples N]

All studies take about an hour on two cores. It exits with 1 when a target is missed.
"""

from __future__ import annotations

import sys
import warnings
import zlib
from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from joblib import Parallel, delayed
from processes import FURTHER, NULLS, RELATED, Process, regressor_names
from studies import run_studies

import rsurf

LEVEL = 0.05
REPS = 399
USUAL_SAMPLES = 2000
MAX_REFUSED_SHARE = 0.05
RELATIONSHIP = "level relationship"

Model = Callable[[pd.DataFrame, str, list[str]], rsurf.Fit]
Observer = Callable[[rsurf.Fit, int], list[float]]  # of a fit and a seed


class Limits(NamedTuple):
    """For the share of samples in which F and t reject, and in which a relationship is found."""

    rejections: float
    relationships: float


MAX_SIZES = {"calmer": Limits(0.11, 0.05), "moving average": Limits(0.16, 0.10)}
USUAL_MAX_SIZE = Limits(0.08, 0.05)
MIN_POWERS = {"related": Limits(0.17, 0.13), "related, mixed": Limits(0.19, 0.12)}
MIN_COVERAGE = 0.89


class Cell(NamedTuple):
    """One row of a study: a process, and how its samples are fitted."""

    label: str
    process: Process
    rows: int
    k: int
    model: Model
    maximum: Limits | None = None
    minimum: Limits | None = None

    def outcomes(self, observe: Observer, samples: int) -> list[list[float]]:
        """Observe the fit of each sample. A rare one that rsurf refuses is replaced."""
        warnings.simplefilter("ignore", rsurf.DataWarning)  # of lopsided splits
        generator = np.random.default_rng([zlib.crc32(self.label.encode()), self.rows])
        outcomes: list[list[float]] = []
        refused = 0
        while len(outcomes) < samples:
            data = self.process.sample(self.rows, self.k, generator)
            try:
                fit = self.model(data, "y", regressor_names(self.k))
                outcomes.append(observe(fit, len(outcomes)))
            except rsurf.InputError:  # a drifting regressor may never fall, and so has no split
                refused += 1
                if refused > MAX_REFUSED_SHARE * samples:
                    raise
        if refused:
            print(f"{self.label}: {refused} refused sample(s) replaced", file=sys.stderr)
        return outcomes


class Row(NamedTuple):
    figures: list[float]
    is_met: bool


def bootstrap_decisions(fit: rsurf.Fit, seed: int) -> list[float]:
    bootstrap = fit.bootstrap_test(REPS, seed, workers=1)
    return [
        bootstrap.table.loc["F", "pvalue"] <= LEVEL,
        bootstrap.table.loc["t", "pvalue"] <= LEVEL,
        bootstrap.decision() == RELATIONSHIP,
    ]


def decisions(fit: rsurf.Fit, seed: int) -> list[float]:
    bounds = fit.bounds_test()
    return [
        bounds.table.loc["F", ["p_i0", "p_i1"]].max() < LEVEL,
        bounds.decision() == RELATIONSHIP,
        *bootstrap_decisions(fit, seed),
    ]


def rejections(cell: Cell, samples: int, observe: Observer = decisions) -> Row:
    shares = np.mean(cell.outcomes(observe, samples), axis=0).tolist()
    *_, by_f, by_t, relationships = shares
    is_met = True
    if cell.maximum:
        is_met = max(by_f, by_t) <= cell.maximum.rejections
        is_met &= relationships <= cell.maximum.relationships
    if cell.minimum:
        is_met = by_f >= cell.minimum.rejections and relationships >= cell.minimum.relationships
    return Row(shares, is_met)


def bootstrap_rejections(cell: Cell, samples: int) -> Row:
    return rejections(cell, samples, bootstrap_decisions)


def coverage(cell: Cell, samples: int) -> Row:
    truth = -np.asarray(cell.process.b) / cell.process.a

    def shares_covered(fit: rsurf.Fit, seed: int) -> list[float]:
        assert isinstance(fit, rsurf.ARDLFit)
        tables = (fit.long_run, fit.bootstrap_intervals(REPS, seed=seed).loc["long_run"])
        return [((each["lower"] <= truth) & (truth <= each["upper"])).mean() for each in tables]

    outcomes = cell.outcomes(shares_covered, samples)
    by_delta_method, by_bootstrap = np.mean(outcomes, axis=0).tolist()
    return Row([by_delta_method, by_bootstrap], is_met=by_bootstrap >= MIN_COVERAGE)


def main_cells(rows: int, k: int, model: Model, minima: dict[str, Limits]) -> list[Cell]:
    cells = [
        Cell(name, process, rows, k, model, maximum=MAX_SIZES.get(name, USUAL_MAX_SIZE))
        for name, process in NULLS.items()
    ]
    cells += [
        Cell(name, process, rows, k, model, minimum=minima.get(name))
        for name, process in RELATED.items()
    ]
    return cells


def with_step(data: pd.DataFrame, y: str, x: list[str]) -> rsurf.Fit:
    step = np.arange(len(data)) >= len(data) / 2
    return rsurf.ardl(data.assign(step=step), y, x, fixed="step", max_lags=3, ic="aic")


AIC_3 = partial(rsurf.ardl, max_lags=3, ic="aic")
BIC_3 = partial(rsurf.ardl, max_lags=3, ic="bic")
AIC_4 = partial(rsurf.ardl, max_lags=4, ic="aic")
NARDL = partial(rsurf.nardl, asymmetric="x1", max_lags=3, ic="aic")
LOW_QUANTILE = partial(rsurf.qardl, quantile=0.1, max_lags=3, ic="aic")
HELD = partial(Cell, maximum=USUAL_MAX_SIZE)
SHORT_RUN = Process(w=0.5, phi=0.3)

MODELS = [
    HELD("five walks, 40 rows, no options", NULLS["plain"], 40, 4, rsurf.ardl),
    HELD("NARDL, plain", NULLS["plain"], 45, 2, NARDL),
    HELD("NARDL, dynamics", NULLS["dynamics"], 45, 2, NARDL),
    HELD("NARDL, drift", NULLS["drift"], 45, 2, NARDL),
    HELD("NARDL, mixed, 100 rows", NULLS["mixed"], 100, 2, NARDL),
    HELD("quantile 0.1, fat, 100 rows", NULLS["fat"], 100, 2, LOW_QUANTILE),
    *(
        HELD(f"case {case}", SHORT_RUN, 45, 3, partial(AIC_3, case=case))
        for case in (1, 2, 4, 5, 11)
    ),
    HELD("two lags, fixed in advance", SHORT_RUN, 45, 3, partial(rsurf.ardl, lags=2)),
    HELD("quarterly dummies", SHORT_RUN, 45, 3, partial(AIC_3, seasonal=4)),
    HELD("a step dummy", SHORT_RUN, 60, 2, with_step),
]
SEARCHES: dict[str, dict[str, Any]] = {
    "break": {"breaks": "auto"},
    "frequency": {"fourier": "auto"},
}
SEARCHED_TERMS = [
    Cell(f"{search}, {name}", process, 60, 2, partial(AIC_3, **options), maximum)
    for search, options in SEARCHES.items()
    for name, process, maximum in (
        ("plain", NULLS["plain"], USUAL_MAX_SIZE),
        ("dynamics", NULLS["dynamics"], USUAL_MAX_SIZE),
        ("mixed", NULLS["mixed"], USUAL_MAX_SIZE),
        ("drift", NULLS["drift"], USUAL_MAX_SIZE),
        ("calmer", NULLS["calmer"], None),
        ("moving average", NULLS["moving average"], None),
        ("related", RELATED["related"], None),
    )
]
SEARCHED_TERMS += [
    HELD("break, lags fixed", SHORT_RUN, 60, 2, partial(rsurf.ardl, lags=2, breaks="auto")),
    HELD("frequency, lags fixed", SHORT_RUN, 60, 2, partial(rsurf.ardl, lags=2, fourier="auto")),
    HELD("both, case 5", SHORT_RUN, 60, 2, partial(AIC_3, breaks="auto", fourier="auto", case=5)),
]
INTERVAL_PROCESS = Process(a=-0.3, b=0.3, w=0.5, phi=0.3, A=0.3)
INTERVALS = [
    Cell("45 rows, AIC", INTERVAL_PROCESS, 45, 3, AIC_3),
    Cell("45 rows, BIC", INTERVAL_PROCESS, 45, 3, BIC_3),
    Cell("100 rows, AIC", INTERVAL_PROCESS, 100, 3, AIC_4),
]


class Study(NamedTuple):
    cells: list[Cell]
    measure: Callable[[Cell, int], Row] = rejections
    headings: tuple[str, ...] = ("bounds: F", "relationship", "bootstrap: F", "t", "relationship")


STUDIES = {
    "45-aic": Study(main_cells(45, 3, AIC_3, MIN_POWERS)),
    "45-bic": Study(main_cells(45, 3, BIC_3, {})),
    "100-aic": Study(main_cells(100, 2, AIC_4, {})),
    "models": Study(MODELS),
    "terms": Study(SEARCHED_TERMS, bootstrap_rejections, ("bootstrap: F", "t", "relationship")),
    "further-45": Study([Cell(name, each, 45, 3, AIC_3) for name, each in FURTHER.items()]),
    "further-100": Study([Cell(name, each, 100, 2, AIC_4) for name, each in FURTHER.items()]),
    "intervals": Study(INTERVALS, coverage, ("delta method", "bootstrap")),
}


def run(name: str, samples: int | None) -> bool:
    """Print a study's table, and return whether it meets its targets."""
    cells, measure, headings = STUDIES[name]
    print(f"\n| {name} | {' | '.join(headings)} |")
    print("| --- |" + " ---: |" * len(headings))

    rows = Parallel(n_jobs=-1)(delayed(measure)(cell, samples or USUAL_SAMPLES) for cell in cells)
    for cell, row in zip(cells, rows, strict=True):
        figures = " | ".join(f"{figure:.3f}" for figure in row.figures)
        print(f"| {cell.label} | {figures} |{'' if row.is_met else ' MISSED'}", flush=True)
    return all(row.is_met for row in rows)


if __name__ == "__main__":
    sys.exit(run_studies(__doc__, STUDIES, run))
