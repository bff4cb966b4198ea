import json

import numpy as np
import pandas as pd
import pytest
from helpers import (
    DANISH,
    TERMS,
    assert_rate,
    plain_columns,
    plain_statistics,
    shared_file,
    walks,
)
from statsmodels.tsa.ardl import ARDL, UECM
from statsmodels.tsa.stattools import adfuller

import rsurf
from rsurf._models.inference.decision import decide

LAGS = (3, 1, 3, 2)
ORDERS = {"lry": 1, "ibo": 3, "ide": 2}
UK = {"y": "w", "x": ["Prod", "UR", "Wedge", "Union"], "fixed": ["D7475", "D7579"]}


def statistics(fit):
    return fit.bounds_test().table["statistic"]


def test_the_danish_results(danish, cli):
    fit = rsurf.ardl(danish, **DANISH, lags=LAGS)
    assert fit.nobs == 52
    assert statistics(fit)[:3].tolist() == pytest.approx([6.205875, -4.547939, 8.161935], abs=1e-6)
    assert fit.long_run.iloc[:, 0].tolist() == pytest.approx(
        [0.996468, -4.538116, 2.891520], abs=1e-6
    )
    assert statistics(rsurf.ardl(danish, **DANISH, lags=LAGS, case="II"))["F"] == pytest.approx(
        5.116768, abs=1e-6
    )
    assert [rsurf.ardl(danish, **DANISH, ic=ic).lags for ic in ("aic", "bic")] == [
        LAGS,
        (3, 1, 0, 0),
    ]
    report = json.loads(cli("test danish_data --y lrm --x lry ibo ide --ic aic --json")[1])
    assert (report["nobs"], report["lags"], report["decision"]) == (
        52,
        list(LAGS),
        "level relationship",
    )
    assert report["statistics"]["F"]["statistic"] == pytest.approx(6.205875, abs=1e-6)
    assert (
        report["statistics"]["F"]["p_i1"]
        == rsurf.pvalue(statistics(fit)["F"], "F", case=3, k=3, nobs=52, lags=LAGS).i1
    )


@pytest.mark.parametrize(
    ("q", "case", "start", "nobs", "expected"),
    [
        (0, 4, None, 106, {"F": 5.994151}),
        (0, 5, None, 106, {"F": 5.801529, "t": -2.863259}),
        (1, 3, "1972Q1", 104, {"F": 5.550088, "t": -3.914273}),
    ],
)
def test_the_uk_earnings_results(cli, q, case, start, nobs, expected):
    """Pesaran, Shin and Smith (2001), as reproduced by the R package ARDL."""
    path = shared_file("data/uk_earnings.csv")
    fit = rsurf.ardl(pd.read_csv(path), **UK, lags=(6, q, 5, 4, 5), case=case, start=start)
    flags = (
        f"--y w --x Prod UR Wedge Union --fixed D7475 D7579 --lags 6,{q},5,4,5 --case {case} --json"
        + f" --start {start}" * bool(start)
    )
    report = json.loads(cli("test", path, *flags.split())[1])
    assert fit.nobs == report["nobs"] == nobs
    for stat, value in expected.items():
        assert [statistics(fit)[stat], report["statistics"][stat]["statistic"]] == pytest.approx(
            [value] * 2, abs=1e-6
        )


@pytest.mark.parametrize("case", TERMS)
def test_every_case_equals_plain_least_squares(case):
    data, lags = walks(np.random.default_rng(case), 70, "yabf"), (2, 0, 3)
    fit = rsurf.ardl(data, "y", ["a", "b"], fixed=["f"], lags=lags, case=case, start=6, end=64)
    dy, y_level, levels, short = plain_columns(
        data.y.values[:65], data[["a", "b"]].values.T[:, :65], lags, 6
    )
    plain = plain_statistics(dy, y_level, levels, [*short, data.f.values[6:65]], case)
    found = statistics(fit)
    np.testing.assert_allclose(
        found[["F", "t", "Fx", "tx[a]", "tx[b]"]],
        [plain["F"], plain["t"], plain["Fx"], *plain["tx"]],
        rtol=1e-7,
    )
    assert ("Fb" in found) == bool(TERMS[case][0])
    assert fit.ols.df_resid == plain["df"]
    np.testing.assert_allclose(fit.ols.bse, fit.bse)
    assert len(fit.long_run) == 2 + len(TERMS[case][0])


@pytest.mark.filterwarnings("ignore::FutureWarning")
@pytest.mark.parametrize(("case", "trend"), [(1, "n"), (3, "c"), (5, "ct"), (11, "ctt")])
def test_no_regressors_is_the_augmented_dickey_fuller_test(danish, case, trend):
    fit = rsurf.ardl(danish, "ibo", lags=3, case=case)
    assert statistics(fit)["t"] == pytest.approx(adfuller(danish.ibo, 2, trend, autolag=None)[0])
    assert "Decision" in fit.summary()


def test_the_levels_form_long_run_and_forecasts_equal_statsmodels(danish):
    data = danish.to_period("Q")
    past, future = data.iloc[:-5], data.iloc[-5:]
    theirs = ARDL(past.lrm, 3, past[DANISH["x"]], ORDERS, trend="ct").fit()
    fit = rsurf.ardl(past, **DANISH, lags=LAGS, case=4)
    np.testing.assert_allclose(
        fit.levels.iloc[1:, :3],
        np.column_stack([theirs.params, theirs.bse, theirs.tvalues])[1:],
        rtol=1e-7,
    )
    prediction = theirs.get_prediction(len(past), len(data) - 1, exog_oos=future[DANISH["x"]])
    np.testing.assert_allclose(fit.forecast(future)["forecast"], prediction.predicted_mean)
    np.testing.assert_allclose(
        fit.forecast(future)["std_error"], prediction.se_mean * np.sqrt(fit.nobs / fit.ols.df_resid)
    )
    uecm = UECM(past.lrm, 3, past[DANISH["x"]], ORDERS, trend="ct").fit()
    np.testing.assert_allclose(
        fit.long_run["estimate"], -uecm.ci_params[["lry", "ibo", "ide", "trend"]]
    )
    np.testing.assert_allclose(
        fit.long_run["std_error"], uecm.ci_bse[["lry", "ibo", "ide", "trend"]], rtol=1e-6
    )
    with pytest.raises(rsurf.InputError, match="one period after"):
        fit.forecast(future.iloc[1:])
    with pytest.raises(rsurf.InputError, match="future names 'ide'"):
        fit.forecast(future.drop(columns="ide"))


def test_seasonal_forecasts_continue_the_seasons(danish):
    data = danish.to_period("Q").iloc[1:]
    expected = ARDL(data.lrm, 2, seasonal=True).fit().forecast(6)
    np.testing.assert_allclose(
        rsurf.ardl(data, "lrm", lags=2, seasonal=True).forecast(6)["forecast"], expected
    )


def test_multipliers_are_differences_of_forecasts_and_reach_the_long_run(danish):
    fit = rsurf.ardl(danish, **DANISH, lags=(3, 0, 3, 2))
    still = pd.DataFrame([danish.iloc[-1]] * 9).reset_index(drop=True)
    for name in DANISH["x"]:
        moved = fit.forecast(still.assign(**{name: still[name] + 1})) - fit.forecast(still)
        np.testing.assert_allclose(fit.multipliers(8)[name], moved["forecast"])
    np.testing.assert_allclose(fit.multipliers(8, cumulative=False).cumsum(), fit.multipliers(8))
    last = fit.multiplier_bands(400).iloc[-1].unstack().loc[DANISH["x"]]
    np.testing.assert_allclose(last, fit.long_run[["estimate", "lower", "upper"]], rtol=1e-7)


def test_the_equilibrium_error_and_the_adjustment(danish):
    fit = rsurf.ardl(danish, **DANISH, lags=LAGS, case=2)
    long_run = fit.long_run["estimate"]
    np.testing.assert_allclose(
        fit.equilibrium_error, danish.lrm - danish[DANISH["x"]] @ long_run[:3] - long_run["const"]
    )
    assert fit.equilibrium_error.index.equals(danish.index)
    assert fit.adjustment["estimate"] == -fit.params["lrm.L1"]
    levels = fit.error_correction.loc[["lrm.L1", "lry.L1", "ibo.L1", "ide.L1"]]
    assert levels["pvalue"].isna().all()
    np.testing.assert_array_equal(
        levels["p_i1"], fit.bounds_test().table["p_i1"][["t", "tx[lry]", "tx[ibo]", "tx[ide]"]]
    )


def test_results_do_not_depend_on_units(danish):
    scaled = danish * pd.Series({"lrm": 1e12, "lry": 1e-4, "ibo": 1e13, "ide": 1e-3, "lpy": 1})
    plain, odd = (rsurf.ardl(data, **DANISH, ic="aic", case=9) for data in (danish, scaled))
    assert plain.lags == odd.lags
    np.testing.assert_allclose(odd.bounds_test().table, plain.bounds_test().table, rtol=1e-6)
    np.testing.assert_allclose(odd.ols.tvalues, plain.ols.tvalues, rtol=1e-6)
    np.testing.assert_allclose(
        odd.bounds_test().diagnostics["pvalue"],
        plain.bounds_test().diagnostics["pvalue"],
        rtol=1e-5,
    )
    np.testing.assert_allclose(
        odd.long_run["estimate"][:3] / [1e16, 1e-1, 1e15], plain.long_run["estimate"][:3], rtol=1e-6
    )


@pytest.mark.filterwarnings("ignore::FutureWarning")
def test_doubtful_models_are_flagged():
    data = walks(np.random.default_rng(1), 120)
    data = data.assign(a=data.a.cumsum(), y=data.y + 1.06**data.index)
    fit = rsurf.ardl(data, "y", ["a", "b"], lags=1)
    assert "outside (0, 2)" in " ".join(fit.notes)
    concerns = fit.bounds_test().diagnostics["concern"]
    assert concerns["I(2) screen (ADF on D.a)"] and not concerns["I(2) screen (ADF on D.b)"]


PASS, BETWEEN, CROSSED, FAIL = (0.01, 0.02), (0.01, 0.2), (0.2, 0.01), (0.2, 0.3)


@pytest.mark.parametrize(
    ("pvalues", "decision", "step"),
    [
        ((FAIL, PASS, PASS, PASS, PASS), "no level relationship", 1),
        ((BETWEEN, FAIL, PASS, PASS, PASS), "no level relationship", 2),
        ((CROSSED, PASS, PASS, PASS, PASS), "inconclusive", 1),
        ((PASS, BETWEEN, PASS, PASS, PASS), "inconclusive", 2),
        ((PASS, PASS, PASS, FAIL, FAIL), "level relationship", 3),
        ((PASS, PASS, FAIL, PASS, PASS), "level relationship", 4),
        ((PASS, PASS, FAIL, PASS, FAIL), "degenerate", 3),
        ((PASS, PASS, BETWEEN, PASS, BETWEEN), "inconclusive", 3),
        ((PASS, PASS), "degenerate", 2),
    ],
)
def test_the_decision(pvalues, decision, step):
    found = decide(dict(zip(["F", "t", "Fx", "tx[a]", "tx[b]"], pvalues, strict=False)), 0.05)
    assert (found.decision, found.step) == (decision, step)


def test_a_stationary_y_with_a_large_mean_is_degenerate_though_fx_rejects():
    generator = np.random.default_rng(3)
    data = walks(generator, 200).assign(y=50 + generator.normal(size=200))
    test = rsurf.ardl(data, "y", ["a", "b"], lags=1, case=2).bounds_test()
    assert test.table.loc["Fx", "p_i1"] < 0.001 and test.decision() == "degenerate"
    assert "constant is added to y" in " ".join(test.notes)


def test_a_test_verifies_its_own_design(danish):
    report = (
        rsurf.ardl(danish, **DANISH, lags=LAGS, case=2).bounds_test().verify(reps=30_000, seed=1)
    )
    assert report.ok and list(report.table.index.unique("stat")) == ["F", "t", "Fx", "Fb", "tx"]


@pytest.mark.parametrize("reps", [600, pytest.param(6000, marks=pytest.mark.slow)])
@pytest.mark.parametrize("bound", [0, 1])
def test_the_test_rejects_at_its_level(reps, bound):
    generator, pvalues = np.random.default_rng(bound), []
    for _ in range(reps):
        data = walks(generator, 44).assign(z=generator.normal(size=44), spike=np.arange(44) == 20)
        if bound == 0:
            data[["a", "b"]] = generator.normal(size=(44, 2))
        test = rsurf.ardl(
            data, "y", ["a", "b"], lags=(3, 0, 2), case=4, fixed=["z", "spike"], time=False
        ).bounds_test()
        pvalues.append([test._readings[name].pvalues[bound] for name in ("F", "t", "Fx")])
    for column in np.transpose(pvalues):
        assert_rate(column < 0.05, 0.05)


@pytest.mark.parametrize("case", [2, 7, 8])
def test_levels_far_from_zero_leave_f_as_it_is(danish, case):
    moved = danish.assign(lrm=danish.lrm + 3e4, lry=danish.lry - 1e6)
    first, second = (
        rsurf.ardl(data, **DANISH, lags=2, case=case).bounds_test().table
        for data in (danish, moved)
    )
    rows = ["F", "t", "Fb"]
    np.testing.assert_allclose(
        second.loc[rows, "statistic"], first.loc[rows, "statistic"], rtol=1e-6
    )


@pytest.mark.parametrize("by_one_bound", [0.001, 0.9])
def test_one_bound_alone_decides_nothing(by_one_bound):
    pvalues = dict.fromkeys(["F", "t", "Fx"], (by_one_bound, np.nan))
    assert decide(pvalues, 0.05).decision == "inconclusive"
