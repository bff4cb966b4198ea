"""How much refitting a call may ask for, and how many draws a level needs."""

from __future__ import annotations

import math

from rsurf._core.checks import count
from rsurf._core.errors import WorkLimitError
from rsurf._models.search.model import Model

from .cost import draw_seconds

MIN_DRAWS = 19  # the fewest that can give a p-value of 0.05
DEFAULT_REPS = 1999
_MIN_DRAWS_IN_TAIL = 20

# For a bootstrap of the whole procedure.
MAX_REPS = 1_000_000
MAX_DRAW_CELLS = 2_000_000
MAX_PANEL_DRAW_CELLS = 20_000_000
MAX_CORE_SECONDS = 300

# For refits with the lags held fixed.
MAX_REFITTED_CELLS = 5_000_000_000


def checked_draws(argument: str, draws: int) -> int:
    return count(argument, draws, MIN_DRAWS)


def check_refits(refits: int, cells: int) -> None:
    """`cells` is the rows times the columns of one refit."""
    if refits * cells > MAX_REFITTED_CELLS:
        raise WorkLimitError(
            f"this model may be refitted {MAX_REFITTED_CELLS // cells:,} times, not {refits:,}: "
            f"the limit is {MAX_REFITTED_CELLS:,} cells in all, so ask for fewer draws or windows"
        )


def critical_rank(level: float, draws: int) -> int:
    """Which draw, counted from the most extreme, is the critical value; 0 if they are too few."""
    return math.floor(level * (1 + draws) + 1e-9)


def default_reps(level: float, usual: int = DEFAULT_REPS) -> int:
    """The `usual` number of draws, or more if a small level needs them."""
    return max(usual, math.ceil(_MIN_DRAWS_IN_TAIL / level) - 1)


def check_work(model: Model, statistic: type, reps: int) -> None:
    """Refuse a bootstrap of the whole procedure that is past a limit."""
    if reps > MAX_REPS:
        raise WorkLimitError(f"a bootstrap may have {MAX_REPS:,} draws, not {reps:,}")

    candidates = model.candidates
    data = model.regression.data
    cells = len(data.y) * candidates.largest.width
    max_cells = MAX_PANEL_DRAW_CELLS if data.is_panel else MAX_DRAW_CELLS
    if cells > max_cells:
        raise WorkLimitError(
            f"the rows times the coefficients are {cells:,}, and a bootstrap's limit is "
            f"{max_cells:,}: use fewer lags or rows"
        )

    seconds = reps * draw_seconds(model.procedure, candidates, statistic)
    if seconds > MAX_CORE_SECONDS:
        raise WorkLimitError(
            f"{reps:,} draws, each with {candidates.lag_models:,} model(s), would take about "
            f"{seconds:,.0f} core-seconds, and a bootstrap's limit is {MAX_CORE_SECONDS}: lower "
            "max_lags, pin some orders with lags, or ask for fewer draws"
        )
