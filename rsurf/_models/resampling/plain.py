"""The plain paths, which define what a draw's statistic is. The twins are tested against them."""

from __future__ import annotations

from contextlib import suppress
from typing import NamedTuple

import numpy as np

from rsurf._core.errors import InputError
from rsurf._models.estimation.regression import Regression
from rsurf._models.estimators.base import Estimator
from rsurf._models.processes.base import Process, Samples
from rsurf._models.search.model import choose_model
from rsurf._models.spec.procedure import Procedure

from .draws import Draws, Piece, pieced_together
from .statistics import Statistic

# What a draw may raise, where the data themselves did not.
_FAILED_FIT = (InputError, np.linalg.LinAlgError)
_CELLS_AT_ONCE = 2_000_000
_MAX_SINGLE_FITS = 32  # in a batch, so that progress shows


class HeldModel(NamedTuple):
    """The procedure that chooses nothing again: each draw gets this very regression."""

    estimator: Estimator
    regression: Regression


def _draws_in_memory(process: Process, columns: int) -> int:
    return max(_CELLS_AT_ONCE // (len(process.data.y) * columns), 1)


class PlainPath(NamedTuple):
    process: Process
    procedure: Procedure
    statistic: Statistic

    @property
    def batch_size(self) -> int:
        series = len(self.process.data.series)
        return min(_draws_in_memory(self.process, series), _MAX_SINGLE_FITS)

    def run(self, shocks: np.ndarray) -> Draws:
        samples = self.process.samples(shocks)
        models = np.zeros(samples.count, dtype=np.int64)
        pieces: list[Piece] = []
        for draw in range(samples.count):
            with suppress(*_FAILED_FIT):
                model = choose_model(self.procedure, samples.only(draw).in_data(self.process.data))
                models[draw] = model.number
                pieces.append((draw, self.statistic(model.estimator, model.observations)))
        return pieced_together(pieces, models)._replace(explosive=samples.explosive)


class HeldPath(NamedTuple):
    process: Process
    model: HeldModel
    statistic: Statistic

    @property
    def batch_size(self) -> int:
        size = _draws_in_memory(self.process, self.model.regression.width + 1)
        takes_batches = self.model.estimator.takes_batches(with_regressors=False)
        return size if takes_batches else min(size, _MAX_SINGLE_FITS)

    def run(self, shocks: np.ndarray) -> Draws:
        samples = self.process.samples(shocks)
        pieces = in_one_model(self.model, self.statistic, samples, np.arange(samples.count))
        models = np.zeros(samples.count, dtype=np.int64)
        return pieced_together(pieces, models)._replace(explosive=samples.explosive)


def in_one_model(
    model: HeldModel, statistic: Statistic, samples: Samples, draws: np.ndarray
) -> list[Piece]:
    """The statistic of some draws: all at once where that works, and otherwise one by one."""

    def piece(positions: int | np.ndarray) -> Piece:
        observations = samples.only(positions).in_regression(model.regression)
        return positions, statistic(model.estimator, observations)

    if model.estimator.takes_batches(samples.has_regressors):
        with suppress(*_FAILED_FIT):
            return [piece(draws)]

    pieces = []
    for draw in draws.tolist():
        with suppress(*_FAILED_FIT):
            pieces.append(piece(draw))
    return pieces
