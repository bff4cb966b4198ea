"""One chunk of a campaign: a design's simulation, reduced to a few order statistics."""

from __future__ import annotations

import io
import json
import zipfile
import zlib
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from rsurf._bounds.simulation.runner import blocks, stream_key
from rsurf._bounds.surfaces.scale import Scale
from rsurf._bounds.surfaces.scores import SCORES, from_ranks, kept_ranks
from rsurf._core.cases import Key
from rsurf._core.design import Design
from rsurf._core.storage import FORMAT_VERSIONS, check_version

# Parts bound the memory of a chunk, and their spread measures its noise.
_MOST_IN_PART = 50_000


class Chunk(NamedTuple):
    batch: int
    number: int
    seed: int
    design: Design
    cases: tuple[int, ...]
    errors: str
    draws: int

    @property
    def name(self) -> str:
        return f"{self.batch:02d}-{self.number:06d}.npz"

    @property
    def parts(self) -> int:
        return max(2, -(-self.draws // _MOST_IN_PART))

    @property
    def part_draws(self) -> int:
        return self.draws // self.parts

    def identity(self) -> str:
        return json.dumps({**self._asdict(), "design": self.design.keywords()}, sort_keys=True)


def simulate_chunk(chunk: Chunk) -> np.ndarray:
    """Return order statistics as (part, distribution, bound, rank), in the order of
    `Design.keys`.
    """
    keys = chunk.design.keys(chunk.cases)
    kept = np.empty((chunk.parts, len(keys), 2, len(SCORES)), np.float32)
    widths = [_pooled(stat, chunk.design) for stat, _ in keys]
    samples = [np.empty((2, width, chunk.part_draws), np.float32) for width in widths]
    for part in range(chunk.parts):
        stream = stream_key([chunk.seed, chunk.batch, chunk.number, part, 1])
        for first, draws in blocks(
            chunk.design, chunk.cases, chunk.errors, stream, chunk.part_draws
        ):
            for key, sample in zip(keys, samples, strict=True):
                sample[:, :, first : first + draws[key].shape[2]] = draws[key]
        for row, sample in enumerate(samples):
            pooled = sample.reshape(2, -1)
            pooled.sort()
            kept[part, row] = pooled[:, kept_ranks(pooled.shape[1]) - 1]
    return kept


def chunk_scores(chunk: Chunk, kept: np.ndarray) -> dict[Key, np.ndarray]:
    """Return each distribution's quantiles at the grid's levels, on its scale, as (part,
    bound, level).
    """
    scores = {}
    for row, (stat, case) in enumerate(chunk.design.keys(chunk.cases)):
        values = Scale.of(stat, chunk.design._replace(case=case)).score(kept[:, row].astype(float))
        on_grid = values @ _to_grid(chunk.part_draws * _pooled(stat, chunk.design))
        scores[stat, case] = on_grid[..., ::-1] if stat == "t" else on_grid
    return scores


@lru_cache(maxsize=16)
def _to_grid(size: int) -> np.ndarray:
    return from_ranks(size, SCORES).T


def _pooled(stat: str, design: Design) -> int:
    return design.parts if stat == "tx" else 1


def encode_chunk(chunk: Chunk, kept: np.ndarray) -> bytes:
    buffer = io.BytesIO()
    np.savez(
        buffer,
        format_version=FORMAT_VERSIONS["chunk"],
        chunk=chunk.identity(),
        order_statistics=kept,
    )
    return buffer.getvalue()


def read_chunk(chunk: Chunk, path: str) -> np.ndarray | None:
    """Return a stored chunk, or None where it is missing, damaged or another chunk's."""
    try:
        with open(path, "rb") as file, np.load(file, allow_pickle=False) as stored:
            version = stored["format_version"].item()
            if version == FORMAT_VERSIONS["chunk"] and str(stored["chunk"]) == chunk.identity():
                kept: np.ndarray = stored["order_statistics"]
                return kept
    except (
        OSError,
        ValueError,
        KeyError,
        EOFError,
        NotImplementedError,
        zipfile.BadZipFile,
        zlib.error,
    ):
        return None
    check_version(version, "chunk", path)
    return None
