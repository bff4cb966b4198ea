"""Group short tasks, since a cluster spends some milliseconds on whatever it is sent."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterator
from itertools import islice
from typing import Generic, Protocol, TypeVar

MAX_BUNDLE_SECONDS = 1.0
MAX_BUNDLE_TASKS = 8


class Costed(Protocol):
    """A task that can estimate its own cost."""

    @property
    def core_seconds(self) -> float: ...


Task = TypeVar("Task", bound=Costed)


class Bundler(Generic[Task]):
    """Hands out each task once, in bundles of up to a second's work. Longer tasks go alone."""

    def __init__(self, tasks: Iterator[Task]) -> None:
        self._tasks = tasks
        self._waiting: deque[Task] = deque()

    def take(self, slots: int) -> list[Task]:
        """Return the next bundle, or an empty one at the end. `slots` bundles are out at a time."""
        shortfall = max(slots * MAX_BUNDLE_TASKS - len(self._waiting), 0)
        self._waiting.extend(islice(self._tasks, shortfall))
        if not self._waiting:
            return []

        # Bundles shrink as the tasks run out, so that the workers end together.
        max_tasks = min(len(self._waiting) // slots, MAX_BUNDLE_TASKS)
        bundle = [self._waiting.popleft()]
        seconds = bundle[0].core_seconds
        while len(bundle) < max_tasks:
            seconds += self._waiting[0].core_seconds
            if seconds > MAX_BUNDLE_SECONDS:
                break
            bundle.append(self._waiting.popleft())
        return bundle
