"""Progress bars on standard error."""

from __future__ import annotations

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any


@contextmanager
def progress_bar(
    total: float, label: str, unit: str, shown: bool = True, delay: float = 0, done: float = 0
) -> Iterator[Callable[[float], None]]:
    """Yield a function that reports finished work.

    Work that ends within `delay` seconds shows nothing.
    """
    started, bar = time.monotonic(), None

    def advance(amount: float) -> None:
        nonlocal bar, done
        done += amount
        if bar is not None:
            bar.update(amount)
        elif shown and done < total and time.monotonic() - started >= delay:
            bar = _open_bar(total, label, unit, done, transient=delay > 0)

    try:
        advance(0)
        yield advance
    finally:
        if bar is not None:
            bar.close()


def _open_bar(total: float, label: str, unit: str, done: float, transient: bool) -> Any:
    from tqdm import tqdm

    # A log file gets a line now and then; a terminal gets a moving bar.
    interval = 0.2 if sys.stderr is not None and sys.stderr.isatty() else 5.0
    return tqdm(
        total=total,
        initial=done,
        desc=f"rsurf: {label}",
        unit=unit,
        leave=not transient,
        mininterval=interval,
        smoothing=0.02,
    )
