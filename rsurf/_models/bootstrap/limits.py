"""How much refitting a call may ask for, and how it is cut into batches."""

from __future__ import annotations

from collections.abc import Iterator

from rsurf._core.checks import count
from rsurf._core.errors import WorkLimitError

MIN_DRAWS = 19  # the fewest that can give a p-value of 0.05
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
