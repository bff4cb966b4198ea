"""Lag selection, a large panel, and the pooled mean group.

Rivals are imported where they are used, so that they add nothing to rsurf's peak memory.
"""

from __future__ import annotations

import os
from collections.abc import Iterator

import numpy as np
import pandas as pd
from panel_processes import ESTIMATED
from processes import regressor_names
from timing import Result, best_times, peak_megabytes

import rsurf

UNITS = 1000
PERIODS = 1000


def walks(rows: int, names: list[str]) -> pd.DataFrame:
    shocks = np.random.default_rng(0).normal(size=(rows, len(names)))
    return pd.DataFrame(shocks.cumsum(axis=0), columns=names)


def large_search() -> None:
    """Run a search of the size of that in Bertsatos, Sakellaris and Tsionas (2022)."""
    x = list("abcdef")
    fit = rsurf.ardl(walks(139, ["y", *x]), "y", x, max_lags=6)
    assert fit.selection is not None
    assert fit.selection.models == 705_894
    assert fit.selection.nobs == 133


def large_panel() -> pd.DataFrame:
    return walks(UNITS * PERIODS, ["y", "a", "b"]).assign(
        unit=np.repeat(range(UNITS), PERIODS),
        time=np.tile(range(PERIODS), UNITS),
    )


def fit_panel(data: pd.DataFrame) -> pd.Series:
    """Fit and test the panel, and return its coefficients."""
    fit = rsurf.panel_ardl(
        data, "y", ["a", "b"], unit="unit", time="time", effects="twoway", lags=1
    )
    fit.bounds_test().decision()
    return fit.params


def memory(call: str, maximum: float) -> Result:
    """Measure a new process that makes one `call` of this module's functions."""
    folder = os.path.dirname(__file__)
    script = f"import sys; sys.path.insert(0, {folder!r}); from models import *; {call}"
    return Result(
        name="peak MB of a process that does so",
        value=peak_megabytes(script),
        maximum=maximum,
    )


def selection_speed() -> Result:
    from statsmodels.tsa.ardl import ardl_select_order

    x = list("abcde")
    data = walks(137, ["y", *x])
    ours, theirs = best_times(
        lambda: rsurf.ardl(data, "y", x, max_lags=4),
        lambda: ardl_select_order(data.y, 4, data[x], 4),
        rounds=3,
    )
    return Result(
        name="lag selection and fit, speed over `ardl_select_order`",
        value=theirs / ours,
        detail=f"{ours * 1e3:.1f} and {theirs * 1e3:.0f} ms",
        minimum=50,
    )


def large_search_time() -> Result:
    (seconds,) = best_times(large_search)
    return Result(name="seconds to search 705,894 models", value=seconds, maximum=3)


def panel_time() -> Result:
    from linearmodels.panel import PanelOLS

    data = large_panel()
    levels = data.set_index(["unit", "time"])
    lagged = levels.groupby("unit").shift()
    changes = (levels - lagged).add_prefix("d")
    prepared = pd.concat([lagged, changes], axis=1).dropna()

    def with_linearmodels() -> pd.Series:
        exog = prepared.drop(columns="dy")
        model = PanelOLS(prepared.dy, exog, entity_effects=True, time_effects=True)
        return model.fit(low_memory=True).params

    np.testing.assert_allclose(fit_panel(data), with_linearmodels(), rtol=1e-6)
    ours, theirs = best_times(lambda: fit_panel(data), with_linearmodels, rounds=3)
    return Result(
        name="1,000 by 1,000 panel from raw data, time over `PanelOLS`",
        value=ours / theirs,
        detail=f"{ours:.2f} and {theirs:.2f} s",
        maximum=1,
    )


def pooled_mean_group_time() -> Result:
    from statsmodels.api import OLS, add_constant

    units = 200
    x = regressor_names(3)
    generator = np.random.default_rng(0)
    data = ESTIMATED["common long run"].sample(units, 100, len(x), generator)

    # The peer gets each unit's regression as prepared arrays.
    regressions = []
    for _, own in data.groupby("unit"):
        levels = own[["y", *x]].to_numpy()
        changes = np.diff(levels, axis=0)
        regressions.append((changes[:, 0], add_constant(np.hstack([levels[:-1], changes[:, 1:]]))))

    ours, theirs = best_times(
        lambda: (
            rsurf.panel_ardl(
                data, "y", x, unit="unit", time="year", lags=1, estimator="pmg"
            ).long_run
        ),
        lambda: [OLS(*regression).fit() for regression in regressions],
    )
    return Result(
        name="pooled mean group from raw data, time in statsmodels OLS fits a unit",
        value=ours / theirs,
        detail=f"{ours * 1e3:.0f} and {theirs * 1e3:.0f} ms",
        maximum=5,
    )


def results() -> Iterator[Result]:
    yield selection_speed()
    yield large_search_time()
    yield memory("large_search()", maximum=500)
    yield panel_time()
    yield memory("fit_panel(large_panel())", maximum=1000)
    yield pooled_mean_group_time()
