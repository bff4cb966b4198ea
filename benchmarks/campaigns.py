"""How a campaign scales with workers, and its memory with its size."""

from __future__ import annotations

import contextlib
import io
import tempfile
from collections.abc import Iterator, Mapping
from functools import partial

from timing import Result, best_times, peak_megabytes

import rsurf

PLAN = {
    "seed": 1,
    "designs": 80,
    "draws": 30_000,
    "domain": {"k": [2, 4], "lags": 3, "nobs": [50, 150]},
}
MIN_SPEED_OF_TWO_WORKERS = 1.7
ROUNDS = 3


def simulate(
    plan: Mapping[str, object] = PLAN, workers: int | None = None, scheduler: str | None = None
) -> None:
    with tempfile.TemporaryDirectory() as folder, contextlib.redirect_stderr(io.StringIO()):
        rsurf.refit(folder, plan=plan, step="simulate", workers=workers, scheduler=scheduler)


def seconds_on_a_cluster(workers: int) -> float:
    """Only one cluster runs at a time, since even an idle cluster uses CPU time."""
    from distributed import LocalCluster

    with LocalCluster(
        n_workers=workers, threads_per_worker=1, host="127.0.0.1", dashboard_address="127.0.0.1:0"
    ) as cluster:
        run = partial(simulate, scheduler=cluster.scheduler_address)
        run(PLAN | {"draws": 1000})  # so that every worker has loaded the kernels
        (seconds,) = best_times(run, rounds=1)
    return seconds


def megabytes(designs: int) -> float:
    plan = PLAN | {"designs": designs, "draws": 5000}
    with tempfile.TemporaryDirectory() as folder:
        return peak_megabytes(f"import rsurf; rsurf.refit({folder!r}, plan={plan})")


def scaling(kind: str, with_one: float, with_two: float) -> Result:
    return Result(
        name=f"campaign, speed of two {kind} workers over one",
        value=with_one / with_two,
        detail=f"{with_two:.1f} and {with_one:.1f} s",
        minimum=MIN_SPEED_OF_TWO_WORKERS,
    )


def local_workers() -> Result:
    with_one, with_two = best_times(
        lambda: simulate(workers=1),
        lambda: simulate(workers=2),
        rounds=ROUNDS,
    )
    return scaling("local", with_one, with_two)


def dask_workers() -> Result:
    with_one = []
    with_two = []
    for _ in range(ROUNDS):
        with_one.append(seconds_on_a_cluster(workers=1))
        with_two.append(seconds_on_a_cluster(workers=2))
    return scaling("dask", min(with_one), min(with_two))


def memory() -> Result:
    small = megabytes(designs=60)
    large = megabytes(designs=600)
    return Result(
        name="campaign and fit, peak memory at ten times the designs",
        value=large / small,
        detail=f"{large:.0f} and {small:.0f} MB",
        maximum=1.2,
    )


def results() -> Iterator[Result]:
    yield local_workers()
    yield dask_workers()
    yield memory()
