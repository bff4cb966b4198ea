"""Tests on the residuals of one time-series regression."""

from __future__ import annotations

import math
import warnings

import numpy as np
from scipy import special

CONCERN_LEVEL = 0.05
ARCH_LAGS = 1
# A direction is new to a regression if this share of it lies outside the earlier ones.
_MIN_NEW_SHARE = 1e-8
_SERIAL_DRAWS = 199
_MAX_SIMULATED_ROWS = 2000

Outcome = tuple[float, float]  # a statistic and its p-value
NO_OUTCOME = (math.nan, math.nan)


class ResidualTests:
    """Tests on a regression with orthonormal columns, which frees them of the data's units.

    statsmodels adds a constant to the Breusch-Godfrey regression even where the model has none,
    so the auxiliary regressions are run here.
    """

    def __init__(self, columns: np.ndarray) -> None:
        self._basis, _ = np.linalg.qr(columns[:-1].T)
        dy = columns[-1] / np.abs(columns[-1]).max()
        self._fitted = self._basis @ (self._basis.T @ dy)
        self._values = dy - self._fitted
        self.df = len(dy) - self._basis.shape[1]

    def breusch_godfrey(self, order: int) -> Outcome:
        return self._f_test_of_adding(_lagged(self._values, order), self._values)

    def white_noise_reaches(self, statistic: float, order: int) -> bool:
        """Whether 5% of white noise, on the same regressors, has such a Breusch-Godfrey F."""
        rows = len(self._values)
        if rows > _MAX_SIMULATED_ROWS:
            return False

        draws = np.random.default_rng(0).standard_normal((_SERIAL_DRAWS, rows))
        draws -= draws @ self._basis @ self._basis.T
        simulated = [self._f_test_of_adding(_lagged(draw, order), draw)[0] for draw in draws]
        reaching = np.count_nonzero(np.array(simulated) >= statistic)
        return bool((1 + reaching) / (1 + _SERIAL_DRAWS) > CONCERN_LEVEL)

    def reset(self) -> Outcome:
        fitted = self._fitted / np.abs(self._fitted).max()
        return self._f_test_of_adding(np.column_stack([fitted**2, fitted**3]), self._values)

    def breusch_pagan(self) -> Outcome:
        """In Koenker's form, which does not need normal errors."""
        rows = len(self._values)
        directions = _new_directions(self._basis, np.full((rows, 1), rows**-0.5))
        squares = self._values**2 - np.mean(self._values**2)
        if not directions.size or not squares.any():
            return NO_OUTCOME
        statistic = rows * np.sum((squares @ directions) ** 2) / (squares @ squares)
        return statistic, special.chdtrc(directions.shape[1], statistic)

    def jarque_bera(self) -> Outcome:
        from statsmodels.stats.stattools import jarque_bera

        statistic, pvalue, *_ = jarque_bera(self._values)
        return statistic, pvalue

    def arch(self) -> Outcome:
        from statsmodels.stats.diagnostic import het_arch

        with warnings.catch_warnings():
            # statsmodels warns that the type of this return value will change.
            warnings.simplefilter("ignore", FutureWarning)
            _, _, statistic, pvalue, *_ = het_arch(self._values / self._values.std(), ARCH_LAGS)
        return statistic, pvalue

    def ols_cusum(self) -> Outcome:
        from statsmodels.stats.diagnostic import breaks_cusumolsresid

        statistic, pvalue, *_ = breaks_cusumolsresid(self._values, self._basis.shape[1])
        return statistic, pvalue

    def _f_test_of_adding(self, regressors: np.ndarray, residuals: np.ndarray) -> Outcome:
        directions = _new_directions(regressors, self._basis)
        added = directions.shape[1]
        explained = np.sum((residuals @ directions) ** 2)
        unexplained = residuals @ residuals - explained
        if not added or unexplained <= 0:
            return NO_OUTCOME
        statistic = explained / added / (unexplained / (self.df - added))
        return statistic, special.fdtrc(added, self.df - added, statistic)


def _lagged(residuals: np.ndarray, order: int) -> np.ndarray:
    """(row, lag), with zero for the residuals from before the sample."""
    lags = range(1, order + 1)
    return np.column_stack([np.append(np.zeros(lag), residuals[:-lag]) for lag in lags])


def _new_directions(regressors: np.ndarray, basis: np.ndarray) -> np.ndarray:
    """An orthonormal basis of what (row, column) `regressors` add to an orthonormal `basis`."""
    scaled = regressors / np.linalg.norm(regressors, axis=0)
    directions, shares, _ = np.linalg.svd(scaled - basis @ (basis.T @ scaled), full_matrices=False)
    return np.asarray(directions[:, shares > _MIN_NEW_SHARE])
