"""Tell whether a run's draws are those that a folder was made with."""

from __future__ import annotations

import math
from collections.abc import Iterator
from itertools import islice

import numpy as np

from rsurf._bounds.families.large_panels import is_drawn_as_in
from rsurf._bounds.surfaces.store import chunk_format_of, find_manifest
from rsurf._core.errors import InputError, StorageError
from rsurf._core.storage import read_json

from .campaign import Campaign
from .chunks import Chunk, simulate_chunk
from .executors import Executor
from .plan_parser import parse_plan

_MAX_FINGERPRINTS = 8
_RANK = 30  # of those that a chunk keeps, one near the 97% quantile
# Other processors round differently by less than this, and other draws differ by far more.
_TOLERANCE = 1e-4

Reference = tuple[Chunk, list[float]]


def fingerprint(order_statistics: np.ndarray) -> list[float]:
    """A few of a chunk's order statistics: enough to tell whether a new run reproduces it."""
    last_part = order_statistics[-1]
    first_and_last_distribution = last_part[[0, -1]]
    values = first_and_last_distribution[:, :, _RANK]
    return [float(f"{value:.6g}") for value in values.ravel()]


def fingerprints_of(campaign: Campaign, chunks: list[Chunk]) -> list[dict[str, object]]:
    """Those of a few chunks, spread evenly over the campaign, as a manifest has them."""
    stride = math.ceil(len(chunks) / _MAX_FINGERPRINTS)
    return [
        {
            "batch": chunk.batch,
            "number": chunk.number,
            "values": fingerprint(campaign.read(chunk).order_statistics),
        }
        for chunk in chunks[::stride]
    ]


def check_reproduces(campaign: Campaign, executor: Executor) -> None:
    """Before a run adds to a folder, simulate again one fingerprint and one stored chunk."""
    expected = {}
    for references in (_from_manifest(campaign), list(_from_chunks(campaign))):
        if references:
            chunk, values = min(references, key=_cost)
            expected[chunk] = values

    if not expected:
        return
    for chunk, order_statistics in executor.run(simulate_chunk, expected):
        if not np.allclose(fingerprint(order_statistics), expected[chunk], _TOLERANCE, _TOLERANCE):
            raise StorageError(
                f"this run does not reproduce chunk {chunk.file_name} of {campaign.folder}, so "
                "other code made that campaign. Nothing was changed; choose another folder"
            )


def _cost(reference: Reference) -> float:
    chunk, _ = reference
    return chunk.core_seconds


def _from_manifest(campaign: Campaign) -> list[Reference]:
    """A manifest that is missing or damaged says nothing, and the run will replace it."""
    try:
        manifest = read_json(find_manifest(campaign.folder), "coefficients")
        plan = parse_plan(manifest["plan"])
        chunk_format = chunk_format_of(manifest)

        references = []
        for each in manifest["fingerprints"]:
            chunk = plan.chunk(each["batch"], each["number"])
            if is_drawn_as_in(chunk_format, chunk.design, chunk.errors):
                references.append((chunk, each["values"]))
        return references
    except (StorageError, InputError, LookupError, TypeError):
        return []


def _from_chunks(campaign: Campaign) -> Iterator[Reference]:
    for chunk, order_statistics in islice(campaign.current_chunks(), _MAX_FINGERPRINTS):
        yield chunk, fingerprint(order_statistics)
