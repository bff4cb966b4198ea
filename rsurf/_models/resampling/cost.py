"""Estimate one draw's work from the model alone, so that every machine refuses alike.

The numbers are nanoseconds of one core. `benchmarks/bootstrap.py` holds them against the clock.
"""

from __future__ import annotations

from rsurf._models.search.candidates import Candidates
from rsurf._models.spec.columns import Y
from rsurf._models.spec.procedure import Procedure

from .routes import Route, route_of
from .statistics import ErrorRatios

# Beyond so many, the cells of eight draws no longer fit in a processor's cache.
_CACHED_CELLS = 60_000
# Every call with up to 60 seconds of arithmetic is accepted, and must stay so. This many times
# that is the limit of work.
_MAX_OVER_ARITHMETIC = 5


def draw_seconds(procedure: Procedure, candidates: Candidates, statistic: type) -> float:
    largest = candidates.largest
    cells = len(largest.data.y) * (largest.width + 1)
    route = route_of(procedure, largest.data.is_panel, statistic)
    if route is Route.PLAIN:
        return (3_000_000 + 150 * cells + 50 * candidates.lag_models) / 1e9

    if route is Route.PANEL:
        arithmetic = _panel_arithmetic(candidates)
        overhead = 25.0 * candidates.lag_models + (70 * cells if candidates.term_search else 0)
    else:
        arithmetic = cells * (1 + 0.06 * largest.width) + 1.5 * candidates.lag_models
        overhead = _kernel_overhead(candidates, cells, statistic)

    if search := candidates.term_search:
        waves = len(search.frequencies)
        arithmetic += 10_000 + cells * (15 + 0.3 * largest.width + 0.2 * waves)
        arithmetic += 25 * search.candidates
    nanoseconds = min(arithmetic + overhead, _MAX_OVER_ARITHMETIC * arithmetic)

    if route is Route.COMPILED_SEARCH:
        takes_batches = procedure.estimator.takes_batches(with_regressors=True)
        nanoseconds += 4000 + 4 * cells if takes_batches else 250_000 + 12 * cells
    return nanoseconds / 1e9


def _kernel_overhead(candidates: Candidates, cells: int, statistic: type) -> float:
    largest = candidates.largest
    regenerating = 400 + 3 * len(largest.data.y) * len(largest.data.observed)
    waiting_for_memory = 4 * cells if cells > _CACHED_CELLS else 0

    # Each model eliminates a column from a matrix with one for each of the last series' lags.
    last_steps = candidates.procedure.ranges[-1].steps
    searching = candidates.lag_models * (0.4 + 0.015 * last_steps**2)
    inverting = 0.6 * largest.width**3 if statistic is ErrorRatios else 0
    return regenerating + waiting_for_memory + searching + inverting


def _panel_arithmetic(candidates: Candidates) -> float:
    """Only y's own columns change between draws. A search forms them twice."""
    largest = candidates.largest
    own_cells = len(largest.data.y) * (largest.lags[Y] + 1)
    per_cell = 30 if largest.effects == "twoway" else 15
    passes = 2 if candidates.lag_models > 1 else 1
    return passes * own_cells * (per_cell + 0.3 * largest.width) + 25 * candidates.lag_models
