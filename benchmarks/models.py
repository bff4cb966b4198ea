"""Lag selection, and a large panel."""

from __future__ import annotations

import os
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
from timing import Result, best_times, peak_megabytes

import rsurf


def walks(rows: int, names: str) -> pd.DataFrame:
    return pd.DataFrame(
        np.random.default_rng(0).normal(size=(rows, len(names))).cumsum(axis=0), columns=list(names)
    )


def large_search() -> None:
    """The size of the search in Bertsatos, Sakellaris and Tsionas (2022)."""
    fit = rsurf.ardl(walks(139, "yabcdef"), "y", list("abcdef"), max_lags=6)
    assert fit.selection is not None and (fit.selection.models, fit.selection.nobs) == (
        705_894,
        133,
    )


def large_panel() -> pd.DataFrame:
    return walks(1_000_000, "yab").assign(
        unit=np.repeat(range(1000), 1000), time=np.tile(range(1000), 1000)
    )


def fit_panel(data: pd.DataFrame) -> Any:
    fit = rsurf.panel_ardl(
        data, "y", ["a", "b"], unit="unit", time="time", effects="twoway", lags=1
    )
    fit.bounds_test().decision()
    return fit


def megabytes(call: str) -> float:
    return peak_megabytes(
        f"import sys; sys.path.insert(0, {os.path.dirname(__file__)!r}); from models import *; "
        f"{call}"
    )


def selection() -> Iterator[Result]:
    from statsmodels.tsa.ardl import ardl_select_order

    data, x = walks(137, "yabcde"), list("abcde")
    ours, theirs = best_times(
        lambda: rsurf.ardl(data, "y", x, max_lags=4),
        lambda: ardl_select_order(data.y, 4, data[x], 4),
        rounds=3,
    )
    yield Result(
        "lag selection and fit, speed over `ardl_select_order`",
        theirs / ours,
        f"{ours * 1e3:.1f} and {theirs * 1e3:.0f} ms",
        least=50,
    )
    yield Result("seconds to search 705,894 models", best_times(large_search)[0], "", most=3)
    yield Result("peak MB of a process that does so", megabytes("large_search()"), "", most=500)


def panel() -> Iterator[Result]:
    from linearmodels.panel import PanelOLS

    data = large_panel()
    levels = data.set_index(["unit", "time"])
    lagged = levels.groupby("unit").shift()
    prepared = pd.concat([lagged, (levels - lagged).add_prefix("d")], axis=1).dropna()

    def peer() -> Any:
        return PanelOLS(
            prepared.dy, prepared.drop(columns="dy"), entity_effects=True, time_effects=True
        ).fit(low_memory=True)

    np.testing.assert_allclose(fit_panel(data).params, peer().params, rtol=1e-6)
    ours, theirs = best_times(lambda: fit_panel(data), peer, rounds=3)
    yield Result(
        "1,000 by 1,000 panel from raw data, time over `PanelOLS`",
        ours / theirs,
        f"{ours:.2f} and {theirs:.2f} s",
        most=1,
    )
    yield Result(
        "peak MB of a process that does so", megabytes("fit_panel(large_panel())"), "", most=1000
    )


def results() -> Iterator[Result]:
    yield from selection()
    yield from panel()
