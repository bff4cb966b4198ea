"""What all benchmarks share: a result, and fair timing of two rivals."""

from __future__ import annotations

import subprocess
import sys
import time
from collections.abc import Callable
from typing import NamedTuple


class Result(NamedTuple):
    """`least` or `most` is the target; with neither, the figure is only reported."""

    name: str
    value: float
    detail: str
    least: float | None = None
    most: float | None = None

    @property
    def met(self) -> bool:
        return (self.least is None or self.value >= self.least) and (
            self.most is None or self.value <= self.most
        )


def best_times(*rivals: Callable[[], object], rounds: int = 5) -> list[float]:
    """Each rival's shortest time.

    They take turns, so that drift in the machine touches all alike.
    """
    times: list[list[float]] = [[] for _ in rivals]
    for _ in range(rounds):
        for own, rival in zip(times, rivals, strict=True):
            started = time.perf_counter()
            rival()
            own.append(time.perf_counter() - started)
    return [min(own) for own in times]


def peak_megabytes(script: str) -> float:
    """The peak resident memory of a new process that runs `script`. Needs Linux."""
    report = "\nprint(open('/proc/self/status').read().split('VmHWM:')[1].split()[0])"
    run = subprocess.run(
        [sys.executable, "-c", script + report], capture_output=True, text=True, check=True
    )
    return int(run.stdout.split()[-1]) / 1024
