"""How often the usual bounds reject in the bootstrap's draws, in which the null is true."""

from __future__ import annotations

import numpy as np
import pandas as pd

from rsurf._bounds.nulls import find_null
from rsurf._core.choices import Stat
from rsurf._core.errors import SimulationWarning, warn
from rsurf._core.progress import progress_bar
from rsurf._models.estimation.specification import Settings
from rsurf._models.estimation.statistics import WEAKEST_TX, joint_rows
from rsurf._models.inference.decision import RELATIONSHIP

from .procedure import Procedure, draws_by_model

# Hundreds of designs may need a simulation each. Their errors average out, so a short one serves.
_REPS_A_DESIGN = 1000


def bounds_size(
    procedure: Procedure,
    models: np.ndarray,
    statistics: dict[str, np.ndarray],
    quantile: float | None,
    settings: Settings,
) -> pd.Series:
    """Each draw is read against the bounds for the lags that its own search chose."""
    rows: dict[str, tuple[Stat, int]] = joint_rows(procedure.fitted)
    names = list(rows)
    if WEAKEST_TX in statistics:
        rows[WEAKEST_TX] = ("tx", procedure.fitted.case)

    passes = {name: np.empty(len(models), dtype=bool) for name in rows}
    groups = draws_by_model(models)
    simulated = set()
    with progress_bar(len(groups), "bounds", "design", delay=2) as advance:
        for model, draws in groups.items():
            design = procedure.regression(model).design._replace(quantile=quantile)
            for name, (stat, case) in rows.items():
                null = find_null(
                    stat,
                    design._replace(case=case),
                    settings.surfaces,
                    settings.strict,
                    _REPS_A_DESIGN,
                )
                passes[name][draws] = (
                    np.maximum(*null.pvalues(statistics[name][draws])) < settings.level
                )
                if null.is_simulated:
                    simulated.add(model)
            advance(1)

    if simulated:
        warn(
            f"no surface covers {len(simulated):,} of the {len(groups):,} models that the draws "
            f"chose, so the bounds of each come from {_REPS_A_DESIGN:,} simulated draws",
            SimulationWarning,
        )
    shares = {name: passes[name].mean() for name in names}
    shares[RELATIONSHIP] = _finds_relationship(passes).mean()
    return pd.Series(shares, name="size of the bounds")


def _finds_relationship(passes: dict[str, np.ndarray]) -> np.ndarray:
    if "Fx" not in passes:
        return np.zeros_like(passes["F"])
    joint = passes.get("Fb", passes["Fx"])
    return np.asarray(passes["F"] & passes["t"] & (joint | passes[WEAKEST_TX]))
