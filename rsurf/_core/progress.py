"""Progress bars on standard error."""

from __future__ import annotations

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from tqdm import tqdm

# Seconds between updates: a terminal gets a moving bar, and a log file a line now and then.
_TERMINAL_INTERVAL = 0.2
_LOG_INTERVAL = 5.0


@contextmanager
def progress_bar(
    total: float, label: str, unit: str, shown: bool = True, delay: float = 0, done: float = 0
) -> Iterator[Callable[[float], None]]:
    """Yield a function that reports finished work.

    Work that ends within `delay` seconds shows nothing, and does not even import tqdm.
    """
    started = time.monotonic()
    bar: tqdm | None = None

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


def _open_bar(total: float, label: str, unit: str, done: float, transient: bool) -> tqdm:
    from tqdm import tqdm

    on_terminal = sys.stderr is not None and sys.stderr.isatty()
    return tqdm(
        total=total,
        initial=done,
        desc=f"rsurf: {label}",
        unit=unit,
        leave=not transient,
        mininterval=_TERMINAL_INTERVAL if on_terminal else _LOG_INTERVAL,
        smoothing=0.02,
    )
