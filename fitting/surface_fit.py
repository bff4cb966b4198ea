"""Fit a campaign's surfaces, and validate them on held-out designs.

There is a surface for each variant, statistic and bound. Its error is measured as a *shift*:
how far the normal score of the true size lies from that of the level.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from scipy.special import ndtri

from rsurf._bounds.families import Family
from rsurf._bounds.surfaces.scores import SCORES
from rsurf._bounds.surfaces.store import BOUNDS, products
from rsurf._core.errors import InputError
from rsurf._core.progress import progress_bar

from .campaign import Campaign
from .chunks import Chunk
from .level_regression import LEVELS_TO_SHAPES, LevelRegression, regress_levels
from .responses import Responses, gather_responses
from .term_search import search_terms

_MIN_DESIGNS = 10
_MIN_DESIGNS_A_TERM = 4
_SEARCHED_SHAPES = 4

_HELD_OUT_ONE_IN = 10
_VALIDATED_LEVELS = (0.05, 0.01)
# A curve that is nearly flat would turn a small error in its score into a huge shift.
_MIN_SLOPE = 0.1
# The standard deviation of a normal sample's 5% quantile, times the root of the sample's size.
_QUANTILE_NOISE = 2.1
# The worst error over a domain is a few times the root mean square.
_WORST_OVER_RMS = 4.0


class SurfaceFit(NamedTuple):
    """The surface of one statistic and bound."""

    terms: np.ndarray  # (factor, term)
    regression: LevelRegression
    held_out_shifts: dict[float, float]  # the root mean square, by level

    @property
    def term_count(self) -> int:
        return self.terms.shape[1]

    def size_error(self, level: float) -> float:
        """The root mean square of true size less level, on the held-out designs."""
        density = math.exp(-(ndtri(level) ** 2) / 2) / math.sqrt(2 * math.pi)
        return round(self.held_out_shifts[level] * density, 5)


class StatisticFit(NamedTuple):
    """Both bounds of one statistic."""

    cases: list[int]
    weights: np.ndarray  # (design,)
    held_out_designs: int
    bounds: dict[str, SurfaceFit]

    def stated_error(self) -> float:
        """A bound on the shift anywhere in the domain."""
        shifts = []
        for surface in self.bounds.values():
            # Few held-out designs can show no error by luck, so the fit's own noise is a floor.
            shifts.append(_QUANTILE_NOISE * math.sqrt(surface.term_count / self.weights.sum()))
            shifts.extend(surface.held_out_shifts.values())
        return round(_WORST_OVER_RMS * max(shifts), 4)


class VariantFit(NamedTuple):
    """Every statistic of one variant."""

    features: np.ndarray  # (feature, design), with a first row of ones
    statistics: dict[str, StatisticFit]


class CampaignFit(NamedTuple):
    """Every variant of a campaign, and the chunks that they were fitted to."""

    chunks: list[Chunk]
    feature_names: list[str]
    variants: dict[str, VariantFit]

    def surfaces(self) -> Iterator[SurfaceFit]:
        for variant in self.variants.values():
            for statistic in variant.statistics.values():
                yield from statistic.bounds.values()


def fit_campaign(campaign: Campaign) -> CampaignFit:
    """Fit every surface of a campaign whose chunks are all stored."""
    plan = campaign.plan
    family = plan.family
    all_chunks = list(plan.chunks())
    names = list(plan.features or family.features(all_chunks[0].design))

    variants = {}
    with progress_bar(len(plan.domain.variants), "fitting", "variant", delay=2) as advance:
        for variant in plan.domain.variants:
            chunks = [chunk for chunk in all_chunks if family.variant_of(chunk.design) == variant]
            by_stat = gather_responses(campaign, chunks)
            _check_enough_designs(variant, by_stat)
            features = _feature_matrix(family, chunks, names)

            statistics = {}
            for stat, responses in by_stat.items():
                statistics[stat] = _fit_statistic(responses, features, names, plan.max_terms)
                advance(1 / len(by_stat))
            variants[variant] = VariantFit(features, statistics)

    return CampaignFit(all_chunks, names, variants)


def _check_enough_designs(variant: str, by_stat: dict[str, Responses]) -> None:
    designs = [np.count_nonzero(responses.weights) for responses in by_stat.values()]
    if not designs or min(designs) < _MIN_DESIGNS:
        raise InputError(
            f"too few of the plan's designs bear on {variant!r} surfaces: raise designs"
        )


def _feature_matrix(family: Family, chunks: Sequence[Chunk], names: Sequence[str]) -> np.ndarray:
    """Return (feature, design), with a first row of ones."""
    by_design = []
    for chunk in chunks:
        features = family.features(chunk.design)
        by_design.append([1.0, *(features[name] for name in names)])
    return np.array(by_design).T


def _fit_statistic(
    responses: Responses, features: np.ndarray, names: Sequence[str], max_terms: int
) -> StatisticFit:
    """Choose terms and validate without the held-out designs, then fit to all the designs."""
    weights = responses.weights
    usable = np.flatnonzero(weights)
    held_out = usable[_HELD_OUT_ONE_IN - 1 :: _HELD_OUT_ONE_IN]
    training = np.setdiff1d(usable, held_out)

    supported_terms = max(len(training) // _MIN_DESIGNS_A_TERM, 1)
    max_terms = min(max_terms, supported_terms)

    bounds = {}
    for bound, scores, noise in zip(BOUNDS, responses.scores, responses.noise, strict=True):
        terms = search_terms(
            features=features[:, training],
            names=["1", *names],
            weights=weights[training],
            responses=_leading_shapes(scores[training]),
            noise=_leading_shapes(noise[training]),
            max_terms=max_terms,
        )
        basis = products(features, terms)

        trained = regress_levels(basis[:, training], weights[training], scores[training])
        predicted = trained.predict(basis[:, held_out])
        shifts = _rms_shifts(predicted, scores[held_out], noise[held_out], weights[held_out])

        regression = regress_levels(basis[:, usable], weights[usable], scores[usable])
        bounds[bound] = SurfaceFit(terms, regression, shifts)

    return StatisticFit(responses.cases, weights, len(held_out), bounds)


def _leading_shapes(scores: np.ndarray) -> np.ndarray:
    """From (design, case, level) to a row a design, with each case's first few shapes."""
    shapes = scores @ LEVELS_TO_SHAPES[:, :_SEARCHED_SHAPES]
    return shapes.reshape(len(scores), -1)


def _rms_shifts(
    predicted: np.ndarray, scores: np.ndarray, noise: np.ndarray, weights: np.ndarray
) -> dict[float, float]:
    """The root mean square shift at each validated level, with simulation noise removed."""
    slopes = np.maximum(np.gradient(predicted, SCORES, axis=-1), _MIN_SLOPE)
    squared_shifts = ((predicted - scores) ** 2 - noise**2) / slopes**2

    shifts = {}
    for level in _VALIDATED_LEVELS:
        nearest_level = np.abs(SCORES + ndtri(level)).argmin()
        by_design = squared_shifts[..., nearest_level].mean(axis=1)
        mean_square = np.average(by_design, weights=weights)
        shifts[level] = math.sqrt(max(mean_square, 0.0))
    return shifts
