"""Where tasks run: on local cores through joblib, or on a dask.distributed cluster."""

from __future__ import annotations

import warnings
from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

from joblib import Parallel, delayed

from rsurf._core.threads import available_cores

from .bundles import Task
from .cluster import Outcome, on_cluster


class Executor(NamedTuple):
    """The cluster at `scheduler` if there is one, else `workers` local cores, else all of them."""

    workers: int | None = None
    scheduler: str | None = None

    def run(
        self, function: Callable[[Task], Outcome], tasks: Iterable[Task]
    ) -> Iterator[tuple[Task, Outcome]]:
        """Yield each task with its outcome, in any order. `tasks` is read only a little ahead."""
        if self.scheduler is not None:
            return on_cluster(function, iter(tasks), self.scheduler)
        return _on_cores(function, tasks, self.workers or available_cores())


def _paired(function: Callable[[Task], Outcome], task: Task) -> tuple[Task, Outcome]:
    return task, function(task)


def _on_cores(
    function: Callable[[Task], Outcome], tasks: Iterable[Task], workers: int
) -> Iterator[tuple[Task, Outcome]]:
    # Kernels release the GIL, and threads leave no orphans behind when a run is killed.
    parallel = Parallel(workers, backend="threading", batch_size=1, return_as="generator_unordered")
    pairs = parallel(delayed(_paired)(function, task) for task in tasks)
    try:
        # `yield from` would close `pairs` before the filter below is set.
        for pair in pairs:  # noqa: UP028
            yield pair
    finally:
        # joblib warns of unfinished tasks, but the error that cut the run short says enough.
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", r"\d+ tasks")
            pairs.close()
