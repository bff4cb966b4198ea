"""A fit's pictures, and the choice among them by name."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, Literal

import numpy as np
import pandas as pd

from rsurf._core.cases import CASES
from rsurf._core.checks import choice
from rsurf._models.inference.stability import stability_tests
from rsurf._reports import model_plots
from rsurf._reports.canvas import Target
from rsurf._reports.document import Picture

from .analysis import Analysis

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


def common_plotters(analysis: Analysis, bands: Callable[..., pd.DataFrame]) -> Plotters:
    """Those that every fit has. `bands` is its `multiplier_bands`."""
    plotters: Plotters = {"test": partial(_plot_test, analysis)}
    if analysis.data.x_names:
        plotters["multipliers"] = partial(_plot_multipliers, analysis, bands)
    plotters["equilibrium"] = partial(_plot_equilibrium, analysis)
    return plotters


def _plot_test(analysis: Analysis, target: Target) -> Figure:
    return analysis.tests.bounds.plot(ax=target.ax, panel=target.panel)


def _plot_multipliers(
    analysis: Analysis,
    multiplier_bands: Callable[..., pd.DataFrame],
    target: Target,
    horizon: int = 20,
    cumulative: bool = True,
    **draws: int,
) -> Figure:
    data = analysis.data
    bands = multiplier_bands(horizon, cumulative=cumulative, **draws)
    long_run = analysis.forms.long_run["estimate"].to_dict() if cumulative else {}
    # Only an asymmetric fit's bands have the difference between a regressor's parts.
    split = [name for name in data.x_names if f"{name}+ - {name}-" in bands]
    level = analysis.settings.level
    return model_plots.multipliers(bands, long_run, data.y_name, level, target, split)


def _plot_equilibrium(analysis: Analysis, target: Target) -> Figure:
    data = analysis.data
    error = analysis.forms.equilibrium_error
    # An unrestricted intercept or a unit's effect leaves its share in the error.
    is_centred = 0 in CASES[analysis.regression.case].free
    if is_centred:
        groups = data.units if analysis.regression.effects != "none" else np.zeros(len(error))
        error -= error.groupby(groups).transform("mean")
    return model_plots.equilibrium_error(error, data.y_name, is_centred, data.break_labels, target)


def plot_stability(analysis: Analysis, target: Target) -> Figure:
    data = analysis.data
    tests = stability_tests(analysis.model.observations.matrix)
    paths = {name: test.band for name, test in tests.items()}
    dates = data.labels(analysis.regression.rows)
    return model_plots.stability(paths, dates, data.break_labels, target)
