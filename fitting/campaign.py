"""A campaign folder: its plan, its lock and its chunks."""

from __future__ import annotations

import os
from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

import numpy as np
from filelock import FileLock, Timeout

from rsurf._bounds.simulation.runner import check_work
from rsurf._bounds.surfaces.store import find_manifest
from rsurf._core.errors import InputError, StorageError
from rsurf._core.progress import progress_bar
from rsurf._core.storage import header, write_atomically, write_json

from .chunks import Chunk, StoredChunk, encode_chunk, read_chunk, simulate_chunk
from .executors import Executor
from .plan import Plan
from .plan_parser import PLAN_FILE, parse_plan, read_plan

_MAX_CHUNK_CORE_SECONDS = 24 * 60 * 60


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
        raise _unwritable(folder, error) from error

    try:
        yield
    finally:
        lock.release()


def _unwritable(folder: str, error: OSError) -> StorageError:
    return StorageError(f"cannot write in the folder {folder}: {error.strerror}")


def stored_plan(folder: str, family: str) -> Plan | None:
    """The plan of the campaign, or else of the coefficient set, that the folder holds."""
    own_folder = os.path.join(folder, family)
    for path in (os.path.join(own_folder, PLAN_FILE), find_manifest(own_folder)):
        if not os.path.exists(path):
            continue
        try:
            return parse_plan(read_plan(path))
        except InputError as error:
            raise StorageError(f"{path} is damaged: its plan cannot be read ({error})") from error
    return None


class Work(NamedTuple):
    """Chunks that are still to be simulated, and an estimate of their cost."""

    chunks: int
    core_seconds: float
    outdated_chunks: int  # stored, and kept, but no longer drawn in that way


class Campaign:
    """One family's simulations under `folder`, which a caller that writes holds exclusively."""

    def __init__(self, folder: str, plan: Plan) -> None:
        self.plan = plan
        self.folder = os.path.join(folder, plan.family.name)
        self._chunk_folder = os.path.join(self.folder, "chunks")

        earlier = stored_plan(folder, plan.family.name)
        conflict = None if earlier is None else plan.conflict_with(earlier)
        if conflict:
            raise StorageError(
                f"{self.folder} holds a different campaign: the plans differ in {conflict}. "
                "Nothing was changed; choose another folder"
            )

    def read(self, chunk: Chunk) -> StoredChunk:
        """Read a chunk that has been simulated."""
        stored = read_chunk(chunk, self._path(chunk))
        if stored is None:
            raise StorageError(
                f"chunk {chunk.file_name} in {self.folder} was damaged: run the same command again"
            )
        return stored

    def current_chunks(self) -> Iterator[tuple[Chunk, np.ndarray]]:
        """Those that are whole and not outdated, each with its order statistics."""
        for chunk, stored in self._survey():
            if stored is not None and stored.is_current:
                yield chunk, stored.order_statistics

    def remaining_work(self) -> Work:
        """Size up the missing chunks, and refuse a plan with one that would take too long."""
        advice = "narrow the plan's domain or draws"
        missing = 0
        outdated = 0
        seconds = 0.0
        for chunk, stored in self._survey():
            if stored is None:
                check_work(chunk.design, chunk.draws, chunk.errors, _MAX_CHUNK_CORE_SECONDS, advice)
                missing += 1
                seconds += chunk.core_seconds
            elif not stored.is_current:
                outdated += 1
        return Work(missing, seconds, outdated)

    def save_plan(self) -> None:
        try:
            os.makedirs(self._chunk_folder, exist_ok=True)
        except OSError as error:
            raise _unwritable(self.folder, error) from error

        content = {**header("campaign"), "plan": self.plan.to_json()}
        write_json(os.path.join(self.folder, PLAN_FILE), content)

    def simulate(self, remaining: Work, executor: Executor) -> None:
        """Simulate the missing chunks, storing each as it arrives."""
        missing = (chunk for chunk, stored in self._survey() if stored is None)
        total = self.plan.designs
        done = total - remaining.chunks
        with progress_bar(total, self.plan.family.name, "design", done=done) as advance:
            for chunk, order_statistics in executor.run(simulate_chunk, missing):
                write_atomically(self._path(chunk), encode_chunk(chunk, order_statistics))
                advance(1)

    def _path(self, chunk: Chunk) -> str:
        return os.path.join(self._chunk_folder, chunk.file_name)

    def _survey(self) -> Iterator[tuple[Chunk, StoredChunk | None]]:
        """Each of the plan's chunks, with what its file holds if that is whole."""
        for chunk in self.plan.chunks():
            yield chunk, read_chunk(chunk, self._path(chunk))
