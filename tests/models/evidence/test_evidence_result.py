"""What `evidence()` depends on and what it does not, what it says, and what it refuses."""

import json
import pickle
import tracemalloc

import numpy as np
import pytest
from evidence_samples import ADJUSTS, MATTER, sample
from helpers import panel_walks
from hypothesis import given, settings
from hypothesis import strategies as st
from pandas.testing import assert_frame_equal

import rsurf
from rsurf._models.inference.decision import strength_of
from rsurf._models.inference.placing import Placing

pytestmark = pytest.mark.filterwarnings("ignore::rsurf.DataWarning")
X = ["a", "b"]


@pytest.fixture
def data():
    return sample(0, speed=0.4)


@pytest.fixture
def fit(data):
    return rsurf.ardl(data, "y", X, max_lags=2)


@pytest.mark.parametrize(
    "function, options",
    [
        (rsurf.ardl, {}),
        (rsurf.ardl, {"case": 4, "breaks": "auto", "fourier": "auto"}),
        (rsurf.nardl, {"asymmetric": "a"}),
        (rsurf.qardl, {"quantile": 0.4}),
    ],
    ids=["linear", "searched terms", "asymmetric", "quantile"],
)
def test_it_is_the_same_whichever_model_the_criterion_chose(function, options):
    data = sample(3, phi=0.2)
    by_aic, by_bic = (function(data, "y", X, max_lags=4, ic=ic, **options) for ic in ("aic", "bic"))
    assert by_aic.lags != by_bic.lags
    assert_frame_equal(by_aic.evidence(39).table, by_bic.evidence(39).table, check_exact=True)


def test_it_is_the_same_for_any_covariance(data):
    plain, robust = (rsurf.ardl(data, "y", X, lags=2, cov=cov) for cov in (None, "hac"))
    assert_frame_equal(plain.evidence(99).table, robust.evidence(99).table, check_exact=True)


def test_the_seed_fixes_it_for_any_number_of_workers(fit):
    alone = fit.evidence(1999, seed=1, workers=1).table
    assert_frame_equal(fit.evidence(1999, seed=1, workers=3).table, alone, check_exact=True)
    assert (fit.evidence(1999, seed=2).table["5%"] != alone["5%"]).all()


@settings(max_examples=8)
@given(
    seed=st.integers(0, 1000),
    scales=st.lists(st.sampled_from([-1e9, -1.0, 1e-9, 0.03, 250.0]), min_size=3, max_size=3),
    shifts=st.lists(st.floats(-1e4, 1e4), min_size=3, max_size=3),
    case=st.sampled_from([2, 3, 4, 5]),
    lags=st.sampled_from([None, 2]),
)
def test_it_is_the_same_in_any_units(seed, scales, shifts, case, lags):
    data = sample(seed, rows=40, speed=0.2)[["y", *X]]
    options = {"case": case, "lags": lags} if lags else {"case": case, "max_lags": 2}
    first, second = (
        rsurf.ardl(each, "y", X, **options).evidence(39)
        for each in (data, (data + shifts) * scales)
    )
    assert_frame_equal(first.table, second.table, rtol=1e-5, atol=1e-6)
    assert first.notes == second.notes


def test_missing_ends_are_as_if_those_rows_were_absent(data):
    ragged = data.copy()
    ragged.loc[:"1990Q3", ["y", "a"]] = np.nan
    ragged.loc["2004Q3":, "b"] = np.nan
    tables = (
        rsurf.ardl(each, "y", X, max_lags=2).evidence(99).table for each in (ragged, data[3:-2])
    )
    assert_frame_equal(*tables)


@pytest.mark.parametrize(
    "truth, decision, reason",
    [
        ({"speed": 0.5}, "level relationship", "levels matter"),
        ({"speed": 0.5, "slopes": (0, 0)}, "degenerate", "not shown that the regressors matter"),
        ({"speed": 0.0}, "no level relationship", "not shown that y adjusts"),
    ],
)
def test_the_decision_needs_both_parts(truth, decision, reason):
    evidence = rsurf.ardl(sample(1, rows=200, **truth), "y", X, max_lags=2).evidence(199)
    assert list(evidence.table.index) == [ADJUSTS, MATTER]
    assert evidence.pvalue == evidence.table["pvalue"].max()
    assert evidence.decision() == decision
    assert reason in evidence.explain()


def test_a_pvalue_equal_to_the_level_finds_a_relationship():
    evidence = rsurf.ardl(sample(1, speed=0.15), "y", X, max_lags=2).evidence(199)
    assert 0.02 < evidence.pvalue < 0.9
    assert evidence.decision(evidence.pvalue) == "level relationship"
    assert evidence.decision(evidence.pvalue - 0.001) != "level relationship"


def test_the_default_level_is_the_fits():
    data = sample(1, speed=0.15)
    usual, lax = (rsurf.ardl(data, "y", X, level=level).evidence(99) for level in (0.01, 0.9))
    assert usual.decision() != lax.decision() == "level relationship"
    assert "90% level" in lax.explain()


def test_the_grades_include_their_limits():
    grades = [strength_of(pvalue) for pvalue in (0.01, 0.011, 0.05, 0.051, 0.1, 0.101)]
    assert grades == ["strong", "moderate", "moderate", "weak", "weak", "none"]


def test_t_is_placed_from_below_and_a_tie_counts_against_rejection():
    draws = np.arange(19.0)
    assert Placing(1.0, draws, rejects_low=True).pvalue == 3 / 20
    assert Placing(1.0, draws, rejects_low=False).pvalue == 19 / 20
    assert Placing(1.0, draws, rejects_low=True).critical_values([0.1, 0.05]) == [1.0, 0.0]


@pytest.mark.parametrize("speed, decision", [(0.5, "degenerate"), (0.0, "no level relationship")])
def test_with_no_regressor_it_tests_for_a_unit_root(speed, decision):
    data = sample(1, rows=200, speed=speed, slopes=(0, 0))
    evidence = rsurf.ardl(data, "y", max_lags=2).evidence(199)
    assert list(evidence.table.index) == [ADJUSTS]
    assert evidence.decision() == decision
    assert "regressors" not in evidence.method


@pytest.mark.parametrize(
    "function, options, words",
    [
        (rsurf.ardl, {"max_lags": (3, 2, 2)}, "over all models up to ARDL(3,2,2)"),
        (rsurf.ardl, {"lags": (2, 0, 1)}, "t and F, with the lags (2,0,1) fixed in advance"),
        (rsurf.ardl, {"lags": 1, "breaks": "auto"}, "each repeating the choice of"),
        (rsurf.qardl, {"max_lags": 2, "quantile": 0.3}, "at quantile 0.3, in the model that BIC"),
    ],
)
def test_the_method_says_what_was_done(data, function, options, words):
    assert words in function(data, "y", X, **options).evidence(19).method


@pytest.mark.parametrize("speed, theta, is_said", [(0.0, -0.6, True), (0.7, 0.0, False)])
def test_the_method_tells_of_a_moving_average_in_its_null(speed, theta, is_said):
    data = sample(0, rows=200, speed=speed, theta=theta)
    method = rsurf.ardl(data, "y", X, max_lags=2).evidence(19).method
    assert ("moving-average errors" in method) == is_said


def test_its_json_text_and_pickle_hold_its_numbers(fit):
    evidence = fit.evidence(99, seed=7)
    content = json.loads(evidence.to_json())
    assert (content["pvalue"], content["reps"], content["seed"]) == (evidence.pvalue, 99, 7)
    assert content["decision"] == evidence.decision()
    assert f"p = {evidence.pvalue:.3f}" in str(evidence)
    assert str(pickle.loads(pickle.dumps(evidence))) == str(evidence)


def test_too_few_draws_for_the_level_give_a_pvalue_but_no_decision(data):
    evidence = rsurf.ardl(data, "y", X, max_lags=2, level=0.01).evidence(19)
    assert json.loads(evidence.to_json())["decision"] is None
    assert "Decision" not in str(evidence)
    with pytest.raises(rsurf.InputError, match="19 bootstrap draws cannot reject.*at least 99"):
        evidence.decision()


def test_a_quantile_has_the_t_and_f_of_the_model_that_bic_chooses():
    data = sample(2, rows=80, phi=0.5)
    data["y"] += 2 * data["a"]  # BIC then keeps the current change by itself.
    fit = rsurf.qardl(data, "y", "a", quantile=0.3, max_lags=2, ic="bic")
    assert fit.lags == (2, 2)
    expected = fit.bounds_test().table.loc[["t", "Fx"], "statistic"]
    np.testing.assert_allclose(fit.evidence(19).table["statistic"], expected)


def test_a_joint_fit_has_each_quantiles_own_evidence(data):
    options = {"y": "y", "x": "a", "max_lags": 2}
    joint = rsurf.qardl(data, quantile=(0.25, 0.75), **options).evidence(19, seed=3)
    assert list(joint) == [0.25, 0.75]
    for tau in joint:
        alone = rsurf.qardl(data, quantile=tau, **options).evidence(19, seed=3)
        assert_frame_equal(joint.table.loc[tau], alone.table, check_names=False)
        assert joint.pvalue[tau] == joint[tau].pvalue == alone.pvalue
        assert joint.decision(0.5)[tau] == alone.decision(0.5)
        assert alone.explain() in joint.explain()
        assert f"at quantile {tau}" in str(joint)
    with pytest.raises(rsurf.InputError, match="0.25"):
        joint[0.5]


def test_the_plot_has_a_panel_for_each_part_and_quantile(data, fit):
    pyplot = pytest.importorskip("matplotlib.pyplot")
    joint = rsurf.qardl(data, "y", "a", quantile=(0.25, 0.75), lags=1)
    figures = [fit.evidence(19).plot(panel=MATTER), joint.evidence(19).plot()]
    assert [len(figure.axes) for figure in figures] == [1, 4]
    for figure in figures:
        pyplot.close(figure)


def test_an_explosive_y_is_noted_and_is_no_evidence(data):
    data["y"] = 1.1 ** np.arange(len(data)) + data["z"]
    evidence = rsurf.ardl(data, "y", X).evidence(99)
    assert sum("were damped" in note for note in evidence.notes) == 1
    assert evidence.strength == "none"


@pytest.mark.parametrize("rows, options", [(6, {}), (9, {"max_lags": 2}), (5, {"lags": (1, 0)})])
def test_the_shortest_samples_that_can_be_fitted_can_be_tested(data, rows, options):
    with pytest.raises(rsurf.InputError, match="too few rows"):
        rsurf.ardl(data[: rows - 1], "y", "a", **options)
    table = rsurf.ardl(data[:rows], "y", "a", **options).evidence(99).table
    assert np.isfinite(table).all(axis=None)


@pytest.mark.parametrize("method", ["evidence", "by_lags", "power"])
def test_a_current_change_that_is_collinear_is_named(data, method):
    fit = rsurf.ardl(data.assign(b=np.arange(len(data))), "y", X, max_lags=2)
    with pytest.raises(rsurf.InputError, match="'D.b.L0' is collinear with 'const'"):
        getattr(fit, method)()


@pytest.mark.parametrize("method", ["evidence", "by_lags", "power"])
def test_a_panel_is_sent_to_its_bootstrap(method):
    data = panel_walks(np.random.default_rng(1), [(0, 25)] * 4)
    fit = rsurf.panel_ardl(data, "y", "a", unit="unit", time="year", lags=1)
    with pytest.raises(rsurf.InputError, match=r"one time series.*bootstrap_test\(\)"):
        getattr(fit, method)()


@pytest.mark.parametrize("method", ["evidence", "by_lags"])
@pytest.mark.parametrize(
    "options, message",
    [
        ({"reps": 18}, "reps must be a whole number of at least 19"),
        ({"reps": 99.5}, "reps must be a whole number"),
        ({"seed": -1}, "seed must be a whole number"),
        ({"workers": 0}, "workers must be a whole number of at least 1"),
        ({"reps": 10**7}, "may have 1,000,000 draws"),
    ],
)
def test_bad_arguments_are_named(fit, method, options, message):
    with pytest.raises(rsurf.InputError, match=message):
        getattr(fit, method)(**options)


@pytest.mark.parametrize("method", ["evidence", "by_lags"])
def test_too_much_work_is_refused(method):
    fit = rsurf.ardl(sample(0, rows=5000), "y", X, max_lags=12)
    with pytest.raises(rsurf.WorkLimitError, match="core-seconds.*fewer draws"):
        getattr(fit, method)(10**6)


def test_a_draw_leaves_only_a_few_numbers_behind(fit):
    def peak(reps):
        tracemalloc.start()
        fit.evidence(reps, workers=1)
        size = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return size

    fit.evidence(19)
    # A statistic for each claim and a model's number, where a draw's signs alone are 58 numbers.
    assert (peak(22_000) - peak(2000)) / 20_000 < 8 * 8
