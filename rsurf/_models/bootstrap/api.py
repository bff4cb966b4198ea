"""The bootstraps as the fits call them. Only a call loads the kernel, and with it numba."""

from __future__ import annotations

from typing import TYPE_CHECKING

from rsurf._core.checks import count, optional_count
from rsurf._models.estimation.estimates import Estimates
from rsurf._models.estimation.specification import Specification

from .limits import check_work, checked_draws
from .panel.draws import draw_panels
from .procedure import Procedure
from .result import BootstrapTest

if TYPE_CHECKING:
    from .intervals import Intervals, LongRunEstimator
    from .null_draws import QuantileRefit


def run_bootstrap_test(
    specification: Specification,
    estimates: Estimates,
    reps: int,
    seed: int,
    workers: int | None,
    refit: QuantileRefit | None = None,
) -> BootstrapTest:
    reps = checked_draws("reps", reps)
    seed = count("seed", seed)
    workers = optional_count("workers", workers, 1)
    procedure = _checked_procedure(specification, reps, refits_in_python=refit is not None)

    if specification.regression.data.is_panel:
        draws = draw_panels(procedure, reps, seed, workers)
    else:
        from .null_draws import draw_under_null

        draws = draw_under_null(procedure, reps, seed, workers, refit)
    return BootstrapTest(procedure, estimates, specification.settings, draws, seed)


def run_bootstrap_intervals(
    specification: Specification,
    estimates: Estimates,
    reps: int,
    seed: int,
    estimator: LongRunEstimator | None = None,
) -> Intervals:
    """With an `estimator`, for its long run alone."""
    reps = checked_draws("bootstrap", reps)
    seed = count("seed", seed)
    level = specification.settings.level
    procedure = _checked_procedure(specification, reps, refits_in_python=estimator is not None)

    from .intervals import long_run_intervals, one_step_intervals

    if estimator is None:
        return one_step_intervals(procedure, estimates, level, reps, seed)
    return long_run_intervals(procedure, estimator, level, reps, seed)


def _checked_procedure(
    specification: Specification, reps: int, refits_in_python: bool
) -> Procedure:
    procedure = Procedure(specification)
    check_work(procedure, reps, refits_in_python)
    return procedure
