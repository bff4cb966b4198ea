"""What a process is, and the draws that it makes."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from rsurf._data.dataset import Dataset
from rsurf._models.estimation.observations import Observations
from rsurf._models.estimation.regression import Regression
from rsurf._models.spec.columns import Column, Y, change

_BITS_IN_WORD = 64


@dataclass(frozen=True)
class Samples:
    """Some draws of a data set. With no axis for the draws, it is one of them."""

    series: np.ndarray  # (series, draw, row of the data): y alone, or all that the data have
    # Values that stand in for single columns of a regression, as (draw, row of the data).
    columns: Mapping[Column, np.ndarray] = field(default_factory=dict)
    explosive: int = 0  # how many more draws were left out

    @property
    def count(self) -> int:
        return int(self.series.shape[1])

    @property
    def has_regressors(self) -> bool:
        return len(self.series) > 1

    def only(self, draws: int | np.ndarray) -> Samples:
        columns = {column: values[draws] for column, values in self.columns.items()}
        return Samples(self.series[:, draws], columns)

    def in_data(self, data: Dataset) -> Dataset:
        """`data` with one draw in place of the real series."""
        x = self.series[data.wholes] if self.has_regressors else data.x
        return replace(data, y=self.series[Y], x=x)

    def in_regression(self, regression: Regression) -> Observations:
        if self.has_regressors and self.series.ndim == 2:
            regression = replace(regression, data=self.in_data(regression.data))

        matrix = regression.matrix(list(self.series))
        for column, values in self.columns.items():
            position = [*regression.columns, change(Y, 0)].index(column)
            matrix[..., position, :] = values[..., regression.rows]
        return Observations(regression, self.series[Y], regression.absorbed(matrix))


class Process:
    """Chance enters through `shocks` alone, so that a seed fixes the draws on any path."""

    data: Dataset  # what it regenerates
    is_damped: bool = False  # whether explosive estimates had to be shrunk

    def shocks(self, generator: np.random.Generator, draws: int) -> np.ndarray:
        """The random numbers of the next `draws`, which must not depend on how many those are."""
        raise NotImplementedError

    def samples(self, shocks: np.ndarray) -> Samples:
        raise NotImplementedError

    def draw(self, seed: int, draws: int) -> Samples:
        return self.samples(self.shocks(np.random.default_rng(seed), draws))


def random_signs(generator: np.random.Generator, draws: int, length: int) -> np.ndarray:
    """Return (draw, sign). Each draw takes whole words from the stream, and a bit a sign."""
    words = -(-length // _BITS_IN_WORD)
    stretches = generator.bit_generator.random_raw((draws, words)).astype("<u8")
    bits = np.unpackbits(stretches.view(np.uint8), axis=-1, count=length)
    return 2.0 * bits - 1.0
