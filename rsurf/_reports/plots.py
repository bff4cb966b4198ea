"""The plots. Each takes plain tables and arrays, and returns a matplotlib figure.

A *band* is a frame with the columns ``estimate``, ``lower`` and ``upper``. A frame of several
bands has their names as the first level of its columns.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from .canvas import BLUE, GREEN, GREY, ORANGE, new_canvas
from .document import percent, probability

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_HISTOGRAM_BINS = 40
# The share of draws at each end that a histogram leaves out, lest a far one squeeze the rest.
_HISTOGRAM_TRIM = 0.002
_DATE_ROTATION = 30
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
    nulls: Mapping[str, NullDensities], level: float, max_columns: int = 3
) -> Figure:
    """Each statistic against its null densities and its critical values at `level`."""
    title = "Statistics against their null distributions"
    with new_canvas(title, len(nulls), max_columns=max_columns) as canvas:
        for axes, (name, null) in zip(canvas.panels, nulls.items(), strict=True):
            _draw_null(axes, null, level)
            axes.set_title(f"{name} = {null.statistic:.3f}")
        canvas.panels[0].set_ylabel("density")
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
    distributions: Mapping[str, BootstrapDistribution], level: float, max_columns: int = 4
) -> Figure:
    """Each statistic against a histogram of its draws, and its critical value at `level`."""
    title = "Statistics against their bootstrap distributions"
    with new_canvas(title, len(distributions), max_columns=max_columns) as canvas:
        for axes, (name, each) in zip(canvas.panels, distributions.items(), strict=True):
            low, high = np.quantile(each.draws, [_HISTOGRAM_TRIM, 1 - _HISTOGRAM_TRIM])
            axes.hist(
                each.draws,
                bins=_HISTOGRAM_BINS,
                range=(low, high),
                density=True,
                color=BLUE,
                alpha=0.5,
                label="draws with no level relationship",
            )
            label = f"critical value at {percent(level)}"
            axes.axvline(each.critical_value, color=ORANGE, linestyle=":", label=label)
            axes.axvline(each.statistic, color="black", label="statistic")
            axes.set_title(f"{name} = {each.statistic:.3f}, p = {probability(each.pvalue).shown}")
        canvas.panels[0].set_ylabel("density")
        canvas.add_legend()
    return canvas.figure


def multipliers(
    bands: pd.DataFrame, y_name: str, level: float, split: Sequence[str] = ()
) -> Figure:
    """The response of y to each regressor, by horizon.

    A regressor x that is in `split` has three bands: "x+", "x-" and "x+ - x-".
    """
    split_bands: set[str] = set()
    for name in split:
        split_bands.update(_split_names(name))
    unsplit = [name for name in bands.columns.unique(0) if name not in split_bands]
    regressors = [*split, *unsplit]

    title = f"Response of {y_name}, with {percent(1 - level)} bands"
    with new_canvas(title, len(regressors)) as canvas:
        for axes, name in zip(canvas.panels, regressors, strict=True):
            if name in split:
                _draw_split_response(axes, bands, name)
            else:
                _draw_band(axes, bands.index, bands[name], BLUE)
            axes.axhline(0, color=GREY, linewidth=0.7)
            axes.set(title=name, xlabel="periods after the change")
            axes.locator_params(axis="x", integer=True)
        if split:
            canvas.add_legend()
    return canvas.figure


def _split_names(name: str) -> tuple[str, str, str]:
    return f"{name}+", f"{name}-", f"{name}+ - {name}-"


def _draw_split_response(axes: Axes, bands: pd.DataFrame, name: str) -> None:
    positive, negative, difference = _split_names(name)
    horizons = bands.index
    axes.plot(horizons, bands[positive, "estimate"], color=BLUE, label="unit rise")
    axes.plot(horizons, -bands[negative, "estimate"], color=ORANGE, label="unit fall")
    _draw_band(axes, horizons, bands[difference], GREEN, "asymmetry (their sum)", linestyle="--")


def equilibrium_error(error: pd.Series, y_name: str, breaks: pd.Index) -> Figure:
    """The equilibrium error over time. A panel's is indexed by unit and then by date."""
    title = f"Equilibrium error: {y_name} less its long-run value"
    with new_canvas(title, panels=1, panel_width=7.5) as canvas:
        axes = canvas.panels[0]
        if error.index.nlevels == 1:
            axes.plot(_time_axis(error.index), error, color=BLUE)
            axes.axhline(error.mean(), color=GREY, linewidth=0.7, label="mean")
        else:
            for _, unit_error in error.groupby(level=0):
                dates = _time_axis(_dates_of(unit_error))
                axes.plot(dates, unit_error.to_numpy(), linewidth=0.9, alpha=0.7)
            axes.set_title("one line a unit")

        _mark_breaks(axes, _dates_of(error).unique(), breaks)
        if error.index.nlevels == 1 or len(breaks):
            axes.legend()

        dates_are_integers = _dates_of(error).dtype.kind in "iu"
        if dates_are_integers:
            axes.locator_params(axis="x", integer=True)
    return canvas.figure


def _dates_of(series: pd.Series) -> pd.Index:
    return series.index.get_level_values(-1)


def _mark_breaks(axes: Axes, index: pd.Index, breaks: pd.Index) -> None:
    """Draw a line at each of `breaks` that is among the dates of `index`."""
    places = _time_axis(index)[index.isin(breaks)]
    for number, place in enumerate(places):
        axes.axvline(place, color=GREEN, linestyle="-.", label="break" if number == 0 else None)


def stability(
    paths: Mapping[str, tuple[np.ndarray, ...]], index: pd.Index, breaks: pd.Index
) -> Figure:
    """Each test's path of recursive residuals, which comes with its lower and upper 5% lines."""
    dates = _time_axis(index)
    title = "Stability of the coefficients, from recursive residuals"
    with new_canvas(title, len(paths), panel_width=4.8) as canvas:
        for axes, name in zip(canvas.panels, paths, strict=True):
            path, lower, upper = paths[name]
            axes.plot(dates, path, color=BLUE)
            axes.plot(dates, lower, color=ORANGE, linestyle="--", label="5% lines")
            axes.plot(dates, upper, color=ORANGE, linestyle="--")
            _mark_breaks(axes, index, breaks)
            axes.set_title(name)
            axes.tick_params(axis="x", labelrotation=_DATE_ROTATION)
        canvas.add_legend()
    return canvas.figure


def by_quantile(bands: pd.DataFrame, level: float) -> Figure:
    """Each coefficient's band across the quantiles, which index `bands`."""
    names = bands.columns.unique(0)
    title = f"Coefficients by quantile, with {percent(1 - level)} bands"
    with new_canvas(title, len(names)) as canvas:
        for axes, name in zip(canvas.panels, names, strict=True):
            _draw_band(axes, bands.index, bands[name], BLUE, marker="o", markersize=3)
            axes.set(title=name, xlabel="quantile")
    return canvas.figure


def rolling(frame: pd.DataFrame, window: int, level: float, breaks: pd.Index) -> Figure:
    """Estimates and tests on a moving window.

    `frame` is indexed by ``quantile`` and the window's ``end``. It has a band for each
    coefficient, and a ``pvalue`` for each test across the quantiles.
    """
    names = frame.columns.unique(0)
    title = f"Estimates on the last {window} rows, with {percent(1 - level)} bands"
    with new_canvas(title, len(names)) as canvas:
        for axes, name in zip(canvas.panels, names, strict=True):
            if "pvalue" in frame[name]:
                _draw_rolling_pvalue(axes, frame[name, "pvalue"], level)
                axes.set_title(f"{name}: p-value")
            else:
                _draw_rolling_bands(axes, frame[name])
                axes.set_title(name)
            _mark_breaks(axes, frame.index.unique("end"), breaks)
            axes.tick_params(axis="x", labelrotation=_DATE_ROTATION)
        canvas.add_legend()
    return canvas.figure


def _draw_rolling_pvalue(axes: Axes, pvalues: pd.Series, level: float) -> None:
    # A test across the quantiles has the same p-value in the rows of each.
    lowest_quantile = pvalues.index.get_level_values("quantile").min()
    by_end = pvalues.xs(lowest_quantile, level="quantile")
    axes.plot(_time_axis(by_end.index), by_end, color="black")
    axes.axhline(level, color=GREY, linestyle=":")


def _draw_rolling_bands(axes: Axes, bands: pd.DataFrame) -> None:
    for position, (quantile, band) in enumerate(bands.groupby(level="quantile")):
        dates = _time_axis(band.index.get_level_values("end"))
        _draw_band(axes, dates, band, colour=f"C{position}", label=f"quantile {quantile:g}")

    # A window with almost no adjustment must not flatten the rest.
    bottom = bands["lower"].quantile(0.05)
    top = bands["upper"].quantile(0.95)
    margin = (top - bottom) / 4
    axes.set_ylim(bottom - margin, top + margin)


def size_errors(cells: pd.DataFrame) -> Figure:
    """A sweep's size errors at the 5% level, with a panel for each statistic."""
    by_stat = list(cells.groupby("stat", sort=False))
    max_columns = 2 if len(by_stat) <= 4 else 3
    title = "True size less 5%, a point for each design and case"
    with new_canvas(title, len(by_stat), panel_width=4.6, max_columns=max_columns) as canvas:
        for axes, (stat, stat_cells) in zip(canvas.panels, by_stat, strict=True):
            _draw_size_errors(axes, stat_cells)
            axes.set(title=stat, xlabel="coefficients / rows")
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


def _draw_band(
    axes: Axes,
    x: pd.Index | np.ndarray,
    band: pd.DataFrame,
    colour: str,
    label: str | None = None,
    **line_style: Any,
) -> None:
    axes.fill_between(x, band["lower"], band["upper"], color=colour, alpha=0.18, linewidth=0)
    axes.plot(x, band["estimate"], color=colour, label=label, **line_style)


def _time_axis(index: pd.Index) -> pd.Index | np.ndarray:
    """Dates or numbers that matplotlib can place. Other labels give way to their positions."""
    if hasattr(index, "to_timestamp"):
        return index.to_timestamp()
    is_date_or_number = index.dtype.kind in "Miuf"
    if is_date_or_number:
        return index
    return np.arange(len(index))
