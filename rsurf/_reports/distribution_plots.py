"""Plots of a test: statistics against their null distributions, and a sweep's size errors."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from .canvas import BLUE, GREY, ORANGE, Target, draw_zero_line, new_canvas
from .document import percent, probability

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_HISTOGRAM_BINS = 40
# The share of draws at each end that a histogram leaves out, lest a far one squeeze the rest.
_HISTOGRAM_TRIM = 0.002
# Where a density is endless at zero, its panel ends at this height.
_MAX_DENSITY_AT_POLE = 0.8


class _BoundStyle(NamedTuple):
    label: str
    colour: str


_BOUND_STYLES = {"i0": _BoundStyle("I(0)", BLUE), "i1": _BoundStyle("I(1)", ORANGE)}


class NullDensities(NamedTuple):
    """A statistic and its null distributions. The arrays' first axis is the bound."""

    statistic: float
    points: np.ndarray
    density: np.ndarray
    critical_values: np.ndarray
    has_pole: bool  # the density is endless at zero


def null_densities(
    nulls: Mapping[str, NullDensities], level: float, target: Target, max_columns: int = 3
) -> Figure:
    """Each statistic against its null densities and its critical values at `level`."""
    title = "Statistics against their null distributions"
    with new_canvas(title, list(nulls), target, max_columns=max_columns) as canvas:
        for name, axes in canvas.panels.items():
            _draw_null(axes, nulls[name], level)
            axes.set(title=f"{name} = {nulls[name].statistic:.3f}", xlabel=f"value of {name}")
        canvas.first.set_ylabel("density")
        canvas.add_legend()
    return canvas.figure


def _draw_null(axes: Axes, null: NullDensities, level: float) -> None:
    for bound, (label, colour) in enumerate(_BOUND_STYLES.values()):
        curve_label = f"{label} regressors"
        line_label = f"{label} bound at {percent(level)}"
        axes.plot(null.points[bound], null.density[bound], color=colour, label=curve_label)
        axes.axvline(null.critical_values[bound], color=colour, linestyle=":", label=line_label)

    axes.axvline(null.statistic, color="black", label="statistic")
    axes.set_ylim(0, _MAX_DENSITY_AT_POLE if null.has_pole else None)


class BootstrapDistribution(NamedTuple):
    statistic: float
    pvalue: float
    draws: np.ndarray
    critical_value: float


def bootstrap_distributions(
    distributions: Mapping[str, BootstrapDistribution],
    level: float,
    target: Target,
    max_columns: int = 4,
) -> Figure:
    """Each statistic against a histogram of its draws, and its critical value at `level`."""
    title = "Statistics against their bootstrap distributions"
    with new_canvas(title, list(distributions), target, max_columns=max_columns) as canvas:
        for name, axes in canvas.panels.items():
            each = distributions[name]
            low, high = np.quantile(each.draws, [_HISTOGRAM_TRIM, 1 - _HISTOGRAM_TRIM])
            axes.hist(
                each.draws,
                bins=_HISTOGRAM_BINS,
                range=(low, high),
                density=True,
                color=BLUE,
                alpha=0.5,
                label="draws under the null",
            )
            label = f"critical value at {percent(level)}"
            axes.axvline(each.critical_value, color=ORANGE, linestyle=":", label=label)
            axes.axvline(each.statistic, color="black", label="statistic")
            axes.set_title(f"{name} = {each.statistic:.3f}, p = {probability(each.pvalue).shown}")
            axes.set_xlabel("value of the statistic")
        canvas.first.set_ylabel("density")
        canvas.add_legend()
    return canvas.figure


def size_errors(cells: pd.DataFrame) -> Figure:
    """A sweep's size errors at the 5% level, with a panel for each statistic."""
    stats = list(cells["stat"].unique())
    max_columns = 2 if len(stats) <= 4 else 3
    title = "True size less 5%, a point for each design and case"
    with new_canvas(title, stats, Target(), panel_width=4.6, max_columns=max_columns) as canvas:
        for stat, axes in canvas.panels.items():
            _draw_size_errors(axes, cells[cells["stat"] == stat])
            axes.set(title=stat, xlabel="coefficients / rows", ylabel="size error")
        canvas.add_legend()
    return canvas.figure


def _draw_size_errors(axes: Axes, cells: pd.DataFrame) -> None:
    for bound, (label, colour) in _BOUND_STYLES.items():
        points = cells[cells["bound"] == bound]
        crowding = points["crowding"]
        errors = points["error"]
        axes.plot(crowding, errors, ".", color=colour, markersize=3, alpha=0.5, label=label)

    noise = (cells["noise"] ** 2).mean() ** 0.5
    label = "twice the simulation noise"
    axes.axhspan(-2 * noise, 2 * noise, color=GREY, alpha=0.2, linewidth=0, label=label)
    draw_zero_line(axes)
