"""How often the evidence finds a relationship, and warns of a moving average, on seeded samples."""

import warnings

import numpy as np
import pytest
from evidence_samples import MATTER, sample
from helpers import assert_rate, noise

import rsurf

LEVEL = 0.05


def outcome(seed, options=None, function=rsurf.ardl, **truth):
    """The evidence in one sample, and whether the call warned of a moving average."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", rsurf.DataWarning)
        data = sample(seed, **{"slopes": (1.0, 0.0), **truth})
        evidence = function(data, "y", "a", **(options or {"max_lags": 3})).evidence(99, seed)
    return evidence, any("moving average" in str(each.message) for each in caught)


def found(samples, options=None, function=rsurf.ardl, **truth):
    tests = (outcome(seed, options, function, **truth)[0] for seed in range(samples))
    return np.array([evidence.pvalue <= LEVEL for evidence in tests])


def assert_at_most(hits, limit):
    assert np.mean(hits) < limit + 3 * noise(limit, len(hits))


def test_a_relationship_that_a_moving_average_fakes_mostly_comes_with_a_warning():
    outcomes = [outcome(seed, rows=100, speed=0.0, theta=-0.8) for seed in range(28)]
    are_warned = [warned for evidence, warned in outcomes if evidence.pvalue <= LEVEL]
    assert len(are_warned) >= 5 and np.mean(are_warned) > 0.7

    for evidence, warned in outcomes:
        is_noted = any("moving average of about -0." in note for note in evidence.notes)
        assert warned == (is_noted and evidence.pvalue <= LEVEL)


def test_a_clear_relationship_mostly_comes_with_none():
    outcomes = [outcome(seed, rows=200, speed=0.5) for seed in range(12)]
    assert sum(evidence.pvalue <= LEVEL and not warned for evidence, warned in outcomes) >= 9


@pytest.mark.slow
@pytest.mark.parametrize(
    "options, function, truth",
    [
        (None, rsurf.ardl, {"phi": 0.4}),
        ({"lags": 1, "case": 2}, rsurf.ardl, {}),
        ({"max_lags": 2, "breaks": "auto"}, rsurf.ardl, {}),
        ({"max_lags": 2, "case": 4}, rsurf.nardl, {}),
    ],
    ids=["searched lags", "given lags", "searched break", "asymmetric"],
)
def test_unrelated_walks_are_seldom_found_related(options, function, truth):
    assert_at_most(found(100, options, function, speed=0.0, **truth), LEVEL)


@pytest.mark.slow
def test_the_second_part_has_its_level_where_y_reverts_alone():
    tables = [outcome(seed, speed=0.5, slopes=(0, 0), rows=100)[0].table for seed in range(160)]
    pvalues = np.array([table.loc[MATTER, "pvalue"] for table in tables])
    for level in (LEVEL, 0.5):
        assert_rate(pvalues <= level, level)


@pytest.mark.slow
def test_a_moving_average_seldom_passes_for_a_relationship_unless_with_a_warning():
    assert_at_most(found(100, speed=0.0, theta=-0.45), 0.1)
    outcomes = (outcome(seed, speed=0.0, theta=-0.8) for seed in range(100))
    assert_at_most(
        [evidence.pvalue <= LEVEL and not warned for evidence, warned in outcomes], LEVEL
    )


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::rsurf.DataWarning")
def test_it_finds_more_true_relationships_than_the_bootstrap_of_the_chosen_model():
    by_evidence = []
    by_bootstrap = []
    for seed in range(120):
        fit = rsurf.ardl(sample(seed, speed=0.4), "y", ["a", "b"], max_lags=3)
        by_evidence.append(fit.evidence(99, seed).decision() == "level relationship")
        by_bootstrap.append(fit.bootstrap_test(99, seed).decision() == "level relationship")

    gains = np.subtract(by_evidence, by_bootstrap, dtype=float)
    assert gains.mean() > 2 * gains.std() / np.sqrt(len(gains))
    assert np.mean(by_evidence) > 0.6
