"""Measure the size and the power of the evidence, which gives the verdict, beside other tests'.

    python benchmarks/evidence_size.py [STUDY ...] [--samples N]

All studies take about a quarter of an hour on two cores. It exits with 1 when a target is missed.
"""

from __future__ import annotations

import math
import sys
import warnings
import zlib
from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

import bootstrap_size
import numpy as np
from bootstrap_size import LEVEL, RELATIONSHIP, Cell, Row
from joblib import Parallel, delayed
from population import KINDS, Member, draw_member
from processes import regressor_names
from statsmodels.tsa.stattools import coint
from statsmodels.tsa.vector_ar.vecm import coint_johansen, select_order
from studies import run_studies

import rsurf

REPS = 199
MAX_SIZES = {"none": 0.05, "stationary": 0.05, "pushed": 0.05, "moving": 0.10}
MIN_POWER = 0.53
QUANTILE = 0.25


def is_at_most(share: float, limit: float, samples: int) -> bool:
    """A limit on size allows two standard errors."""
    return share <= limit + 2 * math.sqrt(limit * (1 - limit) / samples)


def by_evidence(fit: rsurf.Fit, seed: int) -> list[float]:
    """Whether it finds a relationship, and whether it does so with no word of a moving average."""
    evidence = fit.evidence(REPS, seed, workers=1)
    is_found = evidence.decision() == RELATIONSHIP
    return [is_found, is_found and not any("moving average" in note for note in evidence.notes)]


def by_bootstrap(fit: rsurf.Fit, seed: int) -> bool:
    return fit.bootstrap_test(REPS, seed, workers=1).decision() == RELATIONSHIP


def by_engle_granger(member: Member) -> bool:
    values = member.data.to_numpy()
    _, pvalue, _ = coint(values[:, 0], values[:, 1:], maxlag=member.max_lags - 1, autolag="bic")
    return bool(pvalue <= LEVEL)


def by_johansen(member: Member) -> bool:
    """Whether the trace test rejects a rank of 0, with a free intercept and BIC's lags."""
    values = member.data.to_numpy()
    lagged_changes = select_order(values, member.max_lags - 1, deterministic="co").bic
    result = coint_johansen(values, det_order=0, k_ar_diff=lagged_changes)
    _, at_five_percent, _ = result.trace_stat_crit_vals[0]
    return bool(result.trace_stat[0] > at_five_percent)


def all_tests(member: Member, seed: int) -> list[float]:
    fit = rsurf.ardl(member.data, "y", regressor_names(member.k), max_lags=member.max_lags)
    return [
        *by_evidence(fit, seed),
        by_bootstrap(fit, seed),
        fit.bounds_test().decision() == RELATIONSHIP,
        by_engle_granger(member),
        by_johansen(member),
    ]


def quantile_tests(member: Member, seed: int) -> list[float]:
    x = regressor_names(member.k)
    fit = rsurf.qardl(member.data, "y", x, quantile=QUANTILE, max_lags=member.max_lags)
    return [*by_evidence(fit, seed), by_bootstrap(fit, seed)]


def population_row(
    kind: str, observe: Callable[[Member, int], list[float]], min_power: float, samples: int
) -> Row:
    warnings.simplefilter("ignore", rsurf.DataWarning)
    generator = np.random.default_rng(zlib.crc32(kind.encode()))
    outcomes = [observe(draw_member(kind, generator), seed) for seed in range(samples)]
    shares = np.mean(outcomes, axis=0).tolist()
    if kind in MAX_SIZES:
        return Row(shares, is_at_most(shares[0], MAX_SIZES[kind], samples))
    return Row(shares, shares[0] >= min_power)


def cell_row(cell: Cell, samples: int) -> Row:
    """The evidence keeps the limits that the bootstrap has on finding a relationship."""
    shares = np.mean(cell.outcomes(by_evidence, samples), axis=0).tolist()
    if cell.maximum:
        return Row(shares, is_at_most(shares[0], cell.maximum.relationships, samples))
    return Row(shares, cell.minimum is None or shares[0] >= cell.minimum.relationships)


class Study(NamedTuple):
    rows: dict[str, Callable[[int], Row]]  # each takes the number of samples
    samples: int
    rivals: Sequence[str] = ()


def of_cells(name: str, samples: int) -> Study:
    cells = bootstrap_size.STUDIES[name].cells
    return Study({cell.label: partial(cell_row, cell) for cell in cells}, samples)


STUDIES = {
    "population": Study(
        {kind: partial(population_row, kind, all_tests, MIN_POWER) for kind in KINDS},
        samples=2000,
        rivals=("bootstrap", "bounds", "Engle-Granger", "Johansen"),
    ),
    "quantile": Study(
        {kind: partial(population_row, kind, quantile_tests, 0.0) for kind in KINDS},
        samples=500,
        rivals=("bootstrap",),
    ),
    # The criterion does not matter to the evidence, so one study serves for each length.
    "45": of_cells("45-aic", 2000),
    "100": of_cells("100-aic", 1000),
    "further-45": of_cells("further-45", 1000),
    "further-100": of_cells("further-100", 1000),
    "models": of_cells("models", 1000),
    "terms": of_cells("terms", 400),
}


def run(name: str, samples: int | None) -> bool:
    """Print a study's table, and return whether it meets its targets."""
    measures, usual_samples, rivals = STUDIES[name]
    headings = ["evidence", "with no warning", *rivals]
    print(f"\n| {name} | {' | '.join(headings)} |")
    print("| --- |" + " ---: |" * len(headings))

    jobs = (delayed(measure)(samples or usual_samples) for measure in measures.values())
    rows = Parallel(n_jobs=-1, return_as="generator")(jobs)
    are_met = []
    for label, row in zip(measures, rows, strict=True):
        figures = " | ".join(f"{figure:.3f}" for figure in row.figures)
        print(f"| {label} | {figures} |{'' if row.is_met else ' MISSED'}", flush=True)
        are_met.append(row.is_met)
    return all(are_met)


if __name__ == "__main__":
    sys.exit(run_studies(__doc__, STUDIES, run))
