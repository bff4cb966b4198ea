"""What all benchmarks share: a result, and fair timing of two rivals."""

from __future__ import annotations

import math
import subprocess
import sys
import time
from collections.abc import Callable
from typing import NamedTuple

_PRINT_PEAK_KILOBYTES = "print(open('/proc/self/status').read().split('VmHWM:')[1].split()[0])"


class Result(NamedTuple):
    """One figure. `minimum` or `maximum` is its target; with neither, it is only reported."""

    name: str
    value: float
    detail: str = ""
    minimum: float | None = None
    maximum: float | None = None

    @property
    def met(self) -> bool:
        is_high_enough = self.minimum is None or self.value >= self.minimum
        is_low_enough = self.maximum is None or self.value <= self.maximum
        return is_high_enough and is_low_enough

    @property
    def target(self) -> str:
        if self.minimum is not None:
            return f">= {self.minimum:g}"
        if self.maximum is not None:
            return f"<= {self.maximum:g}"
        return ""


def best_times(*rivals: Callable[[], object], rounds: int = 5) -> list[float]:
    """Return each rival's shortest time, in seconds.

    They take turns, so that drift in the machine touches all alike.
    """
    best = [math.inf] * len(rivals)
    for _ in range(rounds):
        for position, rival in enumerate(rivals):
            started = time.perf_counter()
            rival()
            seconds = time.perf_counter() - started
            best[position] = min(best[position], seconds)
    return best


def run_script(script: str, env: dict[str, str] | None = None) -> str:
    """Run `script` in a new process, and return what it prints."""
    command = [sys.executable, "-c", script]
    process = subprocess.run(command, env=env, capture_output=True, text=True, check=True)
    return process.stdout


def peak_megabytes(script: str) -> float:
    """Return the peak resident memory of a new process that runs `script`. Needs Linux."""
    output = run_script(f"{script}\n{_PRINT_PEAK_KILOBYTES}")
    kilobytes = int(output.split()[-1])
    return kilobytes / 1024
