"""Progress on standard error: a moving bar on a terminal, and a rare plain line anywhere else."""

from __future__ import annotations

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from tqdm import tqdm

# Seconds between updates.
_TERMINAL_INTERVAL = 0.2
_LOG_INTERVAL = 30.0


def say(message: str) -> None:
    """Tell the user of a wait. Standard error may be closed, or absent as under pythonw."""
    if sys.stderr is not None:
        with suppress(OSError, ValueError):
            sys.stderr.write(f"rsurf: {message}\n")
            getattr(sys.stderr, "flush", lambda: None)()


@contextmanager
def progress_bar(
    total: float, label: str, unit: str, shown: bool = True, delay: float = 0, done: float = 0
) -> Iterator[Callable[[float], None]]:
    """Yield a function that reports finished work.

    Work that ends within `delay` seconds shows nothing, and does not even import tqdm.
    """
    if not shown or sys.stderr is None:
        yield lambda amount: None
    elif _is_terminal(sys.stderr):
        with _moving_bar(total, label, unit, delay, done) as advance:
            yield advance
    else:
        yield _plain_lines(total, label, unit, done)


def _is_terminal(stream: object) -> bool:
    # A program may have put any object with a `write` in the stream's place.
    isatty = getattr(stream, "isatty", None)
    return isatty is not None and not getattr(stream, "closed", False) and isatty()


@contextmanager
def _moving_bar(
    total: float, label: str, unit: str, delay: float, done: float
) -> Iterator[Callable[[float], None]]:
    started = time.monotonic()
    bar: tqdm | None = None

    def advance(amount: float) -> None:
        nonlocal bar, done
        done += amount
        if bar is not None:
            bar.update(amount)
        elif done < total and time.monotonic() - started >= delay:
            bar = _open_bar(total, label, unit, done, transient=delay > 0)

    try:
        advance(0)
        yield advance
    finally:
        if bar is not None:
            bar.close()


def _open_bar(total: float, label: str, unit: str, done: float, transient: bool) -> tqdm:
    from tqdm import tqdm

    return tqdm(
        total=total,
        initial=done,
        desc=f"rsurf: {label}",
        unit=unit,
        leave=not transient,
        mininterval=_TERMINAL_INTERVAL,
        smoothing=0.02,
    )


def _plain_lines(total: float, label: str, unit: str, done: float) -> Callable[[float], None]:
    last_written = time.monotonic()

    def advance(amount: float) -> None:
        nonlocal done, last_written
        done += amount
        now = time.monotonic()
        if done < total and now - last_written >= _LOG_INTERVAL:
            last_written = now
            say(f"{label}: {done:,.0f} of {total:,.0f} {unit}s")

    return advance
