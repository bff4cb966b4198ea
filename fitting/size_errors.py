"""Measure a coefficient set's size errors on fresh designs from across its domain.

A size error is the true size of a critical value less its level. A *cell* is one such error:
that of one design, statistic, case, bound and level.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

from rsurf._bounds.simulation.runner import (
    MAX_CORE_SECONDS,
    blocks,
    check_work,
    core_seconds,
    stream_key,
)
from rsurf._bounds.surfaces.store import BOUNDS, CoefficientSet
from rsurf._bounds.true_size import FALSE_ALARM, consistent
from rsurf._core.cases import Key
from rsurf._core.design import Design
from rsurf._core.progress import progress_bar

from .executors import Executor
from .random_designs import sample_design

LEVELS = np.array([0.01, 0.05, 0.1, 0.25, 0.5, 0.75, 0.9])
LOW_DF_REGION = "df < rows/2"
HIGH_DF_REGION = "df >= rows/2"

# Where the user gives no reps.
_MEAN_CORE_SECONDS = 1.0
_MIN_REPS = 1000

# The last entry of a stream's key, which keeps these draws apart from all others.
_FIRST_STREAM = 3
_RECHECK_STREAM = 4

# The largest of many noisy errors overstates the truth, so suspects are simulated again.
_RECHECK_CORE_SECONDS = 15
_MIN_RECHECK_FACTOR = 2
_MAX_RECHECK_FACTOR = 8
_NOISE_MARGIN = 3  # in standard errors


class _Search(NamedTuple):
    """A search for suspects: at one level, or at any where `level` is None."""

    label: str
    level: float | None
    designs: int


_SEARCHES = (
    _Search("5%", level=0.05, designs=3),
    _Search("1%", level=0.01, designs=1),
    _Search("any", level=None, designs=1),
)


class Trial(NamedTuple):
    """One design's critical values, and the simulation that is to test them."""

    number: int
    design: Design
    critical_values: dict[Key, np.ndarray]  # (bound, level)
    errors: str
    seed: int
    stream: int
    reps: int

    @property
    def core_seconds(self) -> float:
        return core_seconds(self.design, self.reps, self.errors)


class TrueSizes(NamedTuple):
    """Simulated sizes with their standard errors, both as (bound, level)."""

    sizes: np.ndarray
    std_errors: np.ndarray


class Cell(NamedTuple):
    """One true size. The fields are the columns of a frame of cells."""

    number: int  # of the design, within the sweep
    design: str
    variant: str | None
    region: str
    crowding: float  # coefficients / rows
    stat: str
    case: int
    reps: int
    allowance: float  # the surface's stated error
    bound: str
    level: float
    size: float
    noise: float  # the size's standard error
    error: float


class SizeErrors(NamedTuple):
    """What a sweep measured, and on which surfaces."""

    family: str
    source: str
    errors: str
    seed: int
    cells: pd.DataFrame
    # The suspect cells, simulated again. `at` names the search, and `first_error` what it found.
    rechecked: pd.DataFrame
    ok: bool


def measure_size_errors(
    coefficients: CoefficientSet,
    designs: int,
    *,
    reps: int | None,
    seed: int,
    errors: str,
    executor: Executor,
) -> SizeErrors:
    """Simulate `designs` fresh designs, and then the worst-looking of them again."""
    trials = _plan_trials(coefficients, designs, reps, seed, errors)
    cells = _run_trials(trials, coefficients, "sweep", executor)

    suspects = _suspects(cells)
    rechecks = [_recheck(trials[number]) for number in suspects["number"].unique().tolist()]
    fresh_cells = _run_trials(rechecks, coefficients, "recheck", executor)

    source = "shipped with rsurf" if coefficients.is_shipped else f"in {coefficients.folder}"
    return SizeErrors(
        family=coefficients.family.name,
        source=source,
        errors=errors,
        seed=seed,
        cells=cells,
        rechecked=suspects.merge(fresh_cells),
        ok=_all_consistent(cells),
    )


def _plan_trials(
    coefficients: CoefficientSet, count: int, reps: int | None, seed: int, errors: str
) -> list[Trial]:
    designs = [
        sample_design(coefficients.family, coefficients.domain, f"sweep {seed} {number}")
        for number in range(count)
    ]
    reps_by_design = _allocate_reps(designs, errors) if reps is None else [reps] * count

    trials = []
    for number, design in enumerate(designs):
        check_work(design, reps_by_design[number], errors, MAX_CORE_SECONDS, "lower reps")
        trial = Trial(
            number=number,
            design=design,
            critical_values=_critical_values(coefficients, design),
            errors=errors,
            seed=seed,
            stream=_FIRST_STREAM,
            reps=reps_by_design[number],
        )
        trials.append(trial)
    return trials


def _allocate_reps(designs: list[Design], errors: str) -> list[int]:
    """Draws in inverse proportion to the cube root of cost make a mean square's noise least."""
    costs = np.array([core_seconds(design, 1, errors) for design in designs])
    allocation = costs ** (-1 / 3) * _MEAN_CORE_SECONDS / np.mean(costs ** (2 / 3))
    return [max(int(reps), _MIN_REPS) for reps in allocation]


def _critical_values(coefficients: CoefficientSet, design: Design) -> dict[Key, np.ndarray]:
    """Look up every statistic of the design, in every case that the surfaces cover."""
    family = coefficients.family
    variant = family.variants[str(family.variant_of(design))]

    critical_values = {}
    for stat, case in design.keys(variant.cases):
        in_case = design._replace(case=case)
        if not coefficients.excludes(stat, in_case):
            critical_values[stat, case] = coefficients.curve(stat, in_case).critical_values(LEVELS)
    return critical_values


def _run_trials(
    trials: list[Trial], coefficients: CoefficientSet, label: str, executor: Executor
) -> pd.DataFrame:
    """Return the trials' cells in the order of their designs, whichever ends first."""
    cells: list[Cell] = []
    with progress_bar(len(trials), label, "design", delay=2) as advance:
        for trial, true_sizes in executor.run(simulate_trial, trials):
            cells.extend(_cells(trial, true_sizes, coefficients))
            advance(1)

    frame = pd.DataFrame(cells, columns=Cell._fields)
    return frame.sort_values("number", kind="stable", ignore_index=True)


def simulate_trial(trial: Trial) -> dict[Key, TrueSizes]:
    """Find how often each of the trial's critical values rejects a true null."""
    cases = tuple(dict.fromkeys(case for _, case in trial.critical_values))
    stream = stream_key((trial.seed, trial.number, trial.stream))

    # A replication has one tx a regressor, so what is summed is its share of rejections.
    sums = {key: np.zeros((len(BOUNDS), len(LEVELS))) for key in trial.critical_values}
    sums_of_squares = {key: np.zeros_like(total) for key, total in sums.items()}
    for _, draws in blocks(trial.design, cases, trial.errors, stream, trial.reps):
        for (stat, case), critical_values in trial.critical_values.items():
            counts = _count_rejections(stat, draws[stat, case], critical_values)
            pooled = draws[stat, case].shape[1]
            sums[stat, case] += counts.sum(axis=2) / pooled
            sums_of_squares[stat, case] += np.einsum("blr,blr->bl", counts, counts) / pooled**2

    true_sizes = {}
    for key in trial.critical_values:
        sizes = sums[key] / trial.reps
        variances = sums_of_squares[key] / trial.reps - sizes**2
        true_sizes[key] = TrueSizes(sizes, std_errors=np.sqrt(variances / (trial.reps - 1)))
    return true_sizes


def _count_rejections(stat: str, draws: np.ndarray, critical_values: np.ndarray) -> np.ndarray:
    """From draws as (bound, pooled statistic, replication) to (bound, level, replication)."""
    is_beyond = np.less if stat == "t" else np.greater
    rejects = is_beyond(draws[:, None], critical_values[:, :, None, None])
    return rejects.sum(axis=2, dtype=np.float32)


def _cells(
    trial: Trial, true_sizes: dict[Key, TrueSizes], coefficients: CoefficientSet
) -> Iterator[Cell]:
    for (stat, case), (sizes, std_errors) in true_sizes.items():
        design = trial.design._replace(case=case)
        description = design.describe()
        variant = coefficients.family.variant_of(design)
        region = HIGH_DF_REGION if design.df >= design.rows / 2 else LOW_DF_REGION
        crowding = design.coefficients / design.rows
        allowance = coefficients.stated_error(stat, design)

        for row, bound in enumerate(BOUNDS):
            for column, level in enumerate(LEVELS):
                yield Cell(
                    number=trial.number,
                    design=description,
                    variant=variant,
                    region=region,
                    crowding=crowding,
                    stat=stat,
                    case=case,
                    reps=trial.reps,
                    allowance=allowance,
                    bound=bound,
                    level=level,
                    size=sizes[row, column],
                    noise=std_errors[row, column],
                    error=sizes[row, column] - level,
                )


def _suspects(cells: pd.DataFrame) -> pd.DataFrame:
    """In each region, the cells whose error stands furthest beyond its noise, one a design."""
    excess = cells["error"].abs() - _NOISE_MARGIN * cells["noise"]
    ranked = cells.assign(excess=excess).sort_values("excess", ascending=False)

    picks = []
    for _, region in ranked.groupby("region"):
        for search in _SEARCHES:
            candidates = region if search.level is None else region[region["level"] == search.level]
            worst = candidates.drop_duplicates("number").head(search.designs)
            picks.append(worst.assign(at=search.label))

    suspects = pd.concat(picks).rename(columns={"error": "first_error"})
    return suspects[["at", "number", "stat", "case", "bound", "level", "first_error"]]


def _recheck(trial: Trial) -> Trial:
    """The same trial with new draws, and more of them."""
    affordable = _RECHECK_CORE_SECONDS / trial.core_seconds
    factor = np.clip(affordable, _MIN_RECHECK_FACTOR, _MAX_RECHECK_FACTOR)
    return trial._replace(stream=_RECHECK_STREAM, reps=int(factor * trial.reps))


def _all_consistent(cells: pd.DataFrame) -> bool:
    """Is every size within simulation noise and the stated error of its level?"""
    # A pooled size is steadier than a binomial count, so this test errs toward passing for tx.
    rejections = np.rint(cells["size"] * cells["reps"])
    agrees = consistent(
        rejections.to_numpy(),
        cells["reps"].to_numpy(),
        cells["level"].to_numpy(),
        cells["allowance"].to_numpy(),
        FALSE_ALARM / len(cells),
    )
    return bool(agrees.all())


def rms_errors(cells: pd.DataFrame, by: list[str]) -> pd.DataFrame:
    """Sum up the cells, with a row for each group that the columns `by` make."""
    ordered = cells.sort_values(
        ["region", "variant", "stat", "case", "bound"], ascending=[False, True, True, True, True]
    )

    rows = []
    for labels, group in ordered.groupby(by, sort=False):
        by_level = {level: _root_mean_square(part) for level, part in group.groupby("level")}
        figures = {
            "designs": group["number"].nunique(),
            "rms_5%": by_level[0.05],
            "rms_1%": by_level[0.01],
            "rms_largest": max(by_level.values()),
            "resolution_5%": _resolution(group[group["level"] == 0.05]),
        }
        rows.append(dict(zip(by, labels, strict=True)) | figures)
    return pd.DataFrame(rows)


def _root_mean_square(cells: pd.DataFrame) -> float:
    """The root mean square size error, with the simulation's own variance taken out."""
    mean_square = (cells["error"] ** 2 - cells["noise"] ** 2).mean()
    return float(np.sqrt(max(mean_square, 0.0)))


def _resolution(cells: pd.DataFrame) -> float:
    """The smallest root mean square that can be told from zero.

    It is the root of the mean square's standard error.
    """
    noise = cells.groupby("number")["noise"].mean()
    mean_square_variance = 2 * (noise**4).mean() / len(noise)
    return float(mean_square_variance**0.25)


def worst_errors(rechecked: pd.DataFrame) -> pd.DataFrame:
    """The rechecked cells, by search and then by the size of their error."""
    ranked = rechecked.assign(magnitude=rechecked["error"].abs())
    ranked = ranked.sort_values(["at", "magnitude"], ascending=False, ignore_index=True)
    labels = ["at", "design", "region", "stat", "case", "bound", "level"]
    return ranked[[*labels, "first_error", "error", "noise", "reps"]]
