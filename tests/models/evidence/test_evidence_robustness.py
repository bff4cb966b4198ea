"""The evidence by lag order, and its power."""

import numpy as np
import pandas as pd
import pytest
from evidence_samples import ADJUSTS, MATTER, sample
from helpers import noise
from pandas.testing import assert_frame_equal

import rsurf
from rsurf._models.processes.series_related import adjusting_at

pytestmark = pytest.mark.filterwarnings("ignore::rsurf.DataWarning")
X = ["a", "b"]


@pytest.fixture
def data():
    return sample(1, speed=0.2)


@pytest.fixture
def fit(data):
    return rsurf.ardl(data, "y", "a", max_lags=2)


@pytest.mark.parametrize(
    "function, options",
    [
        (rsurf.ardl, {"case": 2, "fixed": "z"}),
        (rsurf.ardl, {"breaks": "auto"}),
        (rsurf.nardl, {"asymmetric": "a"}),
        (rsurf.qardl, {"quantile": 0.6}),
    ],
    ids=["linear", "searched break", "asymmetric", "quantile"],
)
def test_each_order_has_the_evidence_of_given_lags_on_the_common_rows(data, function, options):
    table = function(data, "y", X, max_lags=3, **options).by_lags(39, seed=5)
    assert list(table.index) == [1, 2, 3]

    # With one lag a fit keeps one row before `start`, so its nulls would regenerate one row fewer.
    for order, row in table.loc[2:].iterrows():
        given = function(data, "y", X, lags=order, start=data.index[3], **options)
        assert given.nobs == len(data) - 3
        evidence = given.evidence(39, seed=5)
        assert row.to_dict() == {"pvalue": evidence.pvalue, **evidence.table["pvalue"]}


def test_the_first_order_has_the_evidence_of_one_lag(data):
    row = rsurf.ardl(data, "y", X, max_lags=1).by_lags(199).loc[1]
    evidence = rsurf.ardl(data, "y", X, lags=1).evidence(199)
    assert row.to_dict() == {"pvalue": evidence.pvalue, **evidence.table["pvalue"]}


def test_an_order_that_the_rows_cannot_bear_has_no_pvalue(data):
    table = rsurf.ardl(data[:14], "y", X, max_lags=(4, 1, 0)).by_lags(19)
    assert list(table.columns) == ["pvalue", ADJUSTS, MATTER]
    assert table.notna().all(axis="columns").to_dict() == {1: True, 2: True, 3: False, 4: False}


def test_if_no_order_can_be_tested_the_lowest_says_why(data):
    fit = rsurf.ardl(data[:5], "y", "a", lags=(1, 0))
    with pytest.raises(rsurf.InputError, match="no common lag order.*too few rows"):
        fit.by_lags(19)


def test_by_lags_with_no_regressor_has_one_part(data):
    table = rsurf.ardl(data, "y", max_lags=2).by_lags(19)
    assert list(table.columns) == ["pvalue", ADJUSTS]


def test_changing_a_table_does_not_change_the_next(fit):
    for table_of in (lambda: fit.by_lags(19), lambda: fit.power(0.5, samples=19)):
        first = table_of()
        first.iloc[:, 0] = -1.0
        assert (table_of().iloc[:, 0] >= 0).all()


def test_a_joint_fit_stacks_its_quantiles(data):
    joint = rsurf.qardl(data, "y", "a", quantile=(0.25, 0.75), max_lags=2)
    alone = rsurf.qardl(data, "y", "a", quantile=0.75, max_lags=2)
    assert_frame_equal(joint.by_lags(19, 2).loc[0.75], alone.by_lags(19, 2))


@pytest.mark.parametrize(
    "function, options",
    [(rsurf.ardl, {"case": 2}), (rsurf.ardl, {"case": 4}), (rsurf.nardl, {"asymmetric": "a"})],
    ids=["case 2", "case 4", "asymmetric"],
)
def test_powers_samples_have_the_speed_asked_for_and_the_estimated_long_run(function, options):
    data = sample(1, rows=2000, speed=0.6, slopes=(1.0, -2.0))
    fit = function(data.reset_index(drop=True) + 50, "y", X, lags=1, **options)
    long_run = fit.long_run["estimate"].to_numpy()
    slopes = long_run[: len(fit._analysis.regression.x_levels)]
    process = adjusting_at(fit._analysis.model, slopes, 0.2)

    y, a, b = process.draw(0, 1).series[process.data.observed, 0]
    refit = function(pd.DataFrame({"y": y, "a": a, "b": b}), "y", X, lags=1, **options)
    assert abs(refit.params["y.L1"] + 0.2) < 4 * refit.bse["y.L1"] < 0.06
    misses = (refit.long_run["estimate"] - long_run) / refit.long_run["std_error"]
    assert misses.abs().max() < 4


def test_power_rises_with_speed(data):
    table = rsurf.ardl(data, "y", X, max_lags=2).power([0.02, 0.5, 1.0], samples=25)
    assert list(table.index) == [0.02, 0.5, 1.0]
    slow, middling, fast = table["power"]
    assert slow < 0.15 and slow + 0.2 < middling < fast - 0.1
    np.testing.assert_allclose(table["std_error"], noise(table["power"], 25))


def test_power_is_at_the_fits_level(data):
    strict, lax = (
        rsurf.ardl(data, "y", "a", lags=1, level=level).power(0.2, samples=19)["power"].item()
        for level in (0.01, 0.5)
    )
    assert strict + 0.4 < lax


@pytest.mark.slow
def test_power_is_that_of_samples_made_by_hand():
    """They come from the fitted equation at another speed, with normal errors and a new walk."""
    rows, speed, samples = 100, 0.18, 200
    data = sample(6, rows, speed=0.6, slopes=(1.0, 0.0))
    fit = rsurf.ardl(data, "y", "a", lags=1)
    slope = fit.long_run["estimate"].iloc[0]
    changes = np.diff(data["a"])

    generator = np.random.default_rng(0)
    found = []
    for seed in range(samples):
        a = generator.normal(changes.mean(), changes.std(), rows).cumsum()
        errors = generator.normal(0, fit.resid.std(), rows)
        y = slope * a + errors
        for t in range(1, rows):
            pull = speed * (slope * a[t - 1] - y[t - 1])
            y[t] = y[t - 1] + pull + fit.params["D.a.L0"] * (a[t] - a[t - 1]) + errors[t]
        evidence = rsurf.ardl(pd.DataFrame({"y": y, "a": a}), "y", "a", lags=1).evidence(99, seed)
        found.append(evidence.decision() == "level relationship")

    by_hand = np.mean(found)
    assert 0.3 < by_hand < 0.95
    power = fit.power(speed, samples=samples)["power"].item()
    assert abs(power - by_hand) < 3.5 * noise(by_hand, samples, samples)


@pytest.mark.slow
def test_a_joint_fit_has_each_quantiles_power(data):
    table = rsurf.qardl(data, "y", X, quantile=(0.4, 0.6), lags=1).power([0.02, 1], samples=19)
    for tau in (0.4, 0.6):
        assert table.loc[(tau, 0.02), "power"] + 0.4 < table.loc[(tau, 1), "power"]


def test_a_speed_at_which_the_fitted_short_run_explodes_is_named():
    fit = rsurf.ardl("macrodata", "pop", "realgdp")  # The population's growth is very persistent.
    with pytest.raises(rsurf.InputError, match="at speed 1. Of 19 samples.*19 were explosive"):
        fit.power(1, samples=19)


@pytest.mark.parametrize("speed", [0, -0.2, 1.5, np.nan, True, "0.2", None, [], [0.2, 30]], ids=str)
def test_a_speed_is_a_share(fit, speed):
    with pytest.raises(rsurf.InputError, match="speed is the share of a gap"):
        fit.power(speed)


@pytest.mark.parametrize(
    "options, message",
    [
        ({"samples": 5}, "samples must be a whole number of at least 19"),
        ({"seed": 0.5}, "seed must be a whole number"),
        ({"samples": 10**6}, "core-seconds.*fewer samples"),
        ({"samples": 10**7}, "samples may be 1,000,000"),
    ],
)
def test_powers_bad_arguments_are_named(fit, options, message):
    with pytest.raises(rsurf.InputError, match=message):
        fit.power(**options)
