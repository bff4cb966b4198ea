import numpy as np
import pytest
from helpers import noise, null_columns, plain_statistics
from scipy import stats

import rsurf
from rsurf._bounds.families.large_panels import short_cut_of
from rsurf._bounds.simulation import panel
from rsurf._bounds.simulation.block import Block
from rsurf._bounds.simulation.layout import layout_of
from rsurf._bounds.simulation.runner import MAX_CORE_SECONDS, check_work, core_seconds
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
    ("effects", "units", "nobs", "k", "lags", "fixed", "reps"),
    [
        ("entity", 100, 15, 1, 1, 1, 16_000),
        ("none", 150, 3, 0, 1, 0, 16_000),
        pytest.param("entity", 1000, 15, 2, (3, 0, 2), 0, 24_000, marks=pytest.mark.slow),
        pytest.param("none", 300, 15, 5, 4, 0, 24_000, marks=pytest.mark.slow),
        pytest.param("twoway", 200, 20, 1, 2, 0, 24_000, marks=pytest.mark.slow),
    ],
)
def test_the_short_cut_agrees_with_drawing_every_unit(effects, units, nobs, k, lags, fixed, reps):
    design = make_design(3, k, nobs, lags, fixed, units=units, effects=effects)
    assert short_cut_of(design, normal=True)

    cases = EFFECTS_CASES[effects]
    quick = panel.draw_block(design, cases, Block(KEY, 0, reps))
    whole = panel.draw_every_unit(design, cases, Block(stream_key(5), 0, reps))
    for key in quick:
        for bound in (0, 1):
            for share in (0.01, 0.05, 0.5, 0.95, 0.99):
                below = np.mean(whole[key][bound] < np.quantile(quick[key][bound], share))
                assert abs(below - share) < 4.5 * noise(share, reps, reps), key


@pytest.mark.parametrize(("k", "nobs", "reps"), [(13, 50, 6000), (3, 15, 20_000)])
def test_f_is_chi_squared_in_a_pooled_panel_of_very_many_units(k, nobs, reps):
    """Weighting units that keep their slow components gives 0.07 with k = 13."""
    draws = rsurf.simulate("F", case=3, k=k, nobs=nobs, units=10**8, reps=reps, seed=1)
    for bound in draws:
        for level in (0.01, 0.05, 0.5):
            size = np.mean(bound * (k + 1) > stats.chi2.isf(level, k + 1))
            assert abs(size - level) < 3.5 * noise(level, reps)


def test_fat_tails_get_no_short_cut():
    design = make_design(3, 1, 15, units=100, effects="entity")
    block = Block(KEY, first=0, reps=8, error_df=5.0)
    usual = panel.draw_block(design, (3,), block)
    whole = panel.draw_every_unit(design, (3,), block)
    assert np.array_equal(usual["t", 3], whole["t", 3])


@pytest.mark.parametrize(
    ("k", "nobs", "fixed"), [(13, 15, 0), (13, 6, 20), (12, 367, 48), (71, 32, 9)]
)
def test_a_large_panel_may_take_the_work_that_64_units_would(k, nobs, fixed, capsys):
    """Release 0.1 drew 64 units of any large panel, and what it accepted is still accepted."""
    large = make_design(3, k, nobs, fixed=fixed, units=5000)
    reps = int(MAX_CORE_SECONDS / core_seconds(large._replace(units=64), 1))
    assert core_seconds(large, reps) > 2 * MAX_CORE_SECONDS

    check_work(large, reps // 100, "normal", MAX_CORE_SECONDS, "")
    assert not capsys.readouterr().err
    check_work(large, reps, "normal", MAX_CORE_SECONDS, "")
    assert f"about {core_seconds(large, reps):,.0f} core-seconds" in capsys.readouterr().err
    with pytest.raises(rsurf.WorkLimitError):
        check_work(large, 2 * reps, "normal", MAX_CORE_SECONDS, "")


@pytest.mark.parametrize(("case", "min_nobs"), [(1, 2), (3, 2), (5, 2), (11, 3)])
def test_units_do_not_make_up_for_too_few_periods(case, min_nobs):
    design = {"case": case, "k": 1, "units": 30}
    assert np.isfinite(rsurf.simulate("F", nobs=min_nobs, reps=64, seed=1, **design)).all()
    with pytest.raises(rsurf.InputError, match=f"nobs.* at least {min_nobs}, not {min_nobs - 1}"):
        rsurf.pvalue(3.0, "F", nobs=min_nobs - 1, **design)
