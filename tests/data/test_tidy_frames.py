"""Guessing stays at the door: a tidy frame meets no reader and no layout."""

import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import polars as pl
import pytest
from helpers import panel_walks, walks

import rsurf
from rsurf._data import layouts
from rsurf._data.layouts.base import Tidy

DOOR = {"formats", "layouts", "tables"}
SERIES = walks(np.random.default_rng(0), 40, "ya").assign(year=1950 + np.arange(40))
PANEL = panel_walks(np.random.default_rng(1), [(0, 30)] * 3, "ya")
FUTURE = pd.DataFrame({"year": [1990, 1991], "a": [0.5, 0.6]})
STACKED = SERIES.melt("year", var_name="series")
ACROSS = SERIES.set_index("year").T


def fit(data, y="y", **options):
    return rsurf.ardl(data, y, ["a"], lags=1, **options)


def door_folders_run_by(call):
    files = set()
    earlier = sys.getprofile()
    sys.setprofile(lambda frame, event, argument: files.add(frame.f_code.co_filename))
    try:
        call()
    finally:
        sys.setprofile(earlier)
    folders = {Path(file).parent for file in files}
    return {folder.name for folder in folders if folder.parent.name == "_data"} & DOOR


TIDY_CALLS = {
    "one series": lambda: fit(SERIES),
    "formulas and options": lambda: fit(SERIES, "y - a / 2", start=1955, missing=[-9]),
    "polars": lambda: fit(pl.DataFrame(SERIES.to_dict("list"))),
    "where": lambda: fit(PANEL, where={"unit": "u1"}),
    "a panel": lambda: rsurf.panel_ardl(PANEL, "y", ["a"], lags=1, unit="unit", time="year"),
    "a forecast": lambda: fit(SERIES).forecast(FUTURE),
}


@pytest.mark.parametrize("name", TIDY_CALLS)
def test_a_tidy_frame_runs_nothing_at_the_door(name):
    TIDY_CALLS[name]()  # Imports are slow under a profiler, and have a test of their own.
    assert door_folders_run_by(TIDY_CALLS[name]) == set()


def test_other_frames_and_files_do(tmp_path):
    assert door_folders_run_by(lambda: fit(STACKED)) == {"layouts"}
    assert door_folders_run_by(lambda: fit(ACROSS)) == {"layouts"}

    path = tmp_path / "stacked.csv"
    STACKED.to_csv(path, index=False)
    assert door_folders_run_by(lambda: fit(path)) == DOOR


IMPORTS = """
import sys
import numpy as np, pandas as pd, rsurf

def show_imported():
    print(*sorted({name.split(".")[2] for name in sys.modules if name.startswith("rsurf._data.")}))

values = np.random.default_rng(0).normal(size=(60, 2)).cumsum(axis=0)
panel = pd.DataFrame(values, columns=["y", "a"])
panel = panel.assign(unit=np.repeat(["u", "v"], 30), year=np.tile(np.arange(1950, 1980), 2))
options = {"y": "y", "x": ["a"], "lags": 1}

rsurf.panel_ardl(panel, unit="unit", time="year", **options)
rsurf.ardl(panel, where={"unit": "u"}, **options).forecast(pd.DataFrame({"a": [1.0]}))
show_imported()
rsurf.ardl(panel.melt(["unit", "year"]), where={"unit": "u"}, **options)
show_imported()
"""


def test_a_tidy_frame_imports_nothing_at_the_door():
    output = subprocess.check_output([sys.executable, "-c", IMPORTS], text=True)
    after_tidy, after_stacked = (set(line.split()) & DOOR for line in output.splitlines())
    assert after_tidy == set()
    assert after_stacked == {"layouts"}


def test_a_layout_is_a_function_in_a_list(monkeypatch):
    def prefixed(frame, request):
        if not all(f"col_{name}" in frame for name in request.names):
            return None
        renamed = frame.rename(columns=lambda name: name.removeprefix("col_"))
        return Tidy(renamed, request.time, ["Prefixes were dropped."])

    monkeypatch.setattr(layouts, "LAYOUTS", (prefixed, *layouts.LAYOUTS))
    renamed = fit(SERIES.add_prefix("col_"))
    assert renamed.params.equals(fit(SERIES).params)
    assert "Prefixes were dropped." in renamed.notes
    # Where it declines, the next one is asked.
    assert fit(STACKED).params.equals(fit(SERIES).params)
