"""Plots of a model. Each takes plain tables and arrays, and returns a matplotlib figure.

A *band* is a frame with the columns ``estimate``, ``lower`` and ``upper``. A frame of several
bands has their names as the first level of its columns.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from .canvas import BLUE, GREEN, GREY, ORANGE, Target, draw_zero_line, new_canvas, time_axis
from .document import percent

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_DATE_ROTATION = 30
# Of more units, only those that stray furthest get a colour and a name.
_MAX_NAMED_UNITS = 20
_COLOURS = 10
# So many units can each have a named line on an axis.
_MAX_LISTED_UNITS = 50
_INCHES_A_UNIT = 0.17


def multipliers(
    bands: pd.DataFrame,
    long_run: Mapping[str, float],
    y_name: str,
    level: float,
    target: Target,
    split: Sequence[str] = (),
) -> Figure:
    """The response of y to each regressor, by horizon, and any `long_run` that it tends to.

    A regressor x that is in `split` has three bands: "x+", "x-" and "x+ - x-".
    """
    split_bands: set[str] = set()
    for name in split:
        split_bands.update(_split_names(name))
    unsplit = [name for name in bands.columns.unique(0) if name not in split_bands]

    title = f"Response of {y_name} to a change of one unit, with {percent(1 - level)} bands"
    with new_canvas(title, [*split, *unsplit], target) as canvas:
        for name, axes in canvas.panels.items():
            if name in split:
                _draw_split_response(axes, bands, long_run, name)
            else:
                _draw_band(axes, bands.index, bands[name], BLUE, "unit rise")
                _draw_long_run(axes, long_run.get(name))
            draw_zero_line(axes)
            axes.set(title=name, xlabel="periods after the change", ylabel=f"change in {y_name}")
            axes.locator_params(axis="x", integer=True)
        canvas.add_legend()
    return canvas.figure


def _split_names(name: str) -> tuple[str, str, str]:
    return f"{name}+", f"{name}-", f"{name}+ - {name}-"


def _draw_long_run(axes: Axes, value: float | None) -> None:
    if value is not None:
        axes.axhline(value, color="black", linestyle=":", linewidth=1, label="long run")


def _draw_split_response(
    axes: Axes, bands: pd.DataFrame, long_run: Mapping[str, float], name: str
) -> None:
    positive, negative, difference = _split_names(name)
    horizons = bands.index
    axes.plot(horizons, bands[positive, "estimate"], color=BLUE, label="unit rise")
    axes.plot(horizons, -bands[negative, "estimate"], color=ORANGE, label="unit fall")
    _draw_band(axes, horizons, bands[difference], GREEN, "asymmetry (their sum)", linestyle="--")
    if long_run:
        _draw_long_run(axes, long_run[positive])
        _draw_long_run(axes, -long_run[negative])


def equilibrium_error(
    error: pd.Series, y_name: str, is_centred: bool, breaks: pd.Index, target: Target
) -> Figure:
    """The equilibrium error over time. A panel's is indexed by unit and then by date."""
    title = f"Equilibrium error: {y_name} less its long-run value"
    dates = error.index.get_level_values(-1)
    with new_canvas(title, ["equilibrium"], target, panel_width=7.5) as canvas:
        axes = canvas.first
        if error.index.nlevels == 1:
            axes.plot(time_axis(dates), error, color=BLUE)
        else:
            _draw_units(axes, error)
        draw_zero_line(axes)
        _mark_breaks(axes, dates.unique(), breaks)

        centring = ", around the mean" if is_centred else ""
        axes.set_ylabel(f"units of {y_name}{centring}")
        _label_time(axes, dates)
        canvas.add_legend()
    return canvas.figure


def _draw_units(axes: Axes, error: pd.Series) -> None:
    by_unit = error.groupby(level=0, sort=False)
    named = by_unit.std().nlargest(_MAX_NAMED_UNITS).index
    number = 0
    for unit, path in by_unit:
        dates = time_axis(path.index.get_level_values(-1))
        if unit not in named:
            axes.plot(dates, path.to_numpy(), "0.8", linewidth=0.6, zorder=1, label="other units")
            continue
        # matplotlib leaves a label out of the legend if it starts with an underscore.
        label = f" {unit}" if str(unit).startswith("_") else str(unit)
        style = "-" if number < _COLOURS else "--"
        colour = f"C{number % _COLOURS}"
        axes.plot(dates, path.to_numpy(), style, color=colour, linewidth=0.9, label=label)
        number += 1


def _label_time(axes: Axes, dates: pd.Index) -> None:
    is_date = np.asarray(time_axis(dates[:1])).dtype.kind in "MO"
    axes.set_xlabel("date" if is_date else "period")
    if dates.dtype.kind in "iu":
        axes.locator_params(axis="x", integer=True)


def _mark_breaks(axes: Axes, index: pd.Index, breaks: pd.Index) -> None:
    """Draw a line at each of `breaks` that is among the dates of `index`."""
    for place in time_axis(index)[index.isin(breaks)]:
        axes.axvline(place, color=GREEN, linestyle="-.", label="break")


def stability(
    paths: Mapping[str, tuple[np.ndarray, ...]], index: pd.Index, breaks: pd.Index, target: Target
) -> Figure:
    """Each test's path of recursive residuals, which comes with its lower and upper 5% lines.

    A path is given by its positions in `index`, its values and those lines.
    """
    title = "Stability of the coefficients, from recursive residuals"
    with new_canvas(title, list(paths), target, panel_width=4.8) as canvas:
        for name, axes in canvas.panels.items():
            rows, path, lower, upper = paths[name]
            dates = time_axis(index)[rows]
            axes.plot(dates, path, color=BLUE)
            axes.plot(dates, lower, color=ORANGE, linestyle="--", label="5% lines")
            axes.plot(dates, upper, color=ORANGE, linestyle="--")
            draw_zero_line(axes)
            _mark_breaks(axes, index, breaks)

            unit = "share of the sum of squares" if "squares" in name else "standard deviations"
            axes.set(title=name, ylabel=unit)
            _label_time(axes, index)
            axes.tick_params(axis="x", labelrotation=_DATE_ROTATION)
        canvas.add_legend()
    return canvas.figure


def by_unit(bands: pd.DataFrame, is_adjusting: np.ndarray, level: float, target: Target) -> Figure:
    """Each coefficient's estimate and interval in each unit. The units index `bands`."""
    names = list(bands.columns.unique(0))
    order = np.argsort(bands[names[0], "estimate"].to_numpy())
    bands = bands.iloc[order]
    places = np.arange(len(bands))
    groups = (
        (is_adjusting[order], BLUE, "adjusts"),
        (~is_adjusting[order], ORANGE, "does not adjust"),
    )

    is_named = len(bands) <= _MAX_LISTED_UNITS
    height = _INCHES_A_UNIT * min(len(bands), _MAX_LISTED_UNITS)
    title = f"Each unit's adjustment and own long run, with {percent(1 - level)} intervals"
    if len(names) == 1:
        title = f"Each unit's adjustment, with {percent(1 - level)} intervals"
    with new_canvas(title, names, target, min_panel_height=height) as canvas:
        for name, axes in canvas.panels.items():
            band = bands[name]
            for chosen, colour, label in groups:
                if chosen.any():
                    shown = band[chosen]
                    axes.hlines(places[chosen], shown["lower"], shown["upper"], colour, alpha=0.5)
                    axes.plot(shown["estimate"], places[chosen], ".", color=colour, label=label)
            axes.axvline(band["estimate"].mean(), color="black", linestyle=":", label="mean")
            axes.axvline(0, color=GREY, linewidth=0.7)

            # One very wide interval must not flatten the rest.
            margin = (band["upper"] - band["lower"]).median()
            axes.set_xlim(band["estimate"].min() - margin, band["estimate"].max() + margin)
            axes.set(title=name, xlabel="coefficient")
            if is_named:
                labels = [str(unit) for unit in bands.index]
                axes.set_yticks(places, labels, fontsize=8, parse_math=False, usetex=False)
            else:
                axes.set_ylabel("units, in order of adjustment")
        canvas.add_legend()
    return canvas.figure


def by_quantile(bands: pd.DataFrame, level: float, target: Target) -> Figure:
    """Each coefficient's band across the quantiles, which index `bands`."""
    title = f"Coefficients by quantile, with {percent(1 - level)} bands"
    with new_canvas(title, list(bands.columns.unique(0)), target) as canvas:
        for name, axes in canvas.panels.items():
            _draw_band(axes, bands.index, bands[name], BLUE, marker="o", markersize=3)
            draw_zero_line(axes)
            axes.set(title=name, xlabel="quantile", ylabel="coefficient")
    return canvas.figure


def rolling(
    frame: pd.DataFrame, window: int, level: float, breaks: pd.Index, target: Target
) -> Figure:
    """Estimates and tests on a moving window.

    `frame` is indexed by ``quantile`` and the window's ``end``. It has a band for each
    coefficient, and a ``pvalue`` for each test across the quantiles.
    """
    title = f"Estimates on the last {window} rows, with {percent(1 - level)} bands"
    with new_canvas(title, list(frame.columns.unique(0)), target) as canvas:
        for name, axes in canvas.panels.items():
            if "pvalue" in frame[name]:
                _draw_rolling_pvalue(axes, frame[name, "pvalue"], level)
                axes.set_ylabel("p-value")
            else:
                _draw_rolling_bands(axes, frame[name])
                axes.set_ylabel("coefficient")
            _mark_breaks(axes, frame.index.unique("end"), breaks)
            axes.set(title=name, xlabel="end of the window")
            axes.tick_params(axis="x", labelrotation=_DATE_ROTATION)
        canvas.add_legend()
    return canvas.figure


def _draw_rolling_pvalue(axes: Axes, pvalues: pd.Series, level: float) -> None:
    # A test across the quantiles has the same p-value in the rows of each.
    lowest_quantile = pvalues.index.get_level_values("quantile").min()
    by_end = pvalues.xs(lowest_quantile, level="quantile")
    axes.plot(time_axis(by_end.index), by_end, color="black")
    axes.axhline(level, color=GREY, linestyle=":")


def _draw_rolling_bands(axes: Axes, bands: pd.DataFrame) -> None:
    for position, (quantile, band) in enumerate(bands.groupby(level="quantile")):
        dates = time_axis(band.index.get_level_values("end"))
        _draw_band(axes, dates, band, colour=f"C{position}", label=f"quantile {quantile:g}")
    draw_zero_line(axes)

    # A window with almost no adjustment must not flatten the rest.
    bottom = bands["lower"].quantile(0.05)
    top = bands["upper"].quantile(0.95)
    margin = (top - bottom) / 4
    axes.set_ylim(bottom - margin, top + margin)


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
