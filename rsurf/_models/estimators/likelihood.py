"""The peaks of the pooled mean group likelihood, as a function of the long run alone.

A *direction* weights the levels, y's last, and stands for the equilibrium error that it makes.
Its length does not matter. So the search runs on a sphere, where it can pass through an infinite
long run to a peak on the other side. Each unit adds nobs/2 times log(w'Aw / w'Bw) to the
log-likelihood at w: A holds the cross-products of its levels, and B the same net of dy.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from rsurf._core.errors import InputError
from rsurf._models.estimation.coefficients import matrix_times_vector, transposed

MAX_ITERATIONS = 200
# The search starts from so many of the units' own estimates: the likeliest, and a spread of others.
_LIKELIEST_STARTS = 8
_SPREAD_STARTS = 16
_MAX_CANDIDATES = 200
_MAX_JACKKNIFE_GROUPS = 100
_JACKKNIFE_PEAKS = 3

_MAX_STEP = 0.2  # in radians, roughly
_MAX_HALVINGS = 30
_MIN_CURVATURE = 1e-8
# These two are changes in the log-likelihood, for each row.
_CONVERGED = 1e-18
_ROUNDING = 1e-11
_SAME_PEAK = 1e-4  # a distance on the sphere
_MIN_SHARE_OF_Y = 1e-8


class Peak(NamedTuple):
    long_run: np.ndarray
    llf: float


class Likelihood:
    """`factors` is (unit, column, column): R of the x levels, y's level and dy, net of the rest."""

    def __init__(self, factors: np.ndarray, nobs: np.ndarray) -> None:
        self._nobs = nobs
        dy = factors[:, :, -1:]
        dy_squares = np.sum(dy**2, axis=(1, 2))
        self._constant = -nobs @ (1 + np.log(2 * np.pi * dy_squares / nobs)) / 2

        # In these coordinates a typical unit's levels are orthonormal, whatever the data's units.
        levels = factors[:, :, :-1] / np.sqrt(dy_squares)[:, None, None]
        pooled_factor = np.linalg.qr(np.vstack(levels), mode="r")
        self._to_weights = np.linalg.inv(pooled_factor)
        levels = levels @ self._to_weights

        slopes = transposed(dy) @ levels / dy_squares[:, None, None]
        remainders = levels - dy @ slopes
        self._totals = transposed(levels) @ levels
        self._remainders = transposed(remainders) @ remainders

        own = np.linalg.solve(self._totals, transposed(slopes))[..., 0]
        pooled = np.sum(slopes[:, 0] * np.sqrt(dy_squares)[:, None], axis=0)
        self._own_directions = _normalised(own)
        self._pooled_direction = _normalised(pooled)

    def peaks(self) -> list[Peak]:
        """All that were found, highest first. Raises if the highest point is no peak."""
        starts = self._starts()
        directions, has_converged = self._climb(starts, np.tile(self._nobs, (len(starts), 1)))
        heights = self._constant + self._heights(directions, self._nobs)
        if not self._is_highest_a_peak(heights, has_converged):
            raise InputError(
                f"the pooled mean group likelihood did not converge in {MAX_ITERATIONS} "
                "iterations. The data may have no common long run: try fewer regressors, or the "
                "estimator 'mg'"
            )

        kept: list[int] = []
        for start in np.argsort(-heights):
            distances = np.sqrt(np.abs(1 - (directions[kept] @ directions[start]) ** 2))
            if has_converged[start] and (distances > _SAME_PEAK).all():
                kept.append(start)

        if abs(directions[kept[0], -1]) < _MIN_SHARE_OF_Y:
            raise InputError(
                "the pooled mean group likelihood did not converge: it is highest at an infinite "
                "long run, where y does not adjust. Try the estimator 'mg'"
            )
        long_runs = self._long_runs(directions[kept])
        return [Peak(*each) for each in zip(long_runs, heights[kept].tolist(), strict=True)]

    def jackknife_covariance(self, peaks: list[Peak]) -> np.ndarray:
        """From the long run without each unit in turn, or in a large panel each group of units.

        Each refit climbs from the highest `peaks` of the whole, since another may take the lead.
        """
        units = len(self._nobs)
        groups = min(units, _MAX_JACKKNIFE_GROUPS)
        is_kept = np.arange(units) % groups != np.arange(groups)[:, None]
        nobs = np.where(is_kept, self._nobs, 0)

        climbs = []
        for peak in peaks[:_JACKKNIFE_PEAKS]:
            start = _normalised(np.linalg.solve(self._to_weights, np.append(-peak.long_run, 1.0)))
            climbs.append(self._climb(np.tile(start, (groups, 1)), nobs))

        # These three run by peak, and then by group.
        ends = np.array([directions for directions, _ in climbs])
        has_converged = np.array([flags for _, flags in climbs])
        heights = np.array([self._heights(directions, nobs) for directions in ends])
        if not self._is_highest_a_peak(heights, has_converged):
            raise InputError(
                "the pooled mean group likelihood did not converge with a unit left out, so there "
                "are no jackknife standard errors: try fewer regressors, or the estimator 'mg'"
            )

        long_runs = self._long_runs(ends[heights.argmax(axis=0), np.arange(groups)])
        deviations = long_runs - long_runs.mean(axis=0)
        return np.asarray(deviations.T @ deviations * (1 - 1 / groups))

    def _is_highest_a_peak(self, heights: np.ndarray, has_converged: np.ndarray) -> bool:
        """Of the climbs along the first axis, in every likelihood along any second one."""
        highest_peak = heights.max(axis=0, where=has_converged, initial=-np.inf)
        return bool(np.all(heights.max(axis=0) <= highest_peak + _ROUNDING * self._nobs.sum()))

    def _long_runs(self, directions: np.ndarray) -> np.ndarray:
        weights = directions @ self._to_weights.T
        return np.asarray(-weights[:, :-1] / weights[:, -1:])

    def _starts(self) -> np.ndarray:
        stride = -(-len(self._nobs) // _MAX_CANDIDATES)
        candidates = self._own_directions[::stride]
        ranked = candidates[np.argsort(-self._heights(candidates, self._nobs))]
        others = ranked[_LIKELIEST_STARTS:]
        spread = others[:: len(others) // _SPREAD_STARTS + 1]
        return np.vstack([self._pooled_direction, ranked[:_LIKELIEST_STARTS], spread])

    def _heights(self, directions: np.ndarray, nobs: np.ndarray) -> np.ndarray:
        """The log-likelihood at each of (start, weight), but for its constant.

        Here and below `nobs` is (start, unit), with 0 for a unit that is left out.
        """
        outer = (directions[:, :, None] * directions[:, None, :]).reshape(len(directions), -1)
        totals = outer @ self._totals.reshape(len(self._nobs), -1).T
        remainders = outer @ self._remainders.reshape(len(self._nobs), -1).T
        return np.asarray(np.sum(np.log(totals / remainders) * nobs, axis=1) / 2)

    def _climb(self, starts: np.ndarray, nobs: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Run Newton's method from all starts. Returns where each ends, and whether at a peak."""
        directions = starts.copy()
        has_converged = np.zeros(len(starts), dtype=bool)
        climbing = np.arange(len(starts))
        for _ in range(MAX_ITERATIONS):
            steps, gains, is_concave = self._newton_steps(directions[climbing], nobs[climbing])
            directions[climbing] = self._no_lower(directions[climbing], steps, nobs[climbing])

            is_level = gains <= _CONVERGED * self._nobs.sum()
            has_converged[climbing] = is_level & is_concave
            climbing = climbing[~is_level]
            if not climbing.size:
                break
        return directions, has_converged

    def _newton_steps(
        self, directions: np.ndarray, nobs: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Return the steps, the gains that they promise, and where the likelihood is concave."""
        total_gradient, total_hessian = _derivatives(self._totals, directions, nobs)
        remainder_gradient, remainder_hessian = _derivatives(self._remainders, directions, nobs)
        gradient = total_gradient - remainder_gradient
        hessian = total_hessian - remainder_hessian

        radial = directions[:, :, None] * directions[:, None, :]
        tangent = np.eye(directions.shape[1]) - radial
        curvature = self._nobs.sum() * radial - tangent @ hessian @ tangent
        values, vectors = np.linalg.eigh(curvature)

        # With every curvature taken as positive, a step leads uphill from a saddle too.
        slopes = matrix_times_vector(transposed(vectors), gradient)
        steps = matrix_times_vector(vectors, slopes / np.maximum(abs(values), _MIN_CURVATURE))
        gains = np.sum(steps * gradient, axis=1) / 2
        lengths = np.linalg.norm(steps, axis=1, keepdims=True)
        return steps * _MAX_STEP / np.maximum(lengths, _MAX_STEP), gains, values[:, 0] > 0

    def _no_lower(self, directions: np.ndarray, steps: np.ndarray, nobs: np.ndarray) -> np.ndarray:
        """Take each step, halved until it does not lead downhill."""
        floor = self._heights(directions, nobs) - _ROUNDING * self._nobs.sum()
        for _ in range(_MAX_HALVINGS):
            moved = _normalised(directions + steps)
            is_lower = self._heights(moved, nobs) < floor
            if not is_lower.any():
                break
            steps = np.where(is_lower[:, None], steps / 2, steps)
        return moved


def _derivatives(
    matrices: np.ndarray, directions: np.ndarray, nobs: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """The gradient and the Hessian of the sum over units of nobs/2 times log(w'Mw)."""
    products = (matrices @ directions.T).transpose(2, 1, 0)  # (start, weight, unit)
    squares = directions[:, None] @ products
    unit_weights = nobs[:, None] / squares
    gradient = np.sum(products * unit_weights, axis=2)
    hessian = np.tensordot(unit_weights[:, 0], matrices, 1)
    hessian -= 2 * (products * unit_weights / squares) @ transposed(products)
    return gradient, hessian


def _normalised(directions: np.ndarray) -> np.ndarray:
    return np.asarray(directions / np.linalg.norm(directions, axis=-1, keepdims=True))
