"""Measure a coefficient set's size errors on fresh designs from across its domain."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
import pandas as pd

from rsurf._bounds.families import FAMILIES
from rsurf._bounds.simulation.runner import (
    MAX_CORE_SECONDS,
    blocks,
    check_work,
    core_seconds,
    stream_key,
)
from rsurf._bounds.surfaces.store import BOUNDS, CoefficientSet, open_set
from rsurf._bounds.true_size import FALSE_ALARM, consistent
from rsurf._core.cases import Key
from rsurf._core.checks import choice, count, error_law, optional_count
from rsurf._core.choices import Folder
from rsurf._core.design import Design
from rsurf._core.errors import WorkLimitError
from rsurf._core.progress import progress_bar

from .designs import sample_design
from .executors import run_tasks

LEVELS = np.array([0.01, 0.05, 0.1, 0.25, 0.5, 0.75, 0.9])
MOST_DESIGNS = 20_000
_CORE_SECONDS_A_DESIGN, _LEAST_REPS = 1.0, 1000
# The largest of many noisy errors overstates the truth, so suspects are simulated again.
_RECHECK_FACTOR, _RECHECK_CORE_SECONDS = 8, 15
_SUSPECTS = {"5%": (0.05, 3), "1%": (0.01, 1), "any": (None, 1)}


class Trial(NamedTuple):
    number: int
    design: Design
    critical: dict[Key, np.ndarray]  # (bound, level)
    errors: str
    seed: tuple[int, ...]
    reps: int


class Audit(NamedTuple):
    """`cells` has a row for each design, statistic, case, bound and level; `worst` has the
    rechecks.
    """

    coefficients: CoefficientSet
    errors: str
    seed: int
    cells: pd.DataFrame
    worst: pd.DataFrame
    ok: bool


def true_sizes(trial: Trial) -> dict[Key, np.ndarray]:
    """Return the mean and the mean square of each replication's share of rejections, as (2,
    bound, level).
    """
    cases = tuple(dict.fromkeys(case for _, case in trial.critical))
    totals = {key: np.zeros((2, 2, len(LEVELS))) for key in trial.critical}
    for _, draws in blocks(trial.design, cases, trial.errors, stream_key(trial.seed), trial.reps):
        for key, critical in trial.critical.items():
            rejects = (np.less if key[0] == "t" else np.greater)(
                draws[key][:, None], critical[:, :, None, None]
            )
            width = rejects.shape[2]
            counts = rejects.sum(axis=2, dtype=np.float32)
            totals[key] += (
                counts.sum(axis=2) / width,
                np.einsum("blr,blr->bl", counts, counts) / width**2,
            )
    return {key: total / trial.reps for key, total in totals.items()}


def _shared_draws(designs: list[Design], errors: str) -> list[int]:
    """Draws in inverse proportion to the cube root of cost make a mean square's noise least."""
    costs = np.array([core_seconds(design, 1, errors) for design in designs])
    draws = costs ** (-1 / 3) * _CORE_SECONDS_A_DESIGN / np.mean(costs ** (2 / 3))
    return [max(int(each), _LEAST_REPS) for each in draws]


def _trials(
    coefficients: CoefficientSet, errors: str, seed: int, size: int, reps: int | None
) -> list[Trial]:
    family, trials = coefficients.family, []
    designs = [
        sample_design(family, coefficients.domain, f"sweep {seed} {number}")
        for number in range(size)
    ]
    for number, draws in enumerate(
        _shared_draws(designs, errors) if reps is None else [reps] * size
    ):
        design = designs[number]
        check_work(design, draws, errors, MAX_CORE_SECONDS, "lower reps")
        critical = {
            (stat, case): coefficients.curve(stat, design._replace(case=case)).critical_values(
                LEVELS
            )
            for stat, case in design.keys(family.variants[str(family.variant_of(design))].cases)
            if not coefficients.excludes(stat, design._replace(case=case))
        }
        trials.append(Trial(number, design, critical, errors, (seed, number, 3), draws))
    return trials


def _again(trial: Trial) -> Trial:
    factor = np.clip(
        _RECHECK_CORE_SECONDS / core_seconds(trial.design, trial.reps, trial.errors),
        2,
        _RECHECK_FACTOR,
    )
    return trial._replace(seed=(*trial.seed[:-1], 4), reps=int(factor * trial.reps))


def _run(
    trials: list[Trial],
    coefficients: CoefficientSet,
    label: str,
    workers: int | None,
    scheduler: str | None,
) -> pd.DataFrame:
    rows = []
    with progress_bar(len(trials), label, "design", delay=2) as advance:
        for trial, sizes in run_tasks(true_sizes, trials, workers, scheduler):
            for (stat, case), (size, square) in sizes.items():
                design = trial.design._replace(case=case)
                shared = (
                    trial.number,
                    design.describe(),
                    coefficients.family.variant_of(design),
                    design.df >= design.rows / 2,
                    design.coefficients / design.rows,
                    stat,
                    case,
                    trial.reps,
                    coefficients.stated_error(stat, design),
                )
                noise = np.sqrt((square - size**2) / (trial.reps - 1))
                rows += [
                    (*shared, BOUNDS[bound], LEVELS[at], size[bound, at], noise[bound, at])
                    for bound, at in np.ndindex(size.shape)
                ]
            advance(1)
    names = [
        "number",
        "design",
        "variant",
        "roomy",
        "crowding",
        "stat",
        "case",
        "reps",
        "allowance",
        "bound",
        "level",
        "size",
        "noise",
    ]
    cells = pd.DataFrame(rows, columns=names).sort_values(
        "number", kind="stable", ignore_index=True
    )
    return cells.assign(error=cells["size"] - cells["level"])


def _suspects(cells: pd.DataFrame) -> pd.DataFrame:
    """In each region, the cells whose error stands furthest beyond its noise, one a design."""
    ranked = cells.assign(excess=cells["error"].abs() - 3 * cells["noise"]).sort_values(
        "excess", ascending=False
    )
    picks = [
        (region if level is None else region[region["level"] == level])
        .drop_duplicates("number")
        .head(most)
        .assign(at=label)
        for _, region in ranked.groupby("roomy")
        for label, (level, most) in _SUSPECTS.items()
    ]
    return pd.concat(picks)[["at", "number", "stat", "case", "bound", "level", "error"]].rename(
        columns={"error": "first_error"}
    )


def audit(
    designs: int,
    family: str = "linear",
    surfaces: Folder = None,
    reps: int | None = None,
    seed: int = 0,
    errors: str | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
) -> Audit:
    if count("sweep", designs, 1) > MOST_DESIGNS:
        raise WorkLimitError(f"sweep must be at most {MOST_DESIGNS:,} designs, not {designs:,}")
    coefficients = open_set(surfaces, choice("family", family, tuple(FAMILIES)))
    law, seed = error_law(errors or coefficients.errors), count("seed", seed)
    reps = optional_count("reps", reps, 100)
    workers = optional_count("workers", workers, 1)
    trials = _trials(coefficients, law, seed, designs, reps)
    cells = _run(trials, coefficients, "sweep", workers, scheduler)
    suspects = _suspects(cells)
    again = [_again(trials[number]) for number in suspects["number"].unique().tolist()]
    worst = suspects.merge(_run(again, coefficients, "recheck", workers, scheduler))
    # A pooled size is steadier than a binomial count, so this test errs toward passing for tx.
    agrees = consistent(
        np.rint(cells["size"] * cells["reps"]).to_numpy(), cells["reps"].to_numpy(),
        cells["level"].to_numpy(), cells["allowance"].to_numpy(), FALSE_ALARM / len(cells),
    )  # fmt: skip
    return Audit(coefficients, law, seed, cells, worst, bool(agrees.all()))


def root_mean_square(cells: pd.DataFrame) -> float:
    """The root mean square size error over designs, with the simulation's own variance taken
    out.
    """
    if cells.empty:
        return float("nan")
    return float(np.sqrt(max((cells["error"] ** 2 - cells["noise"] ** 2).mean(), 0.0)))


def resolution(cells: pd.DataFrame) -> float:
    """A root mean square below this cannot be told from zero: the root of its square's
    standard error.
    """
    by_design = cells.groupby("number")["noise"].mean()
    return float((2 * (by_design**4).mean() / len(by_design)) ** 0.25)
