"""Elimination in lanes, beside plain least squares."""

import numba
import numpy as np
import pytest

from rsurf._kernels import LANES
from rsurf._kernels.elimination import eliminate, sweep, sweep_scratch
from rsurf._kernels.lanes import lane_array, load

SIZE = 5
# (lane, row, column): another sample in each lane, with y last.
SAMPLES = np.random.default_rng(0).normal(size=(LANES, 30, SIZE))


@numba.njit
def compiled_eliminate(gram, start, size, leading, remainder):
    eliminate(gram, start, size, leading, remainder)


@numba.njit
def compiled_sweep(matrix, size, pivot, scratch):
    sweep(matrix, size, pivot, scratch)


def cross_products(start=0):
    """Return a lane array with each sample's lower triangle from row `start`, and NaN elsewhere."""
    gram = np.full((start + SIZE**2, LANES), np.nan)
    for lane, sample in enumerate(SAMPLES):
        products = np.where(np.tri(SIZE), sample.T @ sample, np.nan)
        gram[start:, lane] = products.ravel()
    return gram


def lower_triangle(cells, size):
    return np.tril(cells.reshape(size, size))


@pytest.mark.parametrize("leading", range(SIZE))
def test_elimination_leaves_the_cross_products_of_residuals(leading):
    start = 3
    gram = cross_products(start)
    remainder_size = SIZE - leading
    remainder = lane_array(remainder_size**2)
    compiled_eliminate(gram, start, SIZE, leading, remainder)

    for lane, sample in enumerate(SAMPLES):
        exog, others = np.split(sample, [leading], axis=1)
        residuals = others - exog @ np.linalg.pinv(exog) @ others
        np.testing.assert_allclose(
            lower_triangle(remainder[:, lane], remainder_size), np.tril(residuals.T @ residuals)
        )

        factor = lower_triangle(gram[start:, lane], SIZE)
        expected_factor = np.linalg.cholesky(sample.T @ sample)
        np.testing.assert_allclose(factor[:, :leading], expected_factor[:, :leading])


@pytest.mark.parametrize("entered", [[1], [2, 0], [3, 0, 1, 2]])
def test_sweeps_in_any_order_give_least_squares(entered):
    matrix = cross_products()
    for pivot in entered:
        compiled_sweep(matrix, SIZE, pivot, sweep_scratch(SIZE))

    for lane, sample in enumerate(SAMPLES):
        exog = sample[:, entered]
        params, rss, _, _ = np.linalg.lstsq(exog, sample[:, -1], rcond=None)
        swept = lower_triangle(matrix[:, lane], SIZE)
        np.testing.assert_allclose(swept[-1, entered], params)
        np.testing.assert_allclose(swept[-1, -1], rss)
        np.testing.assert_allclose(-swept[entered, entered], np.diag(np.linalg.inv(exog.T @ exog)))


def test_lane_operations_refuse_to_run_in_python():
    with pytest.raises(TypeError, match="only inside compiled kernels"):
        load(lane_array(1), 0)
