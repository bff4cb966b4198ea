"""Calls that are past a stated limit. As a script, it names those that are not refused cheaply.

Each runs in a process of its own, with 3 GB of memory and 5 seconds of the processor.
"""

import os
import resource
import sys
import tempfile
import warnings
import zipfile
from pathlib import Path

import numpy as np
import pandas as pd

import rsurf

MAX_BYTES = 3 << 30
MAX_SECONDS = 5


def walks(rows, k=1):
    shocks = np.random.default_rng(0).standard_normal((rows, 1 + k))
    return pd.DataFrame(shocks.cumsum(axis=0), columns=["y", *(f"x{j}" for j in range(k))])


def look_up(stat="F", **design):
    return rsurf.critical_values(stat, **{"case": 3, "k": 1, "nobs": 50} | design)


def simulate(stat="F", **design):
    return rsurf.simulate(stat, **{"case": 3, "k": 1, "nobs": 50, "reps": 8} | design)


def model(rows=100, k=1, function="ardl", **options):
    data = walks(rows, k)
    return getattr(rsurf, function)(
        data, "y", list(data)[1:], **{"lags": 1, "time": False} | options
    )


def panel(units, periods, skipped=0, **options):
    unit, time = np.divmod(np.arange(units * periods), periods)
    data = walks(units * periods).assign(unit=unit, time=time)[skipped:]
    return rsurf.panel_ardl(data, "y", "x0", unit="unit", time="time", lags=1, **options)


def plan(folder, **keys):
    return rsurf.refit(folder, plan={"designs": 20, "draws": 1000} | keys, step="estimate")


def large_file(folder):
    with open(folder / "large.csv", "wb") as file:
        file.truncate(10**10)
    return rsurf.read_data(folder / "large.csv")


def swollen_workbook(folder):
    path = folder / "swollen.xlsx"
    walks(5).to_excel(path)
    with zipfile.ZipFile(path, "a", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("xl/worksheets/sheet2.xml", bytes(210_000_000))
    return rsurf.read_data(path)


def sparse_sheet(folder):
    from openpyxl import Workbook

    book = Workbook()
    book.active["A1"] = "y"
    book.active["XFD1048576"] = 1
    book.save(folder / "sparse.xlsx")
    return rsurf.read_data(folder / "sparse.xlsx")


def long_file(folder):
    (folder / "long.csv").write_text("y,x\n" + "1,2\n" * 5_000_100)
    return rsurf.read_data(folder / "long.csv")


def wide_parquet(folder):
    import pyarrow
    import pyarrow.parquet

    zeros = pyarrow.array(np.zeros(2_000_000, np.int8))
    table = pyarrow.table({f"x{j}": zeros for j in range(51)})
    pyarrow.parquet.write_table(table, folder / "wide.parquet")
    return rsurf.read_data(folder / "wide.parquet")


def calls(folder):
    many = np.linspace(0.01, 0.99, 20_000)
    return {
        "units, split": lambda: look_up(units=10**9, asymmetric=1),
        "units, fat tails": lambda: simulate(units=10**9, errors="t5"),
        "units, short": lambda: simulate(units=10**8, asymmetric=1, nobs=5),
        "units, a step": lambda: simulate(units=2 * 10**6, breaks=0.5, nobs=500),
        "units, the limit": lambda: look_up(units=10**9, nobs=None),
        "units, rounding": lambda: look_up(units=10**15),
        "units, any": lambda: look_up(units=10**400),
        "seasons in a look-up": lambda: look_up(seasonal=9000, nobs=10_000),
        "k": lambda: look_up(k=10**9),
        "lags": lambda: look_up(lags=10**9, nobs=None),
        "fixed": lambda: look_up(fixed=10**9, nobs=None),
        "nobs": lambda: look_up(nobs=10**19),
        "shares": lambda: look_up(breaks=many[::25], nobs=None),
        "quantiles": lambda: simulate("Wy", quantiles=many, nobs=200),
        "a look-up's work": lambda: look_up(k=900, nobs=None),
        "a table's rows": lambda: rsurf.bounds_table("F", case=3, k=10**9),
        "reps": lambda: simulate(reps=10**9),
        "a simulation's cells": lambda: simulate(nobs=10**7),
        "a simulation's work": lambda: simulate(reps=10**8, nobs=10**5),
        "a sweep's designs": lambda: rsurf.sweep(10**9),
        "a sweep's reps": lambda: rsurf.sweep(20_000, reps=10**9),
        "a plan's designs": lambda: plan(folder, designs=10**9),
        "a plan's draws": lambda: plan(folder, draws=10**10),
        "a plan's k": lambda: plan(folder, domain={"k": [0, 10**9]}),
        "a file": lambda: large_file(folder),
        "a workbook": lambda: swollen_workbook(folder),
        "a sheet": lambda: sparse_sheet(folder),
        "a file's rows": lambda: long_file(folder),
        "a file's cells": lambda: wide_parquet(folder),
        "rows": lambda: model(1_000_001),
        "a panel's rows": lambda: panel(5001, 1000),
        "regressors": lambda: model(3000, 1200, lags=0),
        "a model's lags": lambda: model(100_000, lags=5000),
        "cells": lambda: model(900_000, lags=400),
        "seasons": lambda: model(100_000, seasonal=9000),
        "seasons' cells": lambda: model(900_000, seasonal=900),
        "a panel's seasons": lambda: panel(100, 200, seasonal=9000),
        "dates": lambda: model(100_000, impulses=list(range(5, 9000))),
        "models": lambda: model(200, 14, lags=None, max_lags=4),
        "a search for a frequency": lambda: model(300_000, fourier="auto"),
        "hac_lags": lambda: model(100_000, cov="hac", hac_lags=90_000),
        "horizon": lambda: model().multipliers(10**9),
        "unit roots' lags": lambda: model(30_000).unit_roots(lags=9000),
        "bootstrap draws": lambda: model().bootstrap_test(10**9),
        "bootstrap cells": lambda: model(900_000).bootstrap_test(),
        "bootstrap work": lambda: model(100_000).bootstrap_test(10**6),
        "evidence draws": lambda: model().evidence(10**9),
        "evidence cells": lambda: model(900_000).evidence(),
        "evidence work": lambda: model(100_000).evidence(10**6),
        "draws by lags": lambda: model().by_lags(10**9),
        "cells by lags": lambda: model(900_000).by_lags(),
        "work by lags": lambda: model(2000, lags=None, max_lags=24).by_lags(10**6),
        "power's samples": lambda: model().power(samples=10**9),
        "power's speeds": lambda: model().power(many),
        "power's cells": lambda: model(900_000).power(0.2, samples=19),
        "power's work": lambda: model(100_000).power(samples=10**5),
        "intervals": lambda: model().bootstrap_intervals(10**9),
        "refits": lambda: model(function="nardl").symmetry_tests(bootstrap=10**9),
        "bands": lambda: model(function="nardl").multiplier_bands(10**4, bootstrap=10**6),
        "a joint fit": lambda: model(function="qardl", quantile=many),
        "unbalanced periods": lambda: panel(3, 5000, skipped=5, effects="twoway"),
        "cce_lags": lambda: panel(5, 20_000, cce=True, cce_lags=5000),
        "Hausman draws": lambda: panel(10, 40, estimator="pmg").hausman(bootstrap=10**9),
    }


def is_refused(call):
    child = os.fork()
    if child:
        return os.waitpid(child, 0)[1] == 0

    resource.setrlimit(resource.RLIMIT_AS, (MAX_BYTES, MAX_BYTES))
    resource.setrlimit(resource.RLIMIT_CPU, (MAX_SECONDS, MAX_SECONDS))
    try:
        call()
    except rsurf.InputError as error:
        # Such a message states its limit, or the range that would do.
        os._exit(0 if any(character.isdigit() for character in str(error)) else 1)
    finally:
        os._exit(1)


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    panel(3, 30)  # loads the libraries once
    with tempfile.TemporaryDirectory() as scratch:
        faults = [name for name, call in calls(Path(scratch)).items() if not is_refused(call)]
    sys.exit("; ".join(faults) or 0)
