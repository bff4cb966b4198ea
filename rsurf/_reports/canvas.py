"""A matplotlib figure with a grid of panels, in the style that all of rsurf's plots share."""

from __future__ import annotations

import math
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, NamedTuple

from rsurf._core.errors import import_extra

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

# Colours that colour-blind readers can tell apart.
BLUE = "#0072B2"
ORANGE = "#D55E00"
GREEN = "#009E73"
GREY = "0.45"

_STYLE = {
    # Names are text, so a dollar sign in one must not start mathematics.
    "text.parse_math": False,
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


class Canvas(NamedTuple):
    figure: Figure
    panels: list[Axes]

    def add_legend(self) -> None:
        """Put the first panel's legend below all the panels."""
        handles, labels = self.panels[0].get_legend_handles_labels()
        columns = min(len(labels), _MAX_LEGEND_COLUMNS)
        self.figure.legend(handles, labels, loc="outside lower center", ncols=columns)


@contextmanager
def new_canvas(
    title: str, panels: int, panel_width: float = _PANEL_WIDTH, max_columns: int = 3
) -> Iterator[Canvas]:
    """Open a figure. The style holds for what is drawn within the context."""
    pyplot = import_extra("matplotlib.pyplot", "plot")
    rows = math.ceil(panels / max_columns)
    columns = math.ceil(panels / rows)
    width = max(panel_width * columns, _MIN_FIGURE_WIDTH)
    height = _PANEL_HEIGHT * rows + _TITLE_HEIGHT

    # The first figure sets up a notebook's display, which leaving the style's context would undo.
    figure = pyplot.figure(figsize=(width, height), layout="constrained")
    with pyplot.rc_context(_STYLE):
        grid = list(figure.subplots(rows, columns, squeeze=False).flat)
        figure.suptitle(title)
        for spare in grid[panels:]:
            spare.remove()
        yield Canvas(figure, grid[:panels])
