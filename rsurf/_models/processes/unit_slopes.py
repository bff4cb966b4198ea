"""How far each unit's slopes lie from the common ones, without the noise of its own estimates.

The slopes are taken for random, with a variance for each regressor that is estimated by maximum
likelihood. Where units are alike, those variances and so the deviations are near zero.
"""

from __future__ import annotations

import numpy as np

_ROUNDS = 25
_TINY = 1e-100
_MIN_VARIANCE = 1e-16  # for columns and residuals of length 1


def unit_deviations(columns: np.ndarray, residuals: np.ndarray, starts: np.ndarray) -> np.ndarray:
    """Return (unit, column), from (column, row) and the residuals of the common slopes.

    `starts` has each unit's first row.
    """
    stacked = np.vstack([columns, residuals])
    norms = np.maximum(np.linalg.norm(stacked, axis=1), _TINY)
    by_unit = np.split(stacked / norms[:, None], starts[1:], axis=1)
    products = np.array([unit @ unit.T for unit in by_unit])
    lengths = np.diff(starts, append=len(residuals))
    error_variances = np.maximum(products[:, -1, -1] / lengths, _TINY)[:, None]
    information = products[:, :-1, :-1] / error_variances[..., None]
    scores = products[:, :-1, -1] / error_variances

    # Each slope starts out as variable as a typical unit's estimate of it.
    variances = 1 / np.maximum(information.diagonal(axis1=1, axis2=2).mean(axis=0), 1.0)
    for _ in range(_ROUNDS):
        deviations, learned = _posterior(information, scores, variances)
        variances = np.sum(deviations**2, axis=0) / np.maximum(learned.sum(axis=0), _TINY)
        variances = np.maximum(variances, _MIN_VARIANCE)

    # Posterior means lie closer together than the slopes do, so their spread is restored.
    deviations, learned = _posterior(information, scores, variances)
    deviations /= np.sqrt(np.maximum(learned.mean(axis=0), _TINY))
    return np.asarray(deviations * norms[-1] / norms[:-1])


def _posterior(
    information: np.ndarray, scores: np.ndarray, variances: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """The deviations' means, and the share of each prior variance that the data remove."""
    roots = np.sqrt(variances)
    gained = information * roots * roots[:, None]
    remaining = np.linalg.inv(np.eye(len(roots)) + gained)
    means = roots * np.einsum("uij,uj->ui", remaining, scores * roots)
    return means, np.einsum("uij,uji->ui", remaining, gained)
