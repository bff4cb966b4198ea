"""One chunk of a campaign: a design's simulation, reduced to a few order statistics."""

from __future__ import annotations

import io
import json
import math
import zipfile
from typing import NamedTuple

import numpy as np

from rsurf._bounds.families.large_panels import is_drawn_as_in
from rsurf._bounds.simulation.runner import blocks, core_seconds
from rsurf._bounds.surfaces.scores import SCORES, kept_ranks
from rsurf._bounds.surfaces.store import BOUNDS
from rsurf._core.cases import Key
from rsurf._core.design import Design
from rsurf._core.storage import FORMAT_VERSIONS, check_version
from rsurf._kernels.seeds import stream_key

# A chunk's draws come in parts, which bound its memory, and whose spread measures its noise.
_MIN_PARTS = 2
_MAX_PART_DRAWS = 50_000

# The last entry of a stream's key, which keeps these draws apart from all others.
_CAMPAIGN_STREAM = 1


class Chunk(NamedTuple):
    """All that decides one simulation. The fields, with their names, are stored in its file."""

    batch: int
    number: int
    seed: int
    design: Design
    cases: tuple[int, ...]
    errors: str
    draws: int

    @property
    def file_name(self) -> str:
        return f"{self.batch:02d}-{self.number:06d}.npz"

    @property
    def parts(self) -> int:
        return max(_MIN_PARTS, math.ceil(self.draws / _MAX_PART_DRAWS))

    @property
    def part_draws(self) -> int:
        return self.draws // self.parts

    @property
    def core_seconds(self) -> float:
        return core_seconds(self.design, self.draws, self.errors)

    @property
    def distributions(self) -> list[Key]:
        """Each distinct statistic and case, in the order in which they are stored."""
        return self.design.keys(self.cases)

    def pooled(self, stat: str) -> int:
        """How many values of a statistic one draw gives: there is a tx for each regressor."""
        return self.design.parts if stat == "tx" else 1

    def identity(self) -> str:
        fields = self._asdict() | {"design": self.design.keywords()}
        return json.dumps(fields, sort_keys=True)


class StoredChunk(NamedTuple):
    """What a chunk's file holds."""

    order_statistics: np.ndarray
    is_current: bool  # whether a new simulation would give the same


def simulate_chunk(chunk: Chunk) -> np.ndarray:
    """Return the chunk's order statistics, as (part, distribution, bound, rank)."""
    # Each part's draws in turn, as (bound, pooled statistic, draw).
    samples = {
        (stat, case): np.empty((len(BOUNDS), chunk.pooled(stat), chunk.part_draws), np.float32)
        for stat, case in chunk.distributions
    }
    order_statistics = np.empty((chunk.parts, len(samples), len(BOUNDS), len(SCORES)), np.float32)

    for part in range(chunk.parts):
        _draw_part(chunk, part, samples)
        for distribution, sample in enumerate(samples.values()):
            values = sample.reshape(len(BOUNDS), -1)
            values.sort()
            positions = kept_ranks(values.shape[1]) - 1
            order_statistics[part, distribution] = values[:, positions]
    return order_statistics


def _draw_part(chunk: Chunk, part: int, samples: dict[Key, np.ndarray]) -> None:
    """Fill `samples` with the draws of one part."""
    stream = stream_key([chunk.seed, chunk.batch, chunk.number, part, _CAMPAIGN_STREAM])
    for start, draws in blocks(chunk.design, chunk.cases, chunk.errors, stream, chunk.part_draws):
        for key, sample in samples.items():
            stop = start + draws[key].shape[2]
            sample[:, :, start:stop] = draws[key]


def encode_chunk(chunk: Chunk, order_statistics: np.ndarray) -> bytes:
    buffer = io.BytesIO()
    np.savez(
        buffer,
        format_version=FORMAT_VERSIONS["chunk"],
        chunk=chunk.identity(),
        order_statistics=order_statistics,
    )
    return buffer.getvalue()


def read_chunk(chunk: Chunk, path: str) -> StoredChunk | None:
    """Return None if the file is missing, damaged or another chunk's."""
    try:
        stored = _checked_arrays(path)
        version = stored["format_version"].item()
        is_readable = version in range(1, FORMAT_VERSIONS["chunk"] + 1)
        if is_readable and str(stored["chunk"]) == chunk.identity():
            is_current = is_drawn_as_in(version, chunk.design, chunk.errors)
            return StoredChunk(stored["order_statistics"], is_current)
    except Exception:  # A damaged archive can raise nearly anything.
        return None

    # A newer release's chunk is an error, so that it is not overwritten.
    check_version(version, "chunk", path)
    return None


def _checked_arrays(path: str) -> dict[str, np.ndarray]:
    """Read each member whole, which checks its CRC. numpy would stop where its header says."""
    arrays = {}
    with zipfile.ZipFile(path) as archive:
        for name in archive.namelist():
            content = io.BytesIO(archive.read(name))
            arrays[name.removesuffix(".npy")] = np.lib.format.read_array(
                content, allow_pickle=False
            )
    return arrays
