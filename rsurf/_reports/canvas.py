"""A grid of named panels, in the style that all of rsurf's plots share."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING, NamedTuple, TypeAlias, cast

import numpy as np

from rsurf._core.errors import InputError, import_extra
from rsurf._core.periods import period_starts

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.artist import Artist
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

UserAxes: TypeAlias = "Axes | Sequence[Axes] | np.ndarray | None"

# Colours that colour-blind readers can tell apart.
BLUE = "#0072B2"
ORANGE = "#D55E00"
GREEN = "#009E73"
GREY = "0.45"

_STYLE = {
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.titlesize": 10,
    "legend.frameon": False,
    "legend.fontsize": 8,
}
_MAX_LEGEND_COLUMNS = 5

# In inches.
_PANEL_WIDTH = 3.8
_PANEL_HEIGHT = 2.8
_MIN_FIGURE_WIDTH = 6.4
_TITLE_HEIGHT = 0.6


class Target(NamedTuple):
    """Where a user wants a plot: in axes of their own, and perhaps only one panel of it."""

    ax: UserAxes = None
    panel: str | None = None


class Canvas(NamedTuple):
    figure: Figure
    panels: dict[str, Axes]
    is_own: bool  # whether the figure is rsurf's, and not the user's

    @property
    def first(self) -> Axes:
        return next(iter(self.panels.values()))

    def add_legend(self) -> None:
        """Name each kind of line once: below the panels, or inside a user's first axes."""
        entries: dict[str, Artist] = {}
        for axes in self.panels.values():
            handles, labels = axes.get_legend_handles_labels()
            entries.update(zip(labels, handles, strict=True))
        if not entries:
            return

        if self.is_own:
            columns = min(len(entries), _MAX_LEGEND_COLUMNS)
            self.figure.legend(entries.values(), entries, loc="outside lower center", ncols=columns)
        else:
            self.first.legend(entries.values(), entries)


@contextmanager
def new_canvas(
    title: str,
    names: Sequence[str],
    target: Target,
    panel_width: float = _PANEL_WIDTH,
    max_columns: int = 3,
    min_panel_height: float = 0.0,
) -> Iterator[Canvas]:
    """Give a panel for each of `names` that is wanted. The style holds within the context."""
    pyplot = import_extra("matplotlib.pyplot", "plot")
    names = _wanted(names, target.panel)
    if target.ax is not None:
        canvas = _in_users_axes(target.ax, names)
        with pyplot.rc_context(_STYLE):
            yield canvas
    else:
        rows = math.ceil(len(names) / max_columns)
        columns = math.ceil(len(names) / rows)
        width = max(panel_width * columns, _MIN_FIGURE_WIDTH)
        height = max(_PANEL_HEIGHT, min_panel_height) * rows + _TITLE_HEIGHT

        # The first figure sets up a notebook's display, which leaving the style would undo.
        figure = pyplot.figure(figsize=(width, height), layout="constrained")
        with pyplot.rc_context(_STYLE):
            grid = list(figure.subplots(rows, columns, squeeze=False).flat)
            figure.suptitle(title)
            for spare in grid[len(names) :]:
                spare.remove()
            canvas = Canvas(figure, dict(zip(names, grid, strict=False)), is_own=True)
            yield canvas
    _keep_as_text(canvas)


def _wanted(names: Sequence[str], panel: str | None) -> Sequence[str]:
    if panel is None:
        return names
    if panel not in names:
        raise InputError(f"panel must be one of {', '.join(map(repr, names))}, not {panel!r}")
    return [panel]


def _in_users_axes(ax: UserAxes, names: Sequence[str]) -> Canvas:
    from matplotlib.axes import Axes

    axes = list(np.ravel(np.array(ax, dtype=object)))
    if not all(isinstance(each, Axes) for each in axes):
        raise InputError(f"ax must be matplotlib axes, not {ax!r}")
    if len(axes) != len(names):
        raise InputError(
            f"this plot has {len(names)} panel(s) and ax has {len(axes)}: give axes for each, or "
            f"choose one with panel= from {', '.join(map(repr, names))}"
        )
    # The figure of a subfigure is the whole one.
    figure = cast("Figure", axes[0].figure.figure)
    return Canvas(figure, dict(zip(names, axes, strict=True)), is_own=False)


def _keep_as_text(canvas: Canvas) -> None:
    """A dollar sign in a name must not start mathematics. Tick labels may still use it."""
    texts = list(canvas.figure.texts) if canvas.is_own else []
    legends = list(canvas.figure.legends) if canvas.is_own else []
    for axes in canvas.panels.values():
        texts += [axes.title, axes.xaxis.label, axes.yaxis.label, *axes.texts]
        if legend := axes.get_legend():
            legends.append(legend)

    for text in [*texts, *(text for legend in legends for text in legend.get_texts())]:
        text.set_parse_math(False)
        text.set_usetex(False)


def draw_zero_line(axes: Axes) -> None:
    axes.axhline(0, color=GREY, linewidth=0.7)


def time_axis(index: pd.Index) -> pd.Index | np.ndarray:
    """Dates or numbers that matplotlib can place. Other labels give way to their positions."""
    if hasattr(index, "to_timestamp"):
        return period_starts(index)
    is_date_or_number = index.dtype.kind in "Miuf"
    if is_date_or_number:
        return index
    return np.arange(len(index))
