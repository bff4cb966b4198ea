"""Where chunks run: on local cores through joblib, or on a dask.distributed cluster."""

from __future__ import annotations

import math
import sys
import time
import warnings
from collections.abc import Callable, Iterable, Iterator
from itertools import islice
from typing import TypeVar

from joblib import Parallel, delayed

from rsurf._core.errors import InputError, import_extra
from rsurf._core.threads import available_cores

Task = TypeVar("Task")
Result = TypeVar("Result")

_CONNECT_SECONDS, _RECOUNT_SECONDS = 10, 5
_QUEUED_PER_THREAD = 4


def run_tasks(
    function: Callable[[Task], Result],
    tasks: Iterable[Task],
    workers: int | None,
    scheduler: str | None,
) -> Iterator[tuple[Task, Result]]:
    """Yield each task with its result as it ends, taking only a few tasks ahead."""
    if scheduler is not None:
        return _on_cluster(function, iter(tasks), scheduler)
    return _on_cores(function, tasks, workers)


def _on_cores(
    function: Callable[[Task], Result], tasks: Iterable[Task], workers: int | None
) -> Iterator[tuple[Task, Result]]:
    # Kernels release the GIL, and threads leave no orphans behind when a run is killed.
    parallel = Parallel(
        workers or available_cores(),
        backend="threading",
        batch_size=1,
        return_as="generator_unordered",
    )
    results = parallel(delayed(_paired)(function, task) for task in tasks)
    try:
        for result in results:  # noqa: UP028 (`yield from` would close it before the filter is set)
            yield result
    finally:
        with warnings.catch_warnings():
            warnings.filterwarnings(
                "ignore", r"\d+ tasks"
            )  # The error that cut the run short says enough.
            results.close()


def _paired(function: Callable[[Task], Result], task: Task) -> tuple[Task, Result]:
    return task, function(task)


def _on_cluster(
    function: Callable[[Task], Result], tasks: Iterator[Task], scheduler: str
) -> Iterator[tuple[Task, Result]]:
    """Results come back over the connection, so workers need rsurf but no shared disk."""
    distributed = import_extra("distributed", "dask")
    try:
        client = distributed.Client(scheduler, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(
            f"no dask scheduler answers at {scheduler!r}: give the address that "
            "`dask scheduler` printed, such as tcp://127.0.0.1:8786"
        ) from error
    with client:
        if not client.nthreads():
            print(f"rsurf: waiting for a worker to join {scheduler}", file=sys.stderr, flush=True)
        running = distributed.as_completed(loop=client.loop)
        threads, counted = 1, -math.inf
        while True:
            if time.monotonic() - counted > _RECOUNT_SECONDS:  # Workers may come and go.
                threads, counted = max(sum(client.nthreads().values()), 1), time.monotonic()
            room = _QUEUED_PER_THREAD * threads - running.count()
            for task in islice(tasks, max(room, 0)):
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
