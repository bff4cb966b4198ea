"""Choose among a result's pictures by name."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Literal

from rsurf._core.checks import choice

if TYPE_CHECKING:
    from matplotlib.figure import Figure

PlotKind = Literal["test", "multipliers", "equilibrium", "stability", "quantiles", "rolling"]
Plotters = dict[PlotKind, Callable[..., "Figure"]]


def draw(plotters: Plotters, kind: PlotKind | None, options: dict[str, float]) -> Figure:
    """Without a `kind`, draw the first."""
    kinds = list(plotters)
    chosen = kinds[0] if kind is None else choice("kind", kind, kinds)
    return plotters[chosen](**options)
