"""Choose among a result's pictures by name."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, Literal

from rsurf._core.checks import choice
from rsurf._reports.canvas import Target
from rsurf._reports.document import Picture

if TYPE_CHECKING:
    from matplotlib.figure import Figure

PlotKind = Literal[
    "test", "multipliers", "equilibrium", "stability", "quantiles", "rolling", "units"
]
# Each takes a `Target`, and then its own options.
Plotters = dict[PlotKind, Callable[..., "Figure"]]

# The kinds that a report holds. Rolling estimates take too long to draw unasked.
_DESCRIPTIONS: dict[PlotKind, str] = {
    "test": "The statistics against their null distributions",
    "multipliers": "The dynamic multipliers",
    "equilibrium": "The equilibrium error",
    "stability": "The recursive tests of stability",
    "quantiles": "The coefficients by quantile",
    "units": "The coefficients of each unit",
}


def draw(
    plotters: Plotters, kind: PlotKind | None, target: Target, options: dict[str, float]
) -> Figure:
    """Without a `kind`, draw the first."""
    kinds = list(plotters)
    chosen = kinds[0] if kind is None else choice("kind", kind, kinds)
    return plotters[chosen](target, **options)


def pictures(plotters: Plotters) -> list[Picture]:
    return [
        Picture(_DESCRIPTIONS[kind], partial(plotter, Target()))
        for kind, plotter in plotters.items()
        if kind in _DESCRIPTIONS
    ]
