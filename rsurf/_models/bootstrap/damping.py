"""Keep a process from exploding, as estimates from a short sample can make it do."""

from __future__ import annotations

import numpy as np

from .process import Equation, Process, Variables

# A root may lie outside the unit circle by as much as doubles a shock over the whole sample.
_MAX_GROWTH = 2.0
_SHRINKAGE = 0.9
_MAX_ROUNDS = 100


def damped(process: Process, variables: Variables) -> Process:
    """Shrink the lagged terms' coefficients until the process is stable, if it is not."""
    max_root = _MAX_GROWTH ** (1 / len(process.rows))
    for _ in range(_MAX_ROUNDS):
        if largest_root(process, variables) <= max_root:
            break
        equations = [_shrunk(each, variables, process.rows) for each in process.equations]
        process = process._replace(equations=equations, is_damped=True)
    return process


def _shrunk(equation: Equation, variables: Variables, rows: np.ndarray) -> Equation:
    """What the lagged terms no longer contribute on average goes into the forcing."""
    is_lagged = np.array([term.lag > 0 for term in equation.terms], dtype=bool)
    params = np.where(is_lagged, _SHRINKAGE * equation.params, equation.params)
    lost = (equation.params - params) @ variables.values(equation.terms, rows).mean(axis=1)
    return equation._replace(params=params, forcing=equation.forcing + lost)


def largest_root(process: Process, variables: Variables) -> float:
    """The largest modulus among the roots of the process, written as a VAR in levels."""
    size = len(variables.observed)
    loadings = _loadings(variables)
    depth = 1 + max((term.lag for each in process.equations for term in each.terms), default=0)

    # by_lag[l] holds each equation's coefficients on the observed levels at lag l.
    by_lag = np.zeros((depth + 1, size, size))
    by_lag[1] = np.eye(size)
    for equation in process.equations:
        row = variables.observed.index(equation.variable)
        for term, param in zip(equation.terms, equation.params, strict=True):
            by_lag[term.lag, row] += param * loadings[term.series]
            if term.is_change:
                by_lag[term.lag + 1, row] -= param * loadings[term.series]

    # Only y depends on current values, and those are the regressors', so one substitution does.
    current, *lagged = by_lag
    companion = np.eye(size * depth, k=-size)
    companion[:size] = (np.eye(size) + current) @ np.hstack(lagged)
    return float(np.abs(np.linalg.eigvals(companion)).max())


def _loadings(variables: Variables) -> np.ndarray:
    """Each series in terms of the observed ones. A regressor's parts count as equal shares."""
    loadings = np.eye(len(variables))[:, variables.observed]
    for split in variables.data.splits:
        whole = loadings[variables.data.wholes[split.regressor]]
        parts = variables.data.series_of(split.regressor)
        loadings[parts] = whole / len(parts)
    return loadings
