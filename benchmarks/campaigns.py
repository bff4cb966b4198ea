"""How a campaign scales with workers, and its memory with its size."""

from __future__ import annotations

import contextlib
import io
import tempfile
from collections.abc import Iterator
from typing import Any

from timing import Result, best_times, peak_megabytes

import rsurf

PLAN = {
    "seed": 1,
    "designs": 80,
    "draws": 30_000,
    "domain": {"k": [2, 4], "lags": 3, "nobs": [50, 150]},
}


def simulate(**where: Any) -> None:
    with tempfile.TemporaryDirectory() as folder, contextlib.redirect_stderr(io.StringIO()):
        rsurf.refit(folder, plan=PLAN, step="simulate", **where)


def on_a_cluster(workers: int) -> float:
    from distributed import LocalCluster

    with LocalCluster(
        n_workers=workers, threads_per_worker=1, host="127.0.0.1", dashboard_address="127.0.0.1:0"
    ) as cluster:
        return best_times(lambda: simulate(scheduler=cluster.scheduler_address), rounds=2)[0]


def megabytes(designs: int) -> float:
    with tempfile.TemporaryDirectory() as folder:
        return peak_megabytes(
            f"import rsurf; rsurf.refit({folder!r}, "
            f"plan={PLAN | {'designs': designs, 'draws': 5000}})"
        )


def results() -> Iterator[Result]:
    one, two = best_times(lambda: simulate(workers=1), lambda: simulate(workers=2), rounds=2)
    yield Result(
        "campaign, speed of two local workers over one",
        one / two,
        f"{two:.1f} and {one:.1f} s",
        least=1.7,
    )
    one, two = on_a_cluster(1), on_a_cluster(2)
    yield Result(
        "campaign, speed of two dask workers over one",
        one / two,
        f"{two:.1f} and {one:.1f} s",
        least=1.7,
    )
    small, large = megabytes(60), megabytes(600)
    yield Result(
        "campaign and fit, peak memory at ten times the designs",
        large / small,
        f"{large:.0f} and {small:.0f} MB",
        most=1.2,
    )
