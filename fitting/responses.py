"""Turn stored chunks into what the surfaces are fitted to.

A *score* is a simulated critical value at one of the grid's levels, on its statistic's scale.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from rsurf._bounds.surfaces.scale import Scale
from rsurf._bounds.surfaces.scores import SCORES, from_ranks
from rsurf._bounds.surfaces.store import BOUNDS

from .campaign import Campaign
from .chunks import Chunk


class Responses(NamedTuple):
    """One statistic's scores, over all the designs of one variant."""

    cases: list[int]
    weights: np.ndarray  # (design,): 0 where the statistic does not exist
    scores: np.ndarray  # (bound, design, case, level)
    noise: np.ndarray  # the same shape: one draw of each score's simulation error


def gather_responses(campaign: Campaign, chunks: Sequence[Chunk]) -> dict[str, Responses]:
    """Read the chunks of one variant, and return each statistic's responses."""
    by_stat: dict[str, Responses] = {}
    for row, chunk in enumerate(chunks):
        contrast = _noise_contrast(chunk.parts)
        order_statistics = campaign.read(chunk).order_statistics
        for stat, by_case in _chunk_scores(chunk, order_statistics).items():
            if stat not in by_stat:
                by_stat[stat] = _empty_responses(list(by_case), len(chunks))
            responses = by_stat[stat]

            # A draw's tx statistics are correlated, so they count for less than their number.
            responses.weights[row] = chunk.draws * math.sqrt(chunk.pooled(stat))

            by_part = np.stack(list(by_case.values()), axis=2)
            responses.scores[:, row] = by_part.mean(axis=0)
            responses.noise[:, row] = np.tensordot(contrast, by_part, 1)
    return by_stat


def _empty_responses(cases: list[int], designs: int) -> Responses:
    shape = (len(BOUNDS), designs, len(cases), len(SCORES))
    return Responses(
        cases=cases,
        weights=np.zeros(designs),
        scores=np.zeros(shape),
        noise=np.zeros(shape, np.float32),
    )


def _noise_contrast(parts: int) -> np.ndarray:
    """Weights that sum to zero, and make independent parts as noisy as their mean."""
    centred = np.arange(parts) - (parts - 1) / 2
    return centred / math.sqrt(parts * (centred @ centred))


def _chunk_scores(chunk: Chunk, order_statistics: np.ndarray) -> dict[str, dict[int, np.ndarray]]:
    """Return scores as (part, bound, level), by statistic and then by case."""
    by_stat: dict[str, dict[int, np.ndarray]] = {}
    for distribution, (stat, case) in enumerate(chunk.distributions):
        scale = Scale.of(stat, chunk.design._replace(case=case))
        by_rank = scale.score(order_statistics[:, distribution].astype(float))
        scores = by_rank @ _ranks_to_levels(chunk.part_draws * chunk.pooled(stat))
        if stat == "t":
            scores = scores[..., ::-1]  # t rejects in its lower tail
        by_stat.setdefault(stat, {})[case] = scores
    return by_stat


@lru_cache(maxsize=16)
def _ranks_to_levels(sample_size: int) -> np.ndarray:
    return from_ranks(sample_size, SCORES).T
