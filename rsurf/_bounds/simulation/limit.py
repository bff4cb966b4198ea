"""The asymptotic distributions, drawn directly rather than from a long sample."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from rsurf._core.design import Design
from rsurf._kernels.streams import innovations

from .block import N_BOUNDS, Block, Draws
from .layout import N_TRENDS
from .limit_columns import CONSTANT, ColumnBuilder, integrate
from .readoff import read_off_limit
from .split_moments import error_std
from .term_basis import limit_basis

# How many terms of the Legendre expansion are kept.
_BASE_COORDINATES = 64
_COORDINATES_PER_PART = 8


class _Normals(NamedTuple):
    """One unit's share of the random streams. Replications are the first axis."""

    series: np.ndarray  # (replication, series, coordinate): y's noise, then each part's
    private: np.ndarray  # y's noise along the private coordinates
    score: np.ndarray  # the part of the estimator's score that is unrelated to y's noise


def _draw_normals(block: Block, unit: int, builder: ColumnBuilder) -> _Normals:
    """Draw one unit's normals. The lengths of the three shares fix what a seed gives."""
    design = builder.design
    series = 1 + design.parts
    series_length = builder.shared + 1
    if design.asymmetric or builder.drift:
        max_width = design.slopes + N_TRENDS + 1
    else:
        max_width = series + len(builder.terms) + N_TRENDS + 1

    series_end = series * series_length
    private_end = series_end + max_width
    length = private_end + builder.shared + max_width
    normals = innovations(block.key + np.uint64(unit), block.first, block.reps, length)
    return _Normals(
        series=normals[:, :series_end].reshape(block.reps, series, series_length),
        private=normals[:, series_end:private_end],
        score=normals[:, private_end:],
    )


def draw_block(
    design: Design,
    cases: tuple[int, ...],
    block: Block,
    drift: float = 0.0,
    correlation: float = 1.0,
) -> Draws:
    """Simulate the limit of every statistic of `cases`.

    `drift` is added to y's innovations, and the estimator's score has `correlation` with them.
    """
    shared = _BASE_COORDINATES + _COORDINATES_PER_PART * design.parts
    terms = limit_basis(design, cases, shared)
    builder = ColumnBuilder(
        design, shared, terms, block.error_df, drift / error_std(block.error_df)
    )
    has_effects = design.effects != "none"
    # Time effects cost exactly one unit.
    units = design.units - 1 if design.effects == "twoway" else design.units

    products = np.zeros((N_BOUNDS, block.reps, builder.width, builder.width))
    for unit in range(units):
        normals = _draw_normals(block, unit, builder)
        paths = integrate(normals.series)
        unrelated = math.sqrt(1 - correlation**2) * normals.score[:, : builder.coordinates]

        for bound, integrated in enumerate((False, True)):
            columns = builder.build(paths, integrated, normals.private)
            # The statistics depend on dy through the estimator's score, which takes its place.
            columns[:, builder.dy] *= correlation
            columns[:, builder.dy] += unrelated
            if has_effects:
                columns[:, :, CONSTANT] = 0.0
            products[bound] += columns @ columns.transpose(0, 2, 1)

    if has_effects:
        # The absorbed intercept stays behind as a column that explains nothing.
        products[..., builder.intercept, builder.intercept] = 1.0
    return read_off_limit(products, design, cases)
