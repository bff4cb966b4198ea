"""From a campaign's stored simulations to a validated coefficient set."""

from __future__ import annotations

import io
import math
import os
from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

import numpy as np
from scipy.special import ndtri

from rsurf._bounds.surfaces.scores import SCORES
from rsurf._bounds.surfaces.store import ARRAYS, BOUNDS, MANIFEST, checksum_of, products
from rsurf._core.design import Design
from rsurf._core.errors import InputError
from rsurf._core.levels import LEAST_LEVEL, MOST_LEVEL
from rsurf._core.progress import progress_bar
from rsurf._core.storage import header, write_atomically, write_json

from .basis import MOST_FACTORS, search_terms
from .chunks import Chunk, chunk_scores
from .plan import Plan
from .regression import POLYNOMIALS, TO_SHAPES, fit_levels

_HELD_OUT_ONE_IN = 10
_SEARCHED_SHAPES = 4
_LEAST_DESIGNS = 10
_FINGERPRINTS = 8
# The worst error over a domain is a few times the root mean square.
_WORST_OVER_RMS = 4.0
_CHECKED_LEVELS = (0.05, 0.01)


class Sample(NamedTuple):
    """One variant's simulations of one statistic."""

    cases: list[int]
    weights: np.ndarray  # (design,): 0 where the statistic does not exist
    scores: np.ndarray  # (bound, design, case, level)
    noise: np.ndarray  # the same shape: one draw of each score's simulation error


def gather(
    stored: Iterable[tuple[Chunk, np.ndarray]], count: int
) -> tuple[list[Design], dict[str, Sample]]:
    designs: list[Design] = []
    samples: dict[str, Sample] = {}
    for row, (chunk, kept) in enumerate(stored):
        designs.append(chunk.design)
        scores = chunk_scores(chunk, kept)
        # Parts are independent, so a contrast between them is as noisy as their mean.
        contrast = np.arange(chunk.parts) - (chunk.parts - 1) / 2
        contrast /= math.sqrt(chunk.parts * contrast @ contrast)
        for stat in chunk.design.stats():
            cases = [case for name, case in scores if name == stat]
            if stat not in samples:
                shape = (2, count, len(cases), len(SCORES))
                samples[stat] = Sample(
                    cases, np.zeros(count), np.zeros(shape), np.zeros(shape, np.float32)
                )
            values = np.stack([scores[stat, case] for case in cases], axis=2)
            # A replication's tx statistics are correlated, so they count for less than their
            # number.
            samples[stat].weights[row] = chunk.draws * math.sqrt(
                chunk.design.parts if stat == "tx" else 1
            )
            samples[stat].scores[:, row] = values.mean(axis=0)
            samples[stat].noise[:, row] = np.tensordot(contrast, values, 1)
    return designs, samples


def _held_out_errors(
    predicted: np.ndarray, scores: np.ndarray, noise: np.ndarray, weights: np.ndarray
) -> dict[float, float]:
    """The root mean square shift of each level's normal score, simulation noise removed."""
    errors, slope = {}, np.gradient(predicted, SCORES, axis=-1)
    for level in _CHECKED_LEVELS:
        at = int(np.abs(SCORES + ndtri(level)).argmin())
        excess = ((predicted - scores)[..., at] ** 2 - noise[..., at] ** 2) / np.maximum(
            slope[..., at], 0.1
        ) ** 2
        errors[level] = math.sqrt(max(np.average(excess.mean(axis=1), weights=weights), 0.0))
    return errors


def _fit_statistic(
    sample: Sample, features: np.ndarray, names: list[str], most_terms: int
) -> tuple[dict[str, np.ndarray], dict[str, Any]]:
    """Choose terms and validate without every tenth design, then fit to all of them."""
    used = np.flatnonzero(sample.weights)
    held = used[_HELD_OUT_ONE_IN - 1 :: _HELD_OUT_ONE_IN]
    seen = np.setdiff1d(used, held)
    arrays = {"cases": np.array(sample.cases), "weights": sample.weights.astype(np.float32)}
    figures: dict[str, Any] = {"held_out_designs": len(held)}
    largest = 0.0
    for bound, scores, noise in zip(BOUNDS, sample.scores, sample.noise, strict=True):
        shapes, shape_noise = (
            (part[seen] @ TO_SHAPES[:, :_SEARCHED_SHAPES]).reshape(len(seen), -1)
            for part in (scores, noise)
        )
        most = max(min(most_terms, len(seen) // 4), 1)
        terms = search_terms(
            features[:, seen], ["1", *names], sample.weights[seen], shapes, shape_noise, most
        )
        basis = products(features, terms)
        trial = fit_levels(basis[:, seen], sample.weights[seen], scores[seen])
        errors = _held_out_errors(
            trial.predict(basis[:, held]), scores[held], noise[held], sample.weights[held]
        )
        fitted = fit_levels(basis[:, used], sample.weights[used], scores[used])
        arrays |= {
            f"{bound}.terms": terms,
            f"{bound}.coefficients": fitted.coefficients,
            f"{bound}.scatter": fitted.scatter,
        }
        # Few held-out designs can show no error by luck, so the fit's own noise is a floor.
        own_noise = 2.1 * math.sqrt(len(basis) / sample.weights.sum())
        largest = max(largest, own_noise, *errors.values())
        figures[bound] = {"terms": len(basis)} | {
            f"rms_size_error_{level:g}": round(
                shift * math.exp(-(ndtri(level) ** 2) / 2) / math.sqrt(2 * math.pi), 5
            )
            for level, shift in errors.items()
        }
    return arrays, {"stated_error": round(_WORST_OVER_RMS * largest, 4), **figures}


def fingerprint(kept: np.ndarray) -> list[float]:
    """A few of a chunk's order statistics: enough to tell whether a new run reproduces it."""
    return [float(f"{value:.6g}") for value in kept[-1, [0, -1], :, 30].ravel()]


def fit_campaign(
    plan: Plan, read: Callable[[Chunk], np.ndarray], folder: str, progress: bool = True
) -> dict[str, Any]:
    """Fit every surface, write the set into `folder`, and return its manifest."""
    chunks = list(plan.chunks())
    names = list(plan.features or plan.family.features(chunks[0].design))
    arrays: dict[str, np.ndarray] = {}
    validation: dict[str, Any] = {}
    with progress_bar(
        len(plan.domain.variants), "fitting", "variant", shown=progress, delay=2
    ) as advance:
        for variant in plan.domain.variants:
            own = [chunk for chunk in chunks if plan.family.variant_of(chunk.design) == variant]
            designs, samples = gather(((chunk, read(chunk)) for chunk in own), len(own))
            if (
                min((np.count_nonzero(sample.weights) for sample in samples.values()), default=0)
                < _LEAST_DESIGNS
            ):
                raise InputError(
                    f"too few of the plan's designs bear on {variant!r} surfaces: raise designs"
                )
            features = np.array(
                [[1.0, *map(plan.family.features(design).__getitem__, names)] for design in designs]
            ).T
            arrays[f"{variant}.features"], validation[variant] = features.astype(np.float32), {}
            for stat, sample in samples.items():
                fitted, validation[variant][stat] = _fit_statistic(
                    sample, features, names, plan.terms
                )
                arrays |= {f"{variant}.{stat}.{name}": array for name, array in fitted.items()}
                advance(1 / len(samples))
    sampled = chunks[:: -(-len(chunks) // _FINGERPRINTS)]
    manifest = {
        **header("coefficients"),
        "family": plan.family.name,
        "seed": plan.seed,
        "designs": len(chunks),
        "draws": sum(chunk.parts * chunk.part_draws for chunk in chunks),
        "domain": plan.domain.to_json(),
        "levels": {"least": LEAST_LEVEL, "most": MOST_LEVEL, "count": len(SCORES)},
        "basis": {"features": names, "most_factors": MOST_FACTORS, "polynomials": POLYNOMIALS},
        "validation": validation,
        "plan": plan.to_json(),
        "fingerprints": [
            {"batch": chunk.batch, "number": chunk.number, "values": fingerprint(read(chunk))}
            for chunk in sampled
        ],
    }
    write_set(folder, arrays, manifest)
    return manifest


def write_set(folder: str, arrays: dict[str, Any], manifest: dict[str, Any]) -> None:
    buffer = io.BytesIO()
    np.savez_compressed(buffer, **arrays)
    manifest["crc32"] = checksum_of(buffer.getvalue(), manifest)
    write_atomically(os.path.join(folder, ARRAYS), buffer.getvalue())
    write_json(os.path.join(folder, MANIFEST), manifest)
