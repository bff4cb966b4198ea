"""A regression with its values, in the data or in a batch of draws."""

from __future__ import annotations

from functools import cached_property

import numpy as np

from .least_squares import Solution, solve
from .regression import Regression


class Observations:
    """What an estimator is given. Leading axes of `y` and `matrix`, if any, are samples."""

    def __init__(
        self,
        regression: Regression,
        y: np.ndarray,
        matrix: np.ndarray,
        factor: np.ndarray | None = None,
    ) -> None:
        self.regression = regression
        self.y = y  # for every row of the data
        self.matrix = matrix  # (..., column, row), with dy last and any effects taken out
        self._factor = factor

    @cached_property
    def solution(self) -> Solution:
        """That of least squares."""
        return solve(self.matrix, self._factor)
