"""Estimators of a panel's common coefficients."""

from __future__ import annotations

from rsurf._models.estimation.estimates import LeastSquaresEstimates, least_squares_estimates
from rsurf._models.estimation.specification import Specification

_METHODS = {
    "none": "Pooled least squares",
    "entity": "Unit fixed effects",
    "twoway": "Unit and time fixed effects",
}


def pooled_estimates(specification: Specification) -> LeastSquaresEstimates:
    """Least squares on all units' rows, with any effects taken out."""
    return least_squares_estimates(specification, _METHODS[specification.regression.effects])
