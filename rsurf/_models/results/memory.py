"""Keep costly results, so that a verdict and every format of a report share one run."""

from __future__ import annotations

from collections.abc import Callable, Hashable
from typing import TypeVar, cast

Outcome = TypeVar("Outcome")


class Memory:
    """Only the last run under each name is kept, so that a loop over seeds does not fill it."""

    def __init__(self) -> None:
        self._last: dict[str, tuple[Hashable, object]] = {}

    def recall(self, name: str, options: Hashable, run: Callable[[], Outcome]) -> Outcome:
        last = self._last.get(name)
        if last is None or last[0] != options:
            last = (options, run())
            self._last[name] = last
        return cast(Outcome, last[1])
