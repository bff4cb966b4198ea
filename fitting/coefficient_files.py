"""Write fitted surfaces as a coefficient set: a file of arrays, and a manifest."""

from __future__ import annotations

import io
import math
import os
from collections.abc import Mapping
from typing import Any

import numpy as np

from rsurf._bounds.surfaces.scores import SCORES
from rsurf._bounds.surfaces.store import ARRAYS, MANIFEST, checksum_of, products
from rsurf._core.levels import MAX_LEVEL, MIN_LEVEL
from rsurf._core.storage import header, write_atomically, write_json

from .campaign import Campaign
from .chunks import Chunk
from .level_regression import POLYNOMIALS
from .surface_fit import CampaignFit, StatisticFit, SurfaceFit
from .term_search import MAX_FACTORS

_MAX_FINGERPRINTS = 8
_FINGERPRINT_RANK = 30  # of those that a chunk keeps, one near the 97% quantile
# On the fitting scale. It moves the size of a 5% test by about a tenth as much.
_MAX_ROUNDING = 1e-4


def save_fit(campaign: Campaign, fit: CampaignFit) -> None:
    """Write a campaign's surfaces into its folder."""
    write_set(campaign.folder, _arrays(fit), _manifest(campaign, fit))


def write_set(folder: str, arrays: Mapping[str, Any], manifest: dict[str, object]) -> None:
    """Write the two files, adding the checksum that ties them together."""
    buffer = io.BytesIO()
    np.savez_compressed(buffer, **arrays)
    content = buffer.getvalue()
    checksum = checksum_of(content, manifest)

    write_atomically(os.path.join(folder, ARRAYS), content)
    write_json(os.path.join(folder, MANIFEST), {**manifest, "crc32": checksum})


def _arrays(fit: CampaignFit) -> dict[str, np.ndarray]:
    arrays = {}
    for variant, variant_fit in fit.variants.items():
        arrays[f"{variant}.features"] = variant_fit.features.astype(np.float32)

        for stat, statistic in variant_fit.statistics.items():
            arrays[f"{variant}.{stat}.cases"] = np.array(statistic.cases)
            arrays[f"{variant}.{stat}.weights"] = statistic.weights.astype(np.float32)

            for bound, surface in statistic.bounds.items():
                arrays[f"{variant}.{stat}.{bound}.terms"] = surface.terms
                coefficients = _compact(surface, variant_fit.features)
                arrays[f"{variant}.{stat}.{bound}.coefficients"] = coefficients
                arrays[f"{variant}.{stat}.{bound}.scatter"] = surface.regression.scatter
    return arrays


def _compact(surface: SurfaceFit, features: np.ndarray) -> np.ndarray:
    """The coefficients in single precision, unless that would move a design's critical value."""
    exact = surface.regression.coefficients
    single = exact.astype(np.float32)
    rounding = surface.regression._replace(coefficients=single - exact)
    changes = rounding.predict(products(features, surface.terms))
    return single if np.abs(changes).max() < _MAX_ROUNDING else exact


def _manifest(campaign: Campaign, fit: CampaignFit) -> dict[str, object]:
    plan = campaign.plan
    validation = {}
    for variant, variant_fit in fit.variants.items():
        validation[variant] = {
            stat: _validation(statistic) for stat, statistic in variant_fit.statistics.items()
        }

    return {
        **header("coefficients"),
        "family": plan.family.name,
        "seed": plan.seed,
        "designs": len(fit.chunks),
        "draws": sum(chunk.parts * chunk.part_draws for chunk in fit.chunks),
        "domain": plan.domain.to_json(),
        "levels": {"least": MIN_LEVEL, "most": MAX_LEVEL, "count": len(SCORES)},
        "basis": {
            "features": fit.feature_names,
            "most_factors": MAX_FACTORS,
            "polynomials": POLYNOMIALS,
        },
        "validation": validation,
        "plan": plan.to_json(),
        "fingerprints": _fingerprints(campaign, fit.chunks),
    }


def _validation(statistic: StatisticFit) -> dict[str, object]:
    figures: dict[str, object] = {
        "stated_error": statistic.stated_error(),
        "held_out_designs": statistic.held_out_designs,
    }
    for bound, surface in statistic.bounds.items():
        size_errors = {
            f"rms_size_error_{level:g}": surface.size_error(level)
            for level in surface.held_out_shifts
        }
        figures[bound] = {"terms": surface.term_count, **size_errors}
    return figures


def _fingerprints(campaign: Campaign, chunks: list[Chunk]) -> list[dict[str, object]]:
    """Those of a few chunks, spread evenly over the campaign."""
    stride = math.ceil(len(chunks) / _MAX_FINGERPRINTS)
    return [
        {
            "batch": chunk.batch,
            "number": chunk.number,
            "values": fingerprint(campaign.order_statistics(chunk)),
        }
        for chunk in chunks[::stride]
    ]


def fingerprint(order_statistics: np.ndarray) -> list[float]:
    """A few of a chunk's order statistics: enough to tell whether a new run reproduces it."""
    last_part = order_statistics[-1]
    first_and_last_distribution = last_part[[0, -1]]
    values = first_and_last_distribution[:, :, _FINGERPRINT_RANK]
    return [float(f"{value:.6g}") for value in values.ravel()]
