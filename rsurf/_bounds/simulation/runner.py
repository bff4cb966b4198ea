"""Run a family's simulator in blocks, on threads, within a stated amount of work."""

from __future__ import annotations

import importlib
import math
from collections.abc import Iterator, Sequence

import numpy as np

from rsurf._bounds.families import family_of
from rsurf._core.cases import Key, key_of
from rsurf._core.checks import student_df
from rsurf._core.design import Design
from rsurf._core.errors import WorkLimitError
from rsurf._core.progress import progress_bar, say
from rsurf._core.threads import available_cores, map_in_order
from rsurf._kernels import LANES
from rsurf._kernels.seeds import Seed, stream_key

from .block import N_BOUNDS, Block, Draws
from .layout import N_TRENDS

MAX_CORE_SECONDS = 3600
MAX_REPS = 100_000_000
# Rows times columns of one replication: a kernel holds eight of them, a few times over.
MAX_CELLS = 5_000_000

_BLOCK_SECONDS = 0.02
_MAX_BLOCK_REPS = 4096
_SECONDS_BEFORE_PROGRESS_BAR = 2


def core_seconds(design: Design, reps: int, errors: str = "normal") -> float:
    """Estimate the work from the design alone, so that a refusal is the same on every machine."""
    family = family_of(design)
    if errors != "normal" and family.fat_tailed_nanoseconds:
        nanoseconds = family.fat_tailed_nanoseconds(design)
    else:
        nanoseconds = family.nanoseconds(design)
    return nanoseconds * reps / 1e9


def check_work(design: Design, reps: int, errors: str, limit: float, advice: str) -> None:
    """Refuse a simulation that needs too much memory, or more than `limit` core-seconds."""
    if design.nobs is not None:
        columns = design.slopes + N_TRENDS + 1
        cells = design.nobs * columns
        if cells > MAX_CELLS:
            raise WorkLimitError(
                f"nobs times the number of columns is {cells:,}, and rsurf simulates at most "
                f"{MAX_CELLS:,}: nobs=None gives the asymptotic distribution"
            )

    family = family_of(design)
    normal = errors == "normal"
    family.check_size(design, normal)
    if reps > MAX_REPS:
        raise WorkLimitError(f"reps must be at most {MAX_REPS:,}, not {reps:,}")

    seconds = core_seconds(design, max(reps, LANES), errors)
    if seconds <= limit:
        return

    stretched_limit = limit * family.limit_factor(design, normal)
    if seconds > stretched_limit:
        raise WorkLimitError(
            f"{reps:,} draws for {design.describe()} would take about {math.ceil(seconds):,} "
            f"core-seconds, and the limit is {math.floor(stretched_limit):,}: {advice}"
        )
    say(f"{reps:,} draws will take about {seconds:,.0f} core-seconds. For a shorter wait, {advice}")


def _block_reps(design: Design, errors: str) -> int:
    """Return the multiple of LANES replications that takes about `_BLOCK_SECONDS`."""
    affordable_reps = _BLOCK_SECONDS / core_seconds(design, 1, errors)
    groups = max(int(affordable_reps // LANES), 1)
    return min(groups * LANES, _MAX_BLOCK_REPS)


def blocks(
    design: Design,
    cases: tuple[int, ...],
    errors: str,
    key: np.ndarray,
    reps: int,
    workers: int | None = 1,
    progress: bool = False,
) -> Iterator[tuple[int, Draws]]:
    """Yield each block's first replication and its draws, for every statistic of `cases`."""
    error_df = student_df(errors)
    simulator = importlib.import_module(family_of(design).simulator)
    block_reps = _block_reps(design, errors)

    def reps_from(first: int) -> int:
        return min(block_reps, reps - first)

    def simulate(first: int) -> tuple[int, Draws]:
        wanted = reps_from(first)
        padded = wanted + -wanted % LANES
        draws = simulator.draw_block(design, cases, Block(key, first, padded, error_df))
        return first, {name: values[:, :, :wanted] for name, values in draws.items()}

    firsts = range(0, reps, block_reps)
    with progress_bar(
        reps, "simulating", "draw", shown=progress, delay=_SECONDS_BEFORE_PROGRESS_BAR
    ) as advance:
        for first, draws in map_in_order(simulate, firsts, workers or available_cores()):
            advance(reps_from(first))
            yield first, draws


def _pool_regressors(values: np.ndarray, first: int) -> np.ndarray:
    """Take replication i from regressor i mod k, which pools them and keeps draws independent."""
    _, regressors, reps = values.shape
    if regressors == 1:
        return values[:, 0]

    offsets = np.arange(reps)
    return values[:, (first + offsets) % regressors, offsets]


def draw_statistics(
    design: Design,
    stats: Sequence[Key],
    errors: str,
    seed: Seed,
    reps: int,
    workers: int | None = None,
) -> dict[Key, np.ndarray]:
    """Return (bound, replication) for each of `stats`; `tx` is from each regressor in turn."""
    cases = tuple(dict.fromkeys(case for _, case in stats))
    key = stream_key(seed)

    out = {stat: np.empty((N_BOUNDS, reps)) for stat in stats}
    for first, draws in blocks(design, cases, errors, key, reps, workers, progress=True):
        for stat, case in stats:
            values = _pool_regressors(draws[key_of(stat, case)], first)
            out[stat, case][:, first : first + values.shape[1]] = values
    return out
