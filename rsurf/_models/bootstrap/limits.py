"""How much refitting a call may ask for, and how it is cut into batches."""

from __future__ import annotations

import math
from collections.abc import Iterator

from rsurf._core.checks import count
from rsurf._core.errors import WorkLimitError
from rsurf._models.spec.columns import Y

from .procedure import Procedure

MIN_DRAWS = 19  # the fewest that can give a p-value of 0.05
DEFAULT_REPS = 1999
_MIN_DRAWS_IN_TAIL = 20

# For a bootstrap of the whole procedure.
MAX_REPS = 1_000_000
MAX_DRAW_CELLS = 2_000_000
MAX_PANEL_DRAW_CELLS = 20_000_000
MAX_CORE_SECONDS = 60

# For refits with the lags held fixed.
MAX_REFITTED_CELLS = 5_000_000_000
_CELLS_AT_ONCE = 2_000_000


def checked_draws(argument: str, draws: int) -> int:
    return count(argument, draws, MIN_DRAWS)


def check_refits(refits: int, cells: int) -> None:
    """`cells` is the rows times the columns of one refit."""
    if refits * cells > MAX_REFITTED_CELLS:
        raise WorkLimitError(
            f"this model may be refitted {MAX_REFITTED_CELLS // cells:,} times, not {refits:,}: "
            f"the limit is {MAX_REFITTED_CELLS:,} cells in all, so ask for fewer draws or windows"
        )


def batch_sizes(draws: int, cells: int) -> Iterator[int]:
    """Cut `draws` of `cells` each into batches, so that memory does not grow with them."""
    size = max(_CELLS_AT_ONCE // cells, 1)
    for done in range(0, draws, size):
        yield min(size, draws - done)


def critical_rank(level: float, draws: int) -> int:
    """Which draw, counted from the most extreme, is the critical value; 0 if they are too few."""
    return math.floor(level * (1 + draws) + 1e-9)


def default_reps(level: float, usual: int = DEFAULT_REPS) -> int:
    """The `usual` number of draws, or more if a small level needs them."""
    return max(usual, math.ceil(_MIN_DRAWS_IN_TAIL / level) - 1)


def draw_seconds(procedure: Procedure, refits_in_python: bool = False) -> float:
    """Estimate one draw's work from the model alone, so that every machine refuses alike."""
    largest = procedure.largest
    cells = len(largest.data.y) * (largest.width + 1)
    if largest.data.is_panel:
        nanoseconds = _panel_nanoseconds(procedure)
    else:
        nanoseconds = cells * (1 + 0.06 * largest.width) + 1.5 * procedure.models
    if search := procedure.term_search:
        waves = len(search.frequencies)
        nanoseconds += 10_000 + cells * (15 + 0.3 * largest.width + 0.2 * waves)
        nanoseconds += 25 * search.candidates
    if refits_in_python:
        nanoseconds += 100_000 + cells * (20 + largest.width)
    return nanoseconds / 1e9


def _panel_nanoseconds(procedure: Procedure) -> float:
    """Only y's own columns change between draws. A search forms them twice."""
    largest = procedure.largest
    own_cells = len(largest.data.y) * (largest.lags[Y] + 1)
    per_cell = 30 if largest.effects == "twoway" else 15
    passes = 2 if procedure.models > 1 else 1
    return passes * own_cells * (per_cell + 0.3 * largest.width) + 25 * procedure.models


def check_work(procedure: Procedure, reps: int, refits_in_python: bool) -> None:
    """Refuse a bootstrap of the whole procedure that is past a limit."""
    if reps > MAX_REPS:
        raise WorkLimitError(f"a bootstrap may have {MAX_REPS:,} draws, not {reps:,}")

    cells = len(procedure.largest.data.y) * procedure.largest.width
    max_cells = MAX_PANEL_DRAW_CELLS if procedure.largest.data.is_panel else MAX_DRAW_CELLS
    if cells > max_cells:
        raise WorkLimitError(
            f"the rows times the coefficients are {cells:,}, and a bootstrap's limit is "
            f"{max_cells:,}: use fewer lags or rows"
        )

    seconds = reps * draw_seconds(procedure, refits_in_python)
    if seconds > MAX_CORE_SECONDS:
        raise WorkLimitError(
            f"{reps:,} draws, each with {procedure.models:,} model(s), would take about "
            f"{seconds:,.0f} core-seconds, and a bootstrap's limit is {MAX_CORE_SECONDS}: lower "
            "max_lags, pin some orders with lags, or ask for fewer draws"
        )
