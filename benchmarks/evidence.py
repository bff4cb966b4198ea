"""The evidence: the time of both its nulls over one bootstrap's, and its memory."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial

from bootstrap import DANISH
from models import walks
from timing import Result, best_times, peak_megabytes

import rsurf

ROUNDS = 9

danish = partial(rsurf.ardl, "danish_data", "lrm", ["lry", "ibo", "ide"])


def over_the_bootstrap(design: str, fit: Callable[[], rsurf.Fit]) -> Result:
    # A fit remembers its nulls, so every call gets a new one, fitted beforehand.
    fits = [fit() for _ in range(2 * ROUNDS)]
    ours, theirs = best_times(
        lambda: fits.pop().evidence(), lambda: fits.pop().bootstrap_test(), rounds=ROUNDS
    )
    return Result(
        name=f"`evidence` {design}, time over `bootstrap_test`",
        value=ours / theirs,
        detail=f"{ours * 1e3:.1f} and {theirs * 1e3:.1f} ms",
        maximum=2,
    )


def memory() -> Result:
    few, many = (
        peak_megabytes(f"import rsurf; {DANISH}.evidence({reps}).table") for reps in (1999, 199_900)
    )
    return Result(
        name="`evidence`, peak memory at a hundred times the draws",
        value=many / few,
        detail=f"{many:.0f} and {few:.0f} MB",
        maximum=1.1,
    )


def results() -> Iterator[Result]:
    wide = partial(rsurf.ardl, walks(137, list("yabcdef")), "y", list("abcdef"), max_lags=4)
    yield over_the_bootstrap("after a search", partial(danish, ic="aic"))
    yield over_the_bootstrap("after a large search", wide)
    yield over_the_bootstrap("with fixed lags", partial(danish, lags=2))
    yield memory()
