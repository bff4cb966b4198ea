"""Measures of fit, robust covariances, Wald tests, other forms and unit roots, against peers."""

import numpy as np
import pytest
from helpers import DANISH, plain_columns, shared_file
from scipy import stats
from statsmodels.regression.linear_model import OLS
from statsmodels.stats.stattools import durbin_watson
from statsmodels.tsa.ardl import ARDL, UECM
from statsmodels.tsa.stattools import adfuller, kpss

import rsurf

LAGS = (3, 1, 3, 2)
COVARIANCES = [
    ({}, {}),
    ({"cov": "hc3"}, {"cov_type": "HC3"}),
    (
        {"cov": "hac", "hac_lags": 2},
        {"cov_type": "HAC", "cov_kwds": {"maxlags": 2, "use_correction": True}},
    ),
]


def refitted(fit, **options):
    return OLS(fit.ols.model.endog, fit.ols.model.exog).fit(use_t=True, **options)


def prose(result):
    return " ".join(result.summary().split())


@pytest.mark.parametrize("case", [1, 2, 3, 5])
def test_measures_of_fit_are_statsmodels(danish, case):
    fit = rsurf.ardl(danish, **DANISH, lags=LAGS, case=case)
    ols = refitted(fit)
    for name in ("rsquared", "rsquared_adj", "llf", "aic", "bic"):
        assert getattr(fit, name) == pytest.approx(getattr(ols, name))
        assert fit.to_dict()[name] == getattr(fit, name)
    assert fit.rmse == pytest.approx(ols.scale**0.5)
    assert fit.durbin_watson == pytest.approx(durbin_watson(ols.resid))


@pytest.mark.parametrize(("ours", "theirs"), COVARIANCES)
@pytest.mark.parametrize("model", [rsurf.ardl, rsurf.nardl])
def test_a_covariance_reaches_every_table(danish, model, ours, theirs):
    fit = model(danish, "lrm", ["lry", "ibo"], lags=2, **ours)
    ols = refitted(fit, **theirs)
    np.testing.assert_allclose(fit.bse, ols.bse, rtol=1e-6)
    assert fit.error_correction["pvalue"].iloc[-1] == pytest.approx(ols.pvalues[-1])

    a, b = ols.params[1:3]
    gradient = np.array([b / a**2, -1 / a])
    variance = gradient @ ols.cov_params()[1:3, 1:3] @ gradient
    assert fit.long_run["std_error"].iloc[0] == pytest.approx(variance**0.5)

    last_two = np.eye(len(ols.params))[-2:]
    test = fit.wald([{name: 1} for name in fit.params.index[-2:]], [0.1, 0])
    expected = ols.f_test((last_two, [0.1, 0]))
    assert (test.f_statistic, test.f_pvalue) == pytest.approx((expected.fvalue, expected.pvalue))
    assert test.pvalue == pytest.approx(stats.chi2.sf(2 * expected.fvalue, 2))

    on_long_run = fit.wald({fit.long_run.index[0]: 1}, 1)
    assert on_long_run.statistic == pytest.approx((-b / a - 1) ** 2 / variance)


@pytest.mark.parametrize("cov", ["hc3", "hac"])
def test_multipliers_carry_it_and_the_bounds_do_not(danish, cov):
    plain, robust = (rsurf.ardl(danish, **DANISH, lags=2, cov=each) for each in (None, cov))
    band = robust.multiplier_bands(300)["lry"]
    ratio = stats.t.ppf(0.975, robust.ols.df_resid)
    assert (band.upper - band.estimate)[0] == pytest.approx(ratio * robust.bse["D.lry.L0"])
    assert band.upper[300] == pytest.approx(robust.long_run.loc["lry", "upper"])

    assert robust.bounds_test().table.equals(plain.bounds_test().table)
    assert "plain statistics" in prose(robust) and "plain statistics" not in prose(plain)


@pytest.mark.parametrize("kind", [ARDL, UECM])
def test_a_robust_statsmodels_result_is_tested_plainly_and_told_so(danish, kind):
    data = danish.to_period("Q")
    model = kind(data.lrm, 2, data[["lry"]], 1)
    plain, robust = (rsurf.bounds_test(model.fit(cov_type=each)) for each in ("nonrobust", "HC3"))
    assert robust.table.equals(plain.table)
    assert "plain statistics" in prose(robust) and "plain statistics" not in prose(plain)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"cov": "white"}, "cov must be one of"),
        ({"hac_lags": 2}, "goes with cov='hac'"),
        ({"cov": "hac", "hac_lags": 53}, "less than the 53 periods"),
        ({"cov": "cluster"}, "needs a panel"),
    ],
)
def test_a_bad_covariance_is_named(danish, options, message):
    with pytest.raises(rsurf.InputError, match=message):
        rsurf.ardl(danish, **DANISH, lags=2, **options)


def test_a_wald_test_that_the_levels_are_zero_warns(danish):
    with pytest.warns(rsurf.DataWarning, match="use bounds_test"):
        rsurf.ardl(danish, **DANISH, lags=2).wald({"lrm.L1": 1})


def test_a_wald_test_keeps_to_one_run(danish):
    with pytest.raises(rsurf.InputError, match="both long-run and short-run"):
        rsurf.ardl(danish, **DANISH, lags=2).wald({"lry": 1, "D.lry.L0": -1})


@pytest.mark.parametrize("case", [2, 3])
def test_the_tables_of_two_steps_agree(danish, case):
    options = {"asymmetric": "ibo", "lags": (2, 1, 1), "case": case, "cov": "hc3"}
    fit = rsurf.nardl(danish, "lrm", ["lry", "ibo"], method="two-step", **options)
    table = fit.error_correction
    assert fit.wald({"D.lrm.L1": 1}).f_pvalue == pytest.approx(table.loc["D.lrm.L1", "pvalue"])
    for name in ("const", "D.lrm.L1"):
        assert fit.stata_form.loc[("SR", name), "pvalue"] == pytest.approx(table["pvalue"][name])
    with pytest.raises(rsurf.InputError, match="not 'const'"):
        fit.wald({"const": 1}, on="short_run")

    notes = prose(fit.select_table("long_run"))
    assert "fully modified" in notes and "HC3" not in notes
    assert f"df {fit.ols.df_resid:.0f}." in prose(fit)


def test_the_restricted_form_is_that_of_rs_recm(danish):
    """The figures are from the README of the R package ARDL."""
    table = rsurf.ardl(danish, **DANISH, lags=LAGS, case=2).restricted_error_correction
    published = {
        "error.L1": (-0.41685, 0.07849),
        "D.lrm.L1": (-0.26394, 0.09008),
        "D.lry.L0": (0.67280, 0.11591),
        "D.ibo.L0": (-1.07852, 0.30025),
    }
    found = table.loc[list(published), ["estimate", "std_error"]]
    np.testing.assert_allclose(found, list(published.values()), atol=6e-6)


@pytest.mark.parametrize("lags", [LAGS, (2, 0, 1, 2)])
def test_statas_form_and_the_model_in_differences_are_plain_least_squares(danish, lags):
    fit = rsurf.ardl(danish, **DANISH, lags=lags)
    xs = [danish[name].to_numpy() for name in DANISH["x"]]
    first = max(lags)
    dy, y_level, _, short = plain_columns(danish.lrm.to_numpy(), xs, lags, first)
    ones = np.ones(len(dy))

    at_t = OLS(dy, np.column_stack([y_level, *(x[first:] for x in xs), ones, *short])).fit()
    table = fit.stata_form
    assert table.loc["ADJ", "estimate"].item() == pytest.approx(at_t.params[0])
    np.testing.assert_allclose(table.loc["LR", "estimate"], -at_t.params[1:4] / at_t.params[0])
    np.testing.assert_allclose(table.loc["SR", "estimate"], at_t.params[4:])
    np.testing.assert_allclose(table.loc["SR", "std_error"], at_t.bse[4:])

    with_changes = (lags[0], *(max(q, 1) for q in lags[1:]))
    *_, short = plain_columns(danish.lrm.to_numpy(), xs, with_changes, first)
    differences = OLS(dy, np.column_stack([ones, *short])).fit()
    np.testing.assert_allclose(fit.in_differences["estimate"], differences.params)
    np.testing.assert_allclose(fit.in_differences["pvalue"], differences.pvalues)


def test_half_an_error_is_left_after_the_half_life(danish):
    fit = rsurf.ardl(danish, **DANISH, lags=LAGS)
    assert (1 - fit.adjustment["estimate"]) ** fit.half_life == pytest.approx(0.5)


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("trend", ["c", "ct"])
def test_unit_roots_agree_with_statsmodels(danish, trend):
    table = rsurf.ardl(danish, **DANISH, lags=1).unit_roots(trend, lags=2)
    assert list(table.index[:4]) == ["lrm", "D.lrm", "lry", "D.lry"]
    for name, values, terms in (("lry", danish.lry, trend), ("D.lry", danish.lry.diff()[1:], "c")):
        statistic, pvalue, *_ = adfuller(values, 2, terms, autolag=None)
        assert tuple(table.loc[name, ["adf", "adf_pvalue"]]) == pytest.approx(
            (statistic, pvalue), abs=0.01
        )
        assert table.loc[name, "kpss"] == pytest.approx(kpss(values, terms, 2)[0])


def test_the_screen_for_a_second_unit_root_is_the_tables_adf(danish):
    fit = rsurf.ardl(danish, **DANISH, lags=1)
    screens = fit.bounds_test().diagnostics.filter(like="I(2)", axis="index")
    np.testing.assert_allclose(screens["statistic"], fit.unit_roots()["adf"].iloc[1::2])


def test_phillips_perron_with_no_lags_is_dickey_fuller(danish):
    table = rsurf.ardl(danish, **DANISH, lags=1).unit_roots(lags=0)
    np.testing.assert_allclose(table["pp"], table["adf"])


def test_clustered_errors_are_those_that_stata_prints():
    data = rsurf.read_data(shared_file("data/oecd_consumption.csv"))
    fit = rsurf.panel_ardl(
        data, "c", ["pi", "y"], unit="nation", time="year", lags=1, cov="cluster"
    )
    published = [[-0.266343, 0.102506], [0.9120574, 0.0468008]]
    np.testing.assert_allclose(fit.long_run[["estimate", "std_error"]], published, atol=2e-6)
    assert fit.bse["c.L1"] == pytest.approx(0.0434584, abs=2e-7)
