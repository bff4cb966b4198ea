"""A campaign folder: its plan, its lock and its chunks."""

from __future__ import annotations

import os
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np
from filelock import FileLock, Timeout

from rsurf._bounds.simulation.runner import check_work, core_seconds
from rsurf._core.errors import InputError, StorageError
from rsurf._core.progress import progress_bar
from rsurf._core.storage import header, read_json, write_atomically, write_json

from .chunks import Chunk, encode_chunk, read_chunk, simulate_chunk
from .executors import Executor
from .plan import Plan, parse_plan

_MOST_CHUNK_SECONDS = 86_400


@contextmanager
def exclusive(folder: str) -> Iterator[None]:
    """Hold the folder for this run. The system frees the lock however the process ends."""
    lock = FileLock(os.path.join(folder, ".lock"))
    try:
        os.makedirs(folder, exist_ok=True)
        lock.acquire(blocking=False)
    except Timeout:
        raise StorageError(
            f"another run is using {folder}: wait for it, or choose another folder"
        ) from None
    except OSError as error:
        raise StorageError(f"cannot write in the folder {folder}: {error.strerror}") from error
    try:
        yield
    finally:
        lock.release()


def stored_plan(folder: str, family: str) -> Plan | None:
    """The plan of the campaign, or else of the coefficient set, that the folder holds."""
    for name, kind in (("campaign.json", "campaign"), ("manifest.json", "coefficients")):
        path = os.path.join(folder, family, name)
        if os.path.exists(path):
            try:
                return parse_plan(read_json(path, kind)["plan"])
            except (KeyError, InputError) as error:
                raise StorageError(
                    f"{path} is damaged: its plan cannot be read ({error})"
                ) from error
    return None


class Campaign:
    """One family's simulations under `folder`, which the caller holds exclusively."""

    def __init__(self, folder: str, plan: Plan) -> None:
        self.plan, self.folder = plan, os.path.join(folder, plan.family.name)
        earlier = stored_plan(folder, plan.family.name)
        if earlier is not None and (difference := plan.differs_from(earlier)):
            raise StorageError(
                f"{self.folder} holds a different campaign: the plans differ in {difference}. "
                "Nothing was changed; choose another folder"
            )

    def _path(self, chunk: Chunk) -> str:
        return os.path.join(self.folder, "chunks", chunk.name)

    def read(self, chunk: Chunk) -> np.ndarray | None:
        return read_chunk(chunk, self._path(chunk))

    def missing(self) -> Iterator[Chunk]:
        return (chunk for chunk in self.plan.chunks() if self.read(chunk) is None)

    def remaining_work(self) -> tuple[int, float]:
        """Count the chunks still to simulate and estimate their core-seconds."""
        chunks, seconds = 0, 0.0
        for chunk in self.missing():
            check_work(
                chunk.design,
                chunk.draws,
                chunk.errors,
                _MOST_CHUNK_SECONDS,
                "narrow the plan's domain or draws",
            )
            chunks, seconds = (
                chunks + 1,
                seconds + core_seconds(chunk.design, chunk.draws, chunk.errors),
            )
        return chunks, seconds

    def save_plan(self) -> None:
        try:
            os.makedirs(os.path.join(self.folder, "chunks"), exist_ok=True)
        except OSError as error:
            raise StorageError(
                f"cannot write in the folder {self.folder}: {error.strerror}"
            ) from error
        write_json(
            os.path.join(self.folder, "campaign.json"),
            {**header("campaign"), "plan": self.plan.to_json()},
        )

    def simulate(self, remaining: int, workers: int | None, scheduler: str | None) -> None:
        """Simulate the `remaining` missing chunks, storing each as it ends."""
        total = self.plan.size
        with progress_bar(
            total, self.plan.family.name, "design", done=total - remaining
        ) as advance:
            for chunk, kept in Executor(workers, scheduler).run(simulate_chunk, self.missing()):
                write_atomically(self._path(chunk), encode_chunk(chunk, kept))
                advance(1)
