"""The working memory of both panel simulators."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from rsurf._kernels.lanes import lane_array

from .layout import Layout
from .panel_effects import new_means, new_period_sums
from .products import new_gram


class Buffers(NamedTuple):
    """The lane arrays in which a panel is put together."""

    series: np.ndarray  # of one unit
    means: np.ndarray  # of one unit's columns
    unit_gram: np.ndarray
    panel_gram: np.ndarray
    period_sums: np.ndarray  # empty without time effects


def new_buffers(layout: Layout, time_effects: bool = False) -> Buffers:
    return Buffers(
        series=lane_array(layout.buffer_rows),
        means=new_means(layout),
        unit_gram=new_gram(layout.width),
        panel_gram=new_gram(layout.width),
        period_sums=new_period_sums(layout) if time_effects else lane_array(0),
    )
