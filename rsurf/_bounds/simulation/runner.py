"""Run a family's simulator in blocks, on threads, within a stated amount of work."""

from __future__ import annotations

import importlib
from collections.abc import Iterator, Sequence

import numpy as np

from rsurf._bounds.families import family_of
from rsurf._core.cases import Key, key_of
from rsurf._core.checks import student_df
from rsurf._core.design import Design
from rsurf._core.errors import WorkLimitError
from rsurf._core.progress import progress_bar
from rsurf._core.threads import available_cores, map_in_order
from rsurf._kernels import LANES

from .layout import Draws

MAX_CORE_SECONDS = 3600
MAX_REPS = 100_000_000
# Rows times columns of one replication: a kernel holds eight of them, a few times over.
MAX_CELLS = 5_000_000
_BLOCK_SECONDS = 0.02
_MOST_IN_BLOCK = 1024


def core_seconds(design: Design, reps: int, errors: str = "normal") -> float:
    """Estimate the work from the design alone, so that a refusal is the same on every machine."""
    family = family_of(design)
    nanoseconds = family.fat_tailed_nanoseconds if errors != "normal" else None
    return (nanoseconds or family.nanoseconds)(design) * reps / 1e9


def check_work(design: Design, reps: int, errors: str, limit: float, advice: str) -> None:
    cells = (design.nobs or 0) * (design.slopes + 4)
    if cells > MAX_CELLS:
        raise WorkLimitError(
            f"nobs times the number of columns is {cells:,}, and rsurf simulates at most "
            f"{MAX_CELLS:,}: nobs=None gives the asymptotic distribution"
        )
    if reps > MAX_REPS:
        raise WorkLimitError(f"reps must be at most {MAX_REPS:,}, not {reps:,}")
    if (seconds := core_seconds(design, reps, errors)) > limit:
        raise WorkLimitError(
            f"{reps:,} draws for {design.describe()} would take about {seconds:,.0f} "
            f"core-seconds, and the limit is {limit:,.0f}: {advice}"
        )


def stream_key(seed: int | Sequence[int] | None) -> np.ndarray:
    return np.random.SeedSequence(seed).generate_state(3, np.uint64)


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
    family, freedom = family_of(design), student_df(errors)
    draw_block = importlib.import_module(family.simulator).draw_block
    size = int(
        min(
            max(_BLOCK_SECONDS / core_seconds(design, 1, errors) // LANES, 1) * LANES,
            _MOST_IN_BLOCK,
        )
    )

    def task(first: int) -> tuple[int, Draws]:
        count = min(size, reps - first)
        draws = draw_block(design, cases, freedom, key, first, count + -count % LANES)
        return first, {name: values[:, :, :count] for name, values in draws.items()}

    with progress_bar(reps, "simulating", "draw", shown=progress, delay=2) as advance:
        for first, draws in map_in_order(task, range(0, reps, size), workers or available_cores()):
            advance(min(size, reps - first))
            yield first, draws


def draw_statistics(
    design: Design,
    stats: Sequence[Key],
    errors: str,
    seed: int | Sequence[int] | None,
    reps: int,
    workers: int | None = None,
) -> Draws:
    """Return (bound, replication) for each of `stats`.

    Replication i of `tx` is that of regressor i mod k, which pools them and keeps draws
    independent.
    """
    out = {stat: np.empty((2, reps)) for stat in stats}
    cases = tuple(dict.fromkeys(case for _, case in stats))
    for first, draws in blocks(
        design, cases, errors, stream_key(seed), reps, workers, progress=True
    ):
        for stat in stats:
            _, width, count = (values := draws[key_of(*stat)]).shape
            numbers = np.arange(count)
            taken = values[:, 0] if width == 1 else values[:, (first + numbers) % width, numbers]
            out[stat][:, first : first + count] = taken
    return out
