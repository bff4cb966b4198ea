"""The state of the simplex method: how a sample enters it, and how a solution is read from it.

A *vertex* fits one *basic* row for each coefficient exactly. Edge j leads away from it: it moves
the fit of basic row j by one, and that of no other basic row. Columns are made orthonormal first,
which makes edge lengths cheap and the solver blind to the data's units.

Here the lanes hold eight neighbouring entries of one array, whose rows are padded with zeros.
A *group* is one such set of eight.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from rsurf._kernels import LANES

from .jit import reduction, step
from .lanes import lane_array, load, store

# In place of an edge or a row, where there is none.
UNSET = -1

# Ties could make the method cycle. A jitter this small, relative to the residuals, breaks
# them and picks an optimal vertex; coefficients then come from the data without it.
_JITTER = 1e-11
_GOLDEN_FRACTION = 0.6180339887498949
# A column that keeps this share of its sum of squares lost few digits, and needs no second pass.
_MIN_SHARE_KEPT = 1e-4


class Tableau(NamedTuple):
    """The current vertex, and room for the work of one pivot."""

    columns: np.ndarray  # (column, row): orthonormal, y last
    edges: np.ndarray  # (column, edge): how each coefficient changes along each edge
    gradient: np.ndarray  # (column,): the columns times the scores

    # One entry a row.
    residuals: np.ndarray
    scores: np.ndarray  # tau above the fit, tau - 1 below it, and 0 for a basic row
    rates: np.ndarray  # how fast the fit moves along the chosen edge

    # One entry an edge.
    basic_rows: np.ndarray  # UNSET until the edge has been followed once
    edge_gradients: np.ndarray
    squared_lengths: np.ndarray
    entering_rates: np.ndarray  # how fast the edge moves the fit of the row that becomes basic

    # One entry for each row that the chosen edge may cross.
    crossing_rows: np.ndarray
    crossing_distances: np.ndarray


def new_tableau(width: int, nobs: int) -> Tableau:
    """Return room for a regression on `width` columns."""
    # Rows are worked on two groups at a time.
    padded_nobs = nobs + -nobs % (2 * LANES)
    padded_width = width + -width % LANES

    # One allocation serves a matrix and four vectors: allocating is a large part of a small fit.
    by_row = lane_array((width + 1 + 4) * padded_nobs // LANES).reshape(-1, padded_nobs)
    by_edge = lane_array((width + 4) * padded_width // LANES).reshape(-1, padded_width)
    return Tableau(
        columns=by_row[:-4],
        residuals=by_row[-4],
        scores=by_row[-3],
        rates=by_row[-2],
        crossing_distances=by_row[-1],
        edges=by_edge[:-4],
        gradient=by_edge[-4],
        edge_gradients=by_edge[-3],
        squared_lengths=by_edge[-2],
        entering_rates=by_edge[-1],
        basic_rows=np.empty(width, np.int64),
        crossing_rows=np.empty(padded_nobs + 1, np.int64),
    )


@reduction
def _dot(matrix: np.ndarray, left: int, right: int) -> float:
    """Return the product of two rows of `matrix`."""
    total = 0.0
    for i in range(matrix.shape[1]):
        total += matrix[left, i] * matrix[right, i]
    return total


@step
def add_multiple(
    target: np.ndarray, target_row: int, factor: float, source: np.ndarray, source_row: int
) -> None:
    """Add `factor` times a row of `source` to a row of `target`; a vector has the one row 0."""
    groups = source.shape[-1] // LANES
    for group in range(groups):
        cell = target_row * groups + group
        store(target, cell, load(target, cell) + factor * load(source, source_row * groups + group))


@step
def _orthonormalise(columns: np.ndarray, factor: np.ndarray) -> None:
    """Apply Gram-Schmidt in place, and fill the triangular `factor`, which starts as zeros."""
    width, padded_nobs = columns.shape
    for j in range(width):
        initial_squares = _dot(columns, j, j)
        squares = initial_squares
        for _ in range(2):
            for earlier in range(j):
                projection = _dot(columns, earlier, j)
                factor[earlier, j] += projection
                add_multiple(columns, j, -projection, columns, earlier)
            squares = _dot(columns, j, j)
            if squares > _MIN_SHARE_KEPT * initial_squares:
                break

        factor[j, j] = math.sqrt(squares)
        scale = 1 / factor[j, j] if squares > 0 else 0.0
        for row in range(padded_nobs):
            columns[j, row] *= scale


@step
def load_sample(tableau: Tableau, sample: np.ndarray, factor: np.ndarray, size: int) -> float:
    """Start from least squares on the first `size` columns, and return the residuals' unit.

    `sample` is (column, row) with y last, and `factor` receives R of its QR decomposition.
    """
    columns = tableau.columns
    residuals = tableau.residuals
    y = len(sample) - 1
    nobs = sample.shape[1]

    for column in range(len(sample)):
        for row in range(nobs):
            columns[column, row] = sample[column, row]
    _orthonormalise(columns, factor)

    # Where y is fitted exactly, any positive unit serves.
    unit = factor[y, y] if factor[y, y] > 0 else 1.0
    for row in range(nobs):
        turns = row * row * _GOLDEN_FRACTION
        jitter = _JITTER * (turns - math.floor(turns) - 0.5) / math.sqrt(nobs)
        residuals[row] = columns[y, row] + jitter
    for left_out in range(size, y):
        add_multiple(residuals, 0, factor[left_out, y] / unit, columns, left_out)

    # Only the sign of a score counts until a quantile is chosen.
    for row in range(nobs):
        tableau.scores[row] = math.copysign(1.0, residuals[row])
    for group in range(tableau.edges.size // LANES):
        store(tableau.edges, group, 0.0)
    return unit


@step
def add_column(tableau: Tableau, new: int) -> None:
    """Bring in column `new`, with an edge that leaves every basic row's fit as it is."""
    edges = tableau.edges
    edges[new, new] = 1.0
    tableau.basic_rows[new] = UNSET

    for edge in range(new):
        row = tableau.basic_rows[edge]
        if row != UNSET:
            for column in range(new):
                edges[column, new] -= tableau.columns[new, row] * edges[column, edge]


@step
def read_vertex(
    tableau: Tableau,
    size: int,
    factor: np.ndarray,
    unit: float,
    coordinates: np.ndarray,
    residuals: np.ndarray,
) -> None:
    """Add R times the coefficients to `coordinates`, and list the non-basic rows' `residuals`."""
    y = len(factor) - 1

    # The vertex is least squares, moved along each edge by its basic row's residual from that.
    for edge in range(size):
        row = tableau.basic_rows[edge]
        distance = unit * tableau.columns[y, row]
        for left_out in range(size, y):
            distance += factor[left_out, y] * tableau.columns[left_out, row]
        coordinates[edge] += factor[edge, y]
        for column in range(size):
            coordinates[column] += distance * tableau.edges[column, edge]

    listed = 0
    for row in range(len(residuals)):
        residuals[listed] = unit * tableau.residuals[row]
        # The next row overwrites a basic one, which spares a branch that cannot be predicted.
        listed += tableau.scores[row] != 0
