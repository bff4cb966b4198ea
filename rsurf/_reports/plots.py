"""Pictures, drawn with matplotlib. Each function returns a figure."""

from __future__ import annotations

import math
import os
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any, NamedTuple

import numpy as np

from rsurf._core.errors import InputError, import_extra

from .document import percent

_BLUE, _ORANGE, _GREEN, _GREY = "#0072B2", "#D55E00", "#009E73", "0.45"
# Names are text, so a dollar sign in one must not start mathematics.
_STYLE = {
    "text.parse_math": False,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.titlesize": 10,
    "legend.frameon": False,
    "legend.fontsize": 8,
}


@contextmanager
def _panels(
    count: int, title: str, width: float = 3.8, across: int = 3
) -> Iterator[tuple[Any, list[Any]]]:
    pyplot = import_extra("matplotlib.pyplot", "plot")
    rows = math.ceil(count / across)
    columns = math.ceil(count / rows)
    # The first figure sets up a notebook's display, which leaving the style's context would undo.
    figure = pyplot.figure(
        figsize=(max(width * columns, 6.4), 2.8 * rows + 0.6), layout="constrained"
    )
    with pyplot.rc_context(_STYLE):
        grid = figure.subplots(rows, columns, squeeze=False)
        figure.suptitle(title)
        for spare in grid.flat[count:]:
            spare.remove()
        yield figure, list(grid.flat[:count])


def _legend(figure: Any, axes: Any) -> None:
    handles, labels = axes.get_legend_handles_labels()
    figure.legend(handles, labels, loc="outside lower center", ncols=min(len(labels), 5))


def _dates(index: Any) -> Any:
    if hasattr(index, "to_timestamp"):
        return index.to_timestamp()
    return index if index.dtype.kind in "Miuf" else np.arange(len(index))


def _band(
    axes: Any, x: Any, frame: Any, colour: Any, label: str | None = None, **style: Any
) -> None:
    axes.fill_between(x, frame["lower"], frame["upper"], color=colour, alpha=0.18, linewidth=0)
    axes.plot(x, frame["estimate"], color=colour, label=label, **style)


def save(figure: Any, path: str) -> None:
    try:
        os.makedirs(os.path.dirname(path) or ".", exist_ok=True)
        figure.savefig(path, dpi=130)
    except (OSError, ValueError) as error:
        raise InputError(
            f"cannot write the plot {path}: {getattr(error, 'strerror', None) or error}"
        ) from error
    finally:
        import_extra("matplotlib.pyplot", "plot").close(figure)


class NullDensities(NamedTuple):
    """A statistic and its null distributions. The arrays' first axis is the bound."""

    statistic: float
    points: np.ndarray
    density: np.ndarray
    critical_values: np.ndarray
    has_pole: bool  # the density is endless at zero


def null_densities(nulls: Mapping[str, NullDensities], level: float) -> Any:
    with _panels(len(nulls), "Statistics against their null distributions") as (figure, panels):
        for axes, (name, null) in zip(panels, nulls.items(), strict=True):
            for bound, colour in enumerate((_BLUE, _ORANGE)):
                label = f"I({bound}) regressors"
                axes.plot(null.points[bound], null.density[bound], color=colour, label=label)
                label = f"I({bound}) bound at {percent(level)}"
                axes.axvline(null.critical_values[bound], color=colour, linestyle=":", label=label)
            if null.has_pole:
                axes.set_ylim(0, 0.8)
            axes.axvline(null.statistic, color="black", label="statistic")
            axes.set(title=f"{name} = {null.statistic:.3f}", ylim=(0, None))
        panels[0].set_ylabel("density")
        _legend(figure, panels[0])
    return figure


def multipliers(bands: Any, y_name: str, level: float, split: Sequence[str] = ()) -> Any:
    parts = {part for name in split for part in (f"{name}+", f"{name}-", f"{name}+ - {name}-")}
    plain = [name for name in bands.columns.unique(0) if name not in parts]
    with _panels(
        len(split) + len(plain), f"Response of {y_name}, with {percent(1 - level)} bands"
    ) as (figure, panels):
        for axes, name in zip(panels, [*split, *plain], strict=True):
            if name in split:
                axes.plot(
                    bands.index, bands[f"{name}+", "estimate"], color=_BLUE, label="unit rise"
                )
                axes.plot(
                    bands.index, -bands[f"{name}-", "estimate"], color=_ORANGE, label="unit fall"
                )
                _band(
                    axes,
                    bands.index,
                    bands[f"{name}+ - {name}-"],
                    _GREEN,
                    "asymmetry (their sum)",
                    linestyle="--",
                )
            else:
                _band(axes, bands.index, bands[name], _BLUE)
            axes.axhline(0, color=_GREY, linewidth=0.7)
            axes.set(title=name, xlabel="periods after the change")
            axes.locator_params(axis="x", integer=True)
        if split:
            _legend(figure, panels[0])
    return figure


def equilibrium_error(error: Any, y_name: str) -> Any:
    with _panels(1, f"Equilibrium error: {y_name} less its long-run value", width=7.5) as (
        figure,
        (axes,),
    ):
        if error.index.nlevels == 1:
            axes.plot(_dates(error.index), error, color=_BLUE)
            axes.axhline(error.mean(), color=_GREY, linewidth=0.7, label="mean")
            axes.legend()
        else:
            for _, own in error.groupby(level=0):
                axes.plot(
                    _dates(own.index.get_level_values(1)), own.to_numpy(), linewidth=0.9, alpha=0.7
                )
            axes.set_title("one line a unit")
        if error.index.get_level_values(-1).dtype.kind in "iu":
            axes.locator_params(axis="x", integer=True)
    return figure


def stability(paths: Mapping[str, tuple[np.ndarray, ...]], index: Any) -> Any:
    with _panels(
        len(paths), "Stability of the coefficients, from recursive residuals", width=4.8
    ) as (figure, panels):
        for axes, (name, (path, lower, upper)) in zip(panels, paths.items(), strict=True):
            axes.plot(_dates(index), path, color=_BLUE)
            axes.plot(_dates(index), lower, color=_ORANGE, linestyle="--", label="5% lines")
            axes.plot(_dates(index), upper, color=_ORANGE, linestyle="--")
            axes.set_title(name)
            axes.tick_params(axis="x", labelrotation=30)
        _legend(figure, panels[0])
    return figure


def by_quantile(bands: Any, level: float) -> Any:
    names = bands.columns.unique(0)
    with _panels(len(names), f"Coefficients by quantile, with {percent(1 - level)} bands") as (
        figure,
        panels,
    ):
        for axes, name in zip(panels, names, strict=True):
            _band(axes, bands.index, bands[name], _BLUE, marker="o", markersize=3)
            axes.set(title=name, xlabel="quantile")
    return figure


def rolling(frame: Any, window: int, level: float) -> Any:
    names = frame.columns.unique(0)
    with _panels(
        len(names), f"Estimates on the last {window} rows, with {percent(1 - level)} bands"
    ) as (figure, panels):
        for axes, name in zip(panels, names, strict=True):
            for number, (tau, own) in enumerate(frame[name].groupby(level="quantile")):
                dates = _dates(own.index.get_level_values("end"))
                if "pvalue" not in own:
                    _band(axes, dates, own, f"C{number}", f"quantile {tau:g}")
                elif number == 0:
                    axes.plot(dates, own["pvalue"], color="black")
                    axes.axhline(level, color=_GREY, linestyle=":")
            if (
                "estimate" in frame[name]
            ):  # A window with almost no adjustment must not flatten the rest.
                low, high = frame[name, "lower"].quantile(0.05), frame[name, "upper"].quantile(0.95)
                axes.set_ylim(low - (high - low) / 4, high + (high - low) / 4)
            axes.set_title(name + ": p-value" * ("pvalue" in frame[name]))
            axes.tick_params(axis="x", labelrotation=30)
        _legend(figure, panels[0])
    return figure


def size_errors(cells: Any) -> Any:
    """`cells` are a sweep's rows at the 5% level."""
    groups = list(cells.groupby("stat", sort=False))
    with _panels(
        len(groups),
        "True size less 5%, a point for each design and case",
        width=4.6,
        across=2 if len(groups) <= 4 else 3,
    ) as (figure, panels):
        for axes, (stat, own) in zip(panels, groups, strict=True):
            for (bound, part), colour in zip(own.groupby("bound"), (_BLUE, _ORANGE), strict=True):
                axes.plot(
                    part["crowding"],
                    part["error"],
                    ".",
                    color=colour,
                    markersize=3,
                    alpha=0.5,
                    label=f"I({bound[1]})",
                )
            noise = 2 * (own["noise"] ** 2).mean() ** 0.5
            axes.axhspan(
                -noise,
                noise,
                color=_GREY,
                alpha=0.2,
                linewidth=0,
                label="twice the simulation noise",
            )
            axes.set(title=stat, xlabel="coefficients / rows")
        _legend(figure, panels[0])
    return figure
