"""Which twin, if any, gives the same numbers as the plain path. Deciding loads no kernel."""

from __future__ import annotations

from enum import Enum, auto

from rsurf._models.estimators.ols import OLS
from rsurf._models.spec.procedure import Procedure

from .statistics import BoundsStatistics, ErrorRatios, LevelGain


class Route(Enum):
    PLAIN = auto()
    COMPILED_SEARCH = auto()  # the kernel draws and searches, and the statistic is the plain one
    COMPILED = auto()  # the statistic too is read off the kernel's fits
    PANEL = auto()


def route_of(procedure: Procedure, is_panel: bool, statistic: type) -> Route:
    """For draws of a `PanelProcess` or else a `SeriesProcess`, and a statistic of some class."""
    has_plain_statistics = type(procedure.estimator).statistics is OLS.statistics
    is_bounds_test = statistic is BoundsStatistics and has_plain_statistics
    if is_panel:
        return Route.PANEL if is_bounds_test else Route.PLAIN

    if not all(split.is_at_zero for split in procedure.splits):
        return Route.PLAIN
    has_plain_ratios = statistic is ErrorRatios and procedure.estimator == OLS()
    if is_bounds_test or has_plain_ratios or statistic is LevelGain:
        return Route.COMPILED
    return Route.COMPILED_SEARCH
