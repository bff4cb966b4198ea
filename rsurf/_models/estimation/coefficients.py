"""Coefficients with their covariance, and what follows from them by linear algebra."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np


def transposed(matrices: np.ndarray) -> np.ndarray:
    """Transpose each matrix of a stack."""
    return np.swapaxes(matrices, -1, -2)


def matrix_times_vector(matrices: np.ndarray, vectors: np.ndarray) -> np.ndarray:
    return np.asarray((matrices @ vectors[..., None])[..., 0])


def weighted_sum(weights: np.ndarray, columns: np.ndarray) -> np.ndarray:
    """Combine (..., column, row) by (..., column) into (..., row)."""
    return np.asarray((weights[..., None, :] @ columns)[..., 0, :])


class Coefficients(NamedTuple):
    """Leading axes, where there are any, are samples."""

    params: np.ndarray
    cov: np.ndarray

    @property
    def std_errors(self) -> np.ndarray:
        variances = np.diagonal(self.cov, axis1=-2, axis2=-1)
        return np.asarray(np.sqrt(np.abs(variances)))

    def first(self, count: int) -> Coefficients:
        return Coefficients(self.params[..., :count], self.cov[..., :count, :count])

    def mapped(self, matrix: np.ndarray) -> Coefficients:
        """A linear function of the coefficients."""
        return self.by_delta_method(matrix_times_vector(matrix, self.params), matrix)

    def by_delta_method(self, values: np.ndarray, jacobian: np.ndarray) -> Coefficients:
        """Any function of the coefficients, given its values and its Jacobian."""
        return Coefficients(values, jacobian @ self.cov @ transposed(jacobian))

    def wald(self, values: np.ndarray | float = 0.0) -> np.ndarray:
        """The Wald statistic for `params` = `values`, in a form that is free of their units."""
        std_errors = self.std_errors
        ratios = (self.params - values) / std_errors
        correlation = self.cov / std_errors[..., :, None] / std_errors[..., None, :]
        solved = np.linalg.solve(correlation, ratios[..., None])[..., 0]
        return np.asarray((ratios * solved).sum(axis=-1))
