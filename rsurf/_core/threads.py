"""Share work among the machine's cores."""

from __future__ import annotations

import os
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from operator import length_hint
from typing import TypeVar

Item = TypeVar("Item")
Outcome = TypeVar("Outcome")

_PENDING_PER_WORKER = 2


def available_cores() -> int:
    """Count the cores that this process may use."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def map_in_order(
    task: Callable[[Item], Outcome], items: Iterable[Item], workers: int
) -> Iterator[Outcome]:
    """Map on threads with only a few results pending, so that memory stays flat."""
    if workers == 1 or length_hint(items) == 1:
        yield from map(task, items)
        return

    pool = ThreadPoolExecutor(workers)
    pending: deque[Future[Outcome]] = deque()
    try:
        for item in items:
            pending.append(pool.submit(task, item))
            if len(pending) > _PENDING_PER_WORKER * workers:
                yield pending.popleft().result()

        while pending:
            yield pending.popleft().result()
    finally:
        # After an interrupt or an error, wait only for the tasks that have begun.
        pool.shutdown(cancel_futures=True)
