"""How often the usual bounds reject in the bootstrap's draws, in which the null is true."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np
import pandas as pd

from rsurf._bounds.nulls import Null
from rsurf._core.choices import Folder, Stat
from rsurf._core.design import Design
from rsurf._core.errors import SimulationWarning, warn
from rsurf._core.progress import progress_bar
from rsurf._models.estimation.held_columns import design_of_test
from rsurf._models.estimation.statistics import joint_rows
from rsurf._models.resampling.draws import Draws
from rsurf._models.resampling.statistics import WEAKEST_TX
from rsurf._models.search.candidates import draws_by_model
from rsurf._models.search.model import Model
from rsurf._models.spec.settings import Settings

from .decision import RELATIONSHIP

# `find_null`, or `find_model_null`.
LookUp = Callable[[str, Design, Folder, bool, int], Null]

# Hundreds of designs may need a simulation each. Their errors average out, so a short one serves.
_REPS_A_DESIGN = 1000


def bounds_size(model: Model, draws: Draws, settings: Settings, look_up: LookUp) -> pd.Series:
    """Each draw is read against the bounds for the lags and terms that its own search chose."""
    statistics = draws.values
    rows: dict[str, tuple[Stat, int]] = joint_rows(model.regression)
    names = list(rows)
    if WEAKEST_TX in statistics:
        rows[WEAKEST_TX] = ("tx", model.regression.case)

    passes = {name: np.empty(len(draws.models), dtype=bool) for name in rows}
    groups = draws_by_model(draws.models)
    simulated = set()
    with progress_bar(len(groups), "bounds", "design", delay=2) as advance:
        for number, members in groups.items():
            design = design_of_test(model.candidates.regression(number), model.estimator.quantile)
            for name, (stat, case) in rows.items():
                in_case = design._replace(case=case)
                null = look_up(stat, in_case, settings.surfaces, settings.strict, _REPS_A_DESIGN)
                pvalues = np.maximum(*null.pvalues(statistics[name][members]))
                passes[name][members] = pvalues < settings.level
                if null.is_simulated:
                    simulated.add(number)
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
