"""The loop over draws. A draw depends only on the seed and its own number."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Protocol

import numpy as np

from rsurf._core.progress import progress_bar
from rsurf._core.threads import available_cores, map_in_order
from rsurf._models.processes.base import Process
from rsurf._models.processes.panel import PanelProcess
from rsurf._models.processes.series import SeriesProcess
from rsurf._models.spec.procedure import Procedure

from .draws import Draws, gathered
from .panel_twin import PanelTwin
from .plain import HeldModel, HeldPath, PlainPath
from .routes import Route, route_of
from .statistics import Statistic

_PROGRESS_DELAY = 1.0


class _Path(Protocol):
    @property
    def batch_size(self) -> int: ...

    def run(self, shocks: np.ndarray) -> Draws: ...


def resample(
    process: Process,
    procedure: Procedure | HeldModel,
    statistic: Statistic,
    reps: int,
    seed: int,
    workers: int | None = 1,
) -> Draws:
    """Draw from `process`, put each draw through `procedure`, and compute `statistic` of it.

    `workers` is the number of threads, and None is one for each core.
    """
    path = _fastest_path(process, procedure, statistic)
    size = path.batch_size
    firsts = range(0, reps, size)
    generator = np.random.default_rng(seed)
    shocks = (process.shocks(generator, min(size, reps - first)) for first in firsts)

    def run(batch: np.ndarray) -> Draws:
        with np.errstate(all="ignore"):  # An explosive or singular draw is counted as such.
            return path.run(batch)

    def batches() -> Iterator[Draws]:
        threads = min(workers or available_cores(), len(firsts))
        with progress_bar(reps, "bootstrap", "draw", delay=_PROGRESS_DELAY) as advance:
            for batch in map_in_order(run, shocks, threads):
                advance(batch.reps)
                yield batch

    return gathered(batches(), reps)


def _fastest_path(
    process: Process, procedure: Procedure | HeldModel, statistic: Statistic
) -> _Path:
    if isinstance(procedure, HeldModel):
        return HeldPath(process, procedure, statistic)

    route = route_of(procedure, process.data.is_panel, type(statistic))
    if isinstance(process, PanelProcess) and route is Route.PANEL:
        return PanelTwin(process, procedure)
    if isinstance(process, SeriesProcess) and route is not Route.PLAIN:
        from .compiled_twin import CompiledTwin  # It loads numba.

        return CompiledTwin(process, procedure, statistic, route)
    return PlainPath(process, procedure, statistic)
