import numpy as np
import pytest
from helpers import noise, null_columns, plain_statistics
from scipy import stats

import rsurf
from rsurf._bounds.simulation import panel
from rsurf._bounds.simulation.block import Block
from rsurf._bounds.simulation.layout import layout_of
from rsurf._core.cases import key_of
from rsurf._core.design import EFFECTS_CASES, make_design
from rsurf._kernels.seeds import stream_key
from rsurf._kernels.streams import innovations

KEY = stream_key(4)


@pytest.mark.parametrize("effects", EFFECTS_CASES)
@pytest.mark.parametrize("spans", [None, ((0, 14), (0, 9), (3, 11), (6, 5))])
@pytest.mark.parametrize("asymmetric", [0, 1])
def test_the_kernel_equals_least_squares_with_dummies(effects, spans, asymmetric):
    design = make_design(3, 2, 14, (2, 1, 0), 1, asymmetric, units=4, effects=effects, spans=spans)
    cases = EFFECTS_CASES[effects]
    spans = spans or [(0, 14)] * 4
    draws = panel.draw_block(design, cases, Block(KEY, first=0, reps=8))
    shocks = innovations(KEY, 0, 8, 4 * layout_of(design).innovation_rows)[6].reshape(4, -1)

    period = np.concatenate([first + np.arange(length) for first, length in spans])
    unit = np.repeat(range(4), [length for _, length in spans])
    dummies = []
    if effects != "none":
        dummies += [*np.eye(4)[unit].T[1:]]
    if effects == "twoway":
        dummies += [*np.eye(14)[period].T[1:]]

    for bound in (0, 1):
        units = [
            null_columns(design, unit_shocks, bound, length)
            for unit_shocks, (_, length) in zip(shocks, spans, strict=True)
        ]
        dy, y_level, levels, others = (np.hstack(part) for part in zip(*units, strict=True))
        for case in cases:
            plain = plain_statistics(
                dy, y_level, list(levels), [*others, *dummies], case, period + 1.0
            )
            assert plain["df"] == design._replace(case=case).df
            for stat in design.stats():
                expected = np.abs(plain[stat]) if stat == "tx" else plain[stat]
                np.testing.assert_allclose(
                    draws[key_of(stat, case)][bound, :, 6], expected, rtol=1e-7
                )


@pytest.mark.parametrize("stat", ["F", "t", "Fx", "tx"])
def test_entity_effects_with_one_unit_are_the_time_series_test(stat):
    design = {"case": 4, "k": 2, "nobs": 30, "lags": (2, 0, 1)}
    alone = rsurf.simulate(stat, reps=64, seed=1, **design)
    np.testing.assert_allclose(
        rsurf.simulate(stat, reps=64, seed=1, effects="entity", **design), alone, rtol=1e-7
    )
    assert rsurf.critical_values(stat, effects="entity", **design) == rsurf.critical_values(
        stat, **design
    )


@pytest.mark.parametrize("units", [2, 5])
@pytest.mark.parametrize("stat", ["F", "t", "Fx"])
def test_time_effects_cost_exactly_one_unit(stat, units):
    design = {"case": 3, "k": 2, "nobs": 20, "lags": 1}
    twoway = rsurf.simulate(stat, reps=40_000, seed=1, units=units, effects="twoway", **design)
    entity = rsurf.simulate(stat, reps=40_000, seed=2, units=units - 1, effects="entity", **design)
    for first, second in zip(twoway, entity, strict=True):
        assert stats.ks_2samp(first, second).pvalue > 0.001


@pytest.mark.parametrize(
    ("effects", "units", "nobs", "k", "lags", "reps"),
    [
        ("entity", 150, 15, 1, 1, 16_000),
        pytest.param("entity", 1000, 15, 2, (3, 0, 2), 40_000, marks=pytest.mark.slow),
        pytest.param("none", 400, 15, 5, 4, 24_000, marks=pytest.mark.slow),
        pytest.param("twoway", 200, 20, 1, 2, 24_000, marks=pytest.mark.slow),
    ],
)
def test_the_short_cut_agrees_with_brute_force(effects, units, nobs, k, lags, reps):
    design = make_design(3, k, nobs, lags, units=units, effects=effects)
    cases = EFFECTS_CASES[effects]
    quick = panel.draw_block(design, cases, Block(KEY, 0, reps))
    brute = panel.draw_block(design, cases, Block(stream_key(5), 0, reps), brute_force=True)
    for key in quick:
        for bound in (0, 1):
            for share in (0.01, 0.05, 0.5, 0.95, 0.99):
                below = np.mean(brute[key][bound] < np.quantile(quick[key][bound], share))
                assert abs(below - share) < 4.5 * noise(share, reps, reps), key


def test_fat_tails_get_no_short_cut():
    design = make_design(3, 1, 15, units=100, effects="entity")
    block = Block(KEY, first=0, reps=8, error_df=5.0)
    usual = panel.draw_block(design, (3,), block)
    brute = panel.draw_block(design, (3,), block, brute_force=True)
    assert np.array_equal(usual["t", 3], brute["t", 3])
