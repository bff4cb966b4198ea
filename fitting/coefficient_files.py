"""Write fitted surfaces as a coefficient set: a file of arrays, and a manifest."""

from __future__ import annotations

import io
import os
from collections.abc import Mapping
from typing import Any

import numpy as np

from rsurf._bounds.surfaces.scores import SCORES
from rsurf._bounds.surfaces.store import (
    ARRAYS,
    MANIFEST,
    NEXT_MANIFEST,
    checksum_of,
    find_manifest,
    products,
)
from rsurf._core.levels import MAX_LEVEL, MIN_LEVEL
from rsurf._core.storage import FORMAT_VERSIONS, header, rename, write_atomically, write_json

from .campaign import Campaign
from .fingerprints import fingerprints_of
from .level_regression import POLYNOMIALS
from .surface_fit import CampaignFit, StatisticFit, SurfaceFit
from .term_search import MAX_FACTORS

# On the fitting scale. It moves the size of a 5% test by about a tenth as much.
_MAX_ROUNDING = 1e-4


def save_fit(campaign: Campaign, fit: CampaignFit, is_current: bool) -> None:
    """Write a campaign's surfaces into its folder. `is_current` says that no chunk is outdated."""
    write_set(campaign.folder, _arrays(fit), _manifest(campaign, fit, is_current))


def write_set(folder: str, arrays: Mapping[str, Any], manifest: dict[str, object]) -> None:
    """Write the two files, with the checksum that ties them together.

    Wherever this is cut short, the folder holds the old set or the new one.
    """
    buffer = io.BytesIO()
    np.savez_compressed(buffer, **arrays)
    content = buffer.getvalue()
    checksum = checksum_of(content, manifest)

    manifest_path = os.path.join(folder, MANIFEST)
    waiting = os.path.join(folder, NEXT_MANIFEST)
    if find_manifest(folder) == waiting:  # An earlier write was cut short.
        rename(waiting, manifest_path)

    write_json(waiting, {**manifest, "crc32": checksum})
    write_atomically(os.path.join(folder, ARRAYS), content)
    rename(waiting, manifest_path)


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


def _manifest(campaign: Campaign, fit: CampaignFit, is_current: bool) -> dict[str, object]:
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
        "chunk_format": FORMAT_VERSIONS["chunk"] if is_current else 1,
        "fingerprints": fingerprints_of(campaign, fit.chunks),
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
