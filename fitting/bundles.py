"""Group short tasks, since a cluster spends some milliseconds on whatever it is sent."""

from __future__ import annotations

import math
from collections import deque
from collections.abc import Iterator
from itertools import islice
from typing import Generic, TypeVar

Task = TypeVar("Task")

_BUNDLE_SECONDS = 1.0
# A run's tasks may turn from short to long, and one worker then gets at most this many at once.
MAX_BUNDLE = 8


class Bundler(Generic[Task]):
    """Hands out each task once, in bundles of about a second's work. Longer tasks go alone."""

    def __init__(self, tasks: Iterator[Task]) -> None:
        self._tasks = tasks
        self._waiting: deque[Task] = deque()
        self._seconds_a_task = math.inf  # until one has been timed

    def record(self, tasks: int, seconds: float) -> None:
        """Note how long a bundle of so many tasks took."""
        self._seconds_a_task = max(seconds / tasks, _BUNDLE_SECONDS / MAX_BUNDLE)

    def take(self, slots: int) -> list[Task]:
        """Return the next bundle, or an empty one at the end. `slots` bundles are out at a time."""
        shortfall = max(slots * MAX_BUNDLE - len(self._waiting), 0)
        self._waiting.extend(islice(self._tasks, shortfall))
        if not self._waiting:
            return []

        affordable = int(_BUNDLE_SECONDS / self._seconds_a_task)
        # Bundles shrink as the tasks run out, so that the workers end together.
        fair_share = len(self._waiting) // slots
        size = max(min(affordable, fair_share), 1)
        return [self._waiting.popleft() for _ in range(size)]
