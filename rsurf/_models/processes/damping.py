"""Keep a process from exploding, as estimates from a short sample can make it do."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from rsurf._data.dataset import Dataset

from .equations import Sample
from .series import Equation, SeriesProcess

# A root may lie outside the unit circle by as much as doubles a shock over the whole sample.
_MAX_GROWTH = 2.0
_SHRINKAGE = 0.9
_MAX_ROUNDS = 100


def damped(process: SeriesProcess, sample: Sample) -> SeriesProcess:
    """Shrink the lagged terms' coefficients until the process is stable, if it is not."""
    max_root = _MAX_GROWTH ** (1 / len(process.rows))
    for _ in range(_MAX_ROUNDS):
        if largest_root(process) <= max_root:
            break
        equations = [_shrunk(each, sample) for each in process.equations]
        process = replace(process, equations=equations, is_damped=True)
    return process


def _shrunk(equation: Equation, sample: Sample) -> Equation:
    """What the lagged terms no longer contribute on average goes into the forcing."""
    is_lagged = np.array([term.lag > 0 for term in equation.terms], dtype=bool)
    params = np.where(is_lagged, _SHRINKAGE * equation.params, equation.params)
    means = [sample.values(term).mean() for term in equation.terms]
    lost = (equation.params - params) @ means
    return equation._replace(params=params, forcing=equation.forcing + lost)


def largest_root(process: SeriesProcess) -> float:
    """The largest modulus among the roots of the process, written as a VAR in levels."""
    data = process.data
    size = len(data.observed)
    loadings = _loadings(data)
    depth = 1 + max((term.lag for each in process.equations for term in each.terms), default=0)

    # by_lag[l] holds each equation's coefficients on the observed levels at lag l.
    by_lag = np.zeros((depth + 1, size, size))
    by_lag[1] = np.eye(size)
    for equation in process.equations:
        row = data.observed.index(equation.series)
        for term, param in zip(equation.terms, equation.params, strict=True):
            by_lag[term.lag, row] += param * loadings[term.series]
            if term.is_change:
                by_lag[term.lag + 1, row] -= param * loadings[term.series]

    # Only y depends on current values, and those are the regressors', so one substitution does.
    current, *lagged = by_lag
    companion = np.eye(size * depth, k=-size)
    companion[:size] = (np.eye(size) + current) @ np.hstack(lagged)
    return float(np.abs(np.linalg.eigvals(companion)).max())


def _loadings(data: Dataset) -> np.ndarray:
    """Each series in terms of the observed ones. A regressor's parts count as equal shares."""
    loadings = np.eye(len(data.series))[:, data.observed]
    for split in data.splits:
        whole = loadings[data.wholes[split.regressor]]
        parts = data.series_of(split.regressor)
        loadings[parts] = whole / len(parts)
    return loadings
