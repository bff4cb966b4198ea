"""Which panels are drawn by a short cut, and from how many units.

`simulation.panel_short_cut` explains the method. The constants decide what a seed gives, and those
of `is_large` also which stored chunks are outdated. So they are part of the chunk format.
"""

from __future__ import annotations

import math
from typing import NamedTuple

from rsurf._core.design import Design

_MAX_SMALL_UNITS = 65
# The short cut needs one unit's exact mean cross-products, whose cost grows like nobs².
_MAX_NOBS = 10_000

_STRETCHES = 4
# A 5% F test's size falls short by at most about 0.06 / 200 = 0.0003.
_SAMPLED_ROWS_A_RESTRICTION = 200
_MIN_SAMPLED_UNITS = 32


class ShortCut(NamedTuple):
    """How a large panel is drawn."""

    units: int  # those that it stands for
    stretches: int  # of time, in each series
    slow_components: int  # one for each series and stretch; each gets a unit
    sampled_units: int  # which stand for the `other_units`

    @property
    def other_units(self) -> int:
        return self.units - 1 - self.slow_components

    @property
    def drawn_units(self) -> int:
        return 1 + self.slow_components + self.sampled_units


def is_large(design: Design, normal: bool) -> bool:
    """Whether a panel has many units, all alike, whose columns are linear in normal innovations."""
    if not normal or design.asymmetric or design.spans or design.deterministic_columns:
        return False
    is_short = design.nobs is not None and design.nobs <= _MAX_NOBS
    return is_short and design.units > _MAX_SMALL_UNITS


def is_drawn_as_in(chunk_format: int, design: Design, errors: str) -> bool:
    """Whether a design is still drawn as it was for chunks of that format.

    Format 1 drew large panels by a cruder short cut, whose F has too wide a distribution.
    """
    return chunk_format > 1 or not is_large(design, normal=errors == "normal")


def short_cut_of(design: Design, normal: bool) -> ShortCut | None:
    """Return None where every unit is drawn."""
    if design.nobs is None or not is_large(design, normal):
        return None

    # Time effects cost exactly one unit.
    units = design.units - 1 if design.effects == "twoway" else design.units
    stretches = min(_STRETCHES, design.nobs)
    series = 1 + design.k + design.noise_columns
    sampled_rows = _SAMPLED_ROWS_A_RESTRICTION * (1 + design.k)

    short_cut = ShortCut(
        units=units,
        stretches=stretches,
        slow_components=series * stretches,
        sampled_units=max(math.ceil(sampled_rows / design.nobs), _MIN_SAMPLED_UNITS),
    )
    return short_cut if short_cut.drawn_units < units else None
