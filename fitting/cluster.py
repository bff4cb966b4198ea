"""Run tasks on a dask.distributed cluster, but only on workers that have this very code.

Tasks travel as plain bytes, inside a function that is sent whole. So the scheduler needs no
rsurf, and a worker can say what it lacks, whenever it joins.
"""

from __future__ import annotations

import math
import pickle
import time
import zlib
from collections.abc import Callable, Iterator
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, TypeVar

import rsurf
from rsurf._core.checkout import HOME, PACKAGE
from rsurf._core.errors import InputError, import_extra
from rsurf._core.progress import say
from rsurf._core.storage import RESUMES

from .bundles import Bundler, Task

if TYPE_CHECKING:
    from distributed import Client

Outcome = TypeVar("Outcome")
# What a worker sends back: its address, its code, and if it ran, each task with its outcome.
Reply = tuple[str, str, bytes | None]

_CONNECT_SECONDS = 10
# A cluster's workers may come and go, so its threads are counted this often.
_RECOUNT_SECONDS = 5
# One at work and one in waiting.
_BUNDLES_PER_THREAD = 2


@cache
def code_identity() -> str:
    """The version, and a checksum of all source that a task runs, whatever its line endings."""
    folders = [Path(PACKAGE, name) for name in ("_core", "_kernels", "_bounds")]
    checksum = 0
    for folder in [*folders, Path(HOME, "fitting")]:
        for path in sorted(folder.rglob("*.py"), key=Path.as_posix):
            checksum = zlib.crc32(path.read_bytes().replace(b"\r\n", b"\n"), checksum)
    return f"rsurf {rsurf.__version__} with code {checksum:08x}"


def _guard() -> Callable[[str, bytes], Reply]:
    """An inner function is pickled by value. It imports all that it uses."""

    def run_if_same_code(expected: str, payload: bytes) -> Reply:
        import importlib
        import pickle

        from distributed import get_worker

        found = "no rsurf that it can import"
        try:
            found = f"rsurf {importlib.import_module('rsurf').__version__} with other code"
            found = importlib.import_module("rsurf.fitting.cluster").code_identity()
        except Exception as error:  # An absent, old or broken installation can raise anything.
            found += f" ({error})"
        if found != expected:
            return get_worker().address, found, None

        function, bundle = pickle.loads(payload)
        pairs = [(task, function(task)) for task in bundle]
        return get_worker().address, found, pickle.dumps(pairs)

    return run_if_same_code


def on_cluster(
    function: Callable[[Task], Outcome], tasks: Iterator[Task], scheduler: str
) -> Iterator[tuple[Task, Outcome]]:
    """Outcomes come back over the connection, so workers need no shared disk."""
    distributed = import_extra("distributed", "dask")
    guard = _guard()
    bundler = Bundler(tasks)

    with _connect(scheduler) as client:
        if not client.nthreads():
            say(f"waiting for a worker to join {scheduler}")

        running = distributed.as_completed(loop=client.loop)
        threads = 1
        last_count = -math.inf
        while True:
            if time.monotonic() - last_count > _RECOUNT_SECONDS:
                threads = max(sum(client.nthreads().values()), 1)
                last_count = time.monotonic()

            slots = _BUNDLES_PER_THREAD * threads
            while running.count() < slots and (bundle := bundler.take(slots)):
                payload = pickle.dumps((function, bundle))
                running.add(client.submit(guard, code_identity(), payload, pure=False))
            if running.is_empty():
                return

            try:
                reply = next(running).result()
            except (
                distributed.KilledWorker,
                distributed.client.FutureCancelledError,
                OSError,
            ) as error:
                raise InputError(
                    f"the cluster at {scheduler} lost a task for good ({error}). {RESUMES}"
                ) from error
            yield from pickle.loads(_results_of(reply))


def _results_of(reply: Reply) -> bytes:
    worker, found, results = reply
    if results is None:
        raise InputError(
            f"the worker at {worker} has {found}, and this run has {code_identity()}: install the "
            f"same rsurf there and restart it, or stop it. {RESUMES}"
        )
    return results


def _connect(scheduler: str) -> Client:
    distributed = import_extra("distributed", "dask")
    try:
        return distributed.Client(scheduler, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(
            f"no dask scheduler answers at {scheduler!r}: give the address that "
            "`dask scheduler` printed, such as tcp://127.0.0.1:8786"
        ) from error
