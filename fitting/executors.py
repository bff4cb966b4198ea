"""Where tasks run: on local cores through joblib, or on a dask.distributed cluster."""

from __future__ import annotations

import math
import sys
import time
import warnings
from collections.abc import Callable, Iterable, Iterator
from itertools import islice
from typing import TYPE_CHECKING, NamedTuple, TypeVar

from joblib import Parallel, delayed

from rsurf._core.errors import InputError, import_extra
from rsurf._core.threads import available_cores

if TYPE_CHECKING:
    from distributed import Client

Task = TypeVar("Task")
Outcome = TypeVar("Outcome")

_CONNECT_SECONDS = 10
# A cluster's workers may come and go, so its threads are counted this often.
_RECOUNT_SECONDS = 5
_QUEUED_PER_THREAD = 4


class Executor(NamedTuple):
    """The cluster at `scheduler` if there is one, else `workers` local cores, else all of them."""

    workers: int | None = None
    scheduler: str | None = None

    def run(
        self, function: Callable[[Task], Outcome], tasks: Iterable[Task]
    ) -> Iterator[tuple[Task, Outcome]]:
        """Yield each task with its outcome as it ends, taking only a few tasks ahead."""
        if self.scheduler is not None:
            return _on_cluster(function, iter(tasks), self.scheduler)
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


def _on_cluster(
    function: Callable[[Task], Outcome], tasks: Iterator[Task], scheduler: str
) -> Iterator[tuple[Task, Outcome]]:
    """Outcomes come back over the connection, so workers need rsurf but no shared disk."""
    distributed = import_extra("distributed", "dask")

    with _connect(scheduler) as client:
        if not client.nthreads():
            print(f"rsurf: waiting for a worker to join {scheduler}", file=sys.stderr, flush=True)

        running = distributed.as_completed(loop=client.loop)
        threads = 1
        last_count = -math.inf
        while True:
            if time.monotonic() - last_count > _RECOUNT_SECONDS:
                threads = max(sum(client.nthreads().values()), 1)
                last_count = time.monotonic()

            vacancies = max(_QUEUED_PER_THREAD * threads - running.count(), 0)
            for task in islice(tasks, vacancies):
                running.add(client.submit(_paired, function, task, pure=False))
            if running.is_empty():
                return

            try:
                yield next(running).result()
            except (
                distributed.KilledWorker,
                distributed.client.FutureCancelledError,
                OSError,
            ) as error:
                raise InputError(
                    f"the cluster at {scheduler} lost a task for good ({error}). "
                    "Finished work is kept, and the same command resumes"
                ) from error


def _connect(scheduler: str) -> Client:
    distributed = import_extra("distributed", "dask")
    try:
        return distributed.Client(scheduler, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(
            f"no dask scheduler answers at {scheduler!r}: give the address that "
            "`dask scheduler` printed, such as tcp://127.0.0.1:8786"
        ) from error
