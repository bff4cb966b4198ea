import json

import numpy as np
import pandas as pd
import pytest
from helpers import assert_rate, noise, plain_columns, walks
from scipy.signal import lfilter
from statsmodels.regression.quantile_regression import QuantReg

import rsurf
from rsurf._kernels.quantile_inference import density_at_zero

# Cho, Kim and Shin (2015), table 11: adjustment, long run, the lagged dy's sum, dx.
TABLE_11 = {
    0.05: (-0.06, 0.27, 0.58, 0.02),
    0.1: (-0.06, 0.33, 0.55, 0.02),
    0.2: (-0.04, 0.37, 0.55, 0.02),
    0.3: (-0.04, 0.40, 0.53, 0.02),
    0.4: (-0.03, 0.36, 0.48, 0.02),
    0.5: (-0.03, 0.35, 0.47, 0.03),
    0.6: (-0.03, 0.38, 0.50, 0.02),
    0.7: (-0.04, 0.36, 0.45, 0.02),
    0.8: (-0.04, 0.39, 0.37, 0.01),
    0.9: (-0.04, 0.39, 0.30, 0.00),
    0.95: (-0.04, 0.33, 0.44, -0.01),
}


def paper_data(generator, rows, freedom=None):
    shocks = generator.normal(size=rows + 2)
    x = np.cumsum(0.5 * shocks[:-1] + 0.75 * shocks[1:])
    errors = generator.standard_t(freedom, rows + 1) if freedom else generator.normal(size=rows + 1)
    return pd.DataFrame(
        {"y": lfilter([1], [1, -0.25], 1 + lfilter([2, 3], [1], x) + errors), "x": x}
    )


@pytest.fixture
def joint():
    return rsurf.qardl(
        paper_data(np.random.default_rng(1), 200), "y", "x", lags=(2, 1), quantile=[0.75, 0.25, 0.5]
    )


def test_table_11(shiller):
    def row(fit):
        return [
            fit.params["dividends.L1"],
            fit.long_run.iloc[0, 0],
            fit.params.filter(like="D.dividends").sum(),
            fit.params["D.earnings.L0"],
        ]

    fits = rsurf.qardl(shiller, "dividends", "earnings", lags=(3, 1), quantile=list(TABLE_11))
    errors = np.abs([np.subtract(row(fits[tau]), published) for tau, published in TABLE_11.items()])
    print(errors.max(axis=0), errors.mean(axis=0))
    assert (errors.max(axis=0) < [0.01, 0.03, 0.03, 0.01]).all()
    assert row(rsurf.ardl(shiller, "dividends", "earnings", lags=(3, 1))) == pytest.approx(
        [-0.04, 0.36, 0.48, 0.01], abs=0.008
    )


def test_estimates_and_the_papers_long_run_error(joint):
    data = paper_data(np.random.default_rng(1), 200)
    dy, y_level, (level,), short = plain_columns(data.y.values, [data.x.values], (2, 1), 2)
    exog, fit = np.column_stack([np.ones(len(dy)), y_level, level, *short]), joint[0.25]
    np.testing.assert_allclose(
        fit.params, QuantReg(dy, exog).fit(0.25, p_tol=1e-10, max_iter=9999).params, atol=1e-4
    )
    density = density_at_zero(fit.resid[fit.resid.abs() > 1e-8].to_numpy())
    spread = np.linalg.lstsq(exog[:, [0, 4]], data.x.values[2:], rcond=None)[1][0]
    assert fit.long_run.loc["x", "std_error"] == pytest.approx(
        np.sqrt(0.25 * 0.75 / spread) / density / -fit.params.iloc[1]
    )
    alone = rsurf.qardl(data, "y", "x", lags=(2, 1), quantile=0.25)
    np.testing.assert_allclose(
        joint.bounds_test().table.loc[0.25], alone.bounds_test().table, rtol=1e-6
    )
    assert joint.bounds_test().decision() == dict.fromkeys([0.25, 0.5, 0.75], "level relationship")


def test_wald_tests_agree_with_each_other(joint):
    ratio = (joint[0.5].long_run.loc["x", "estimate"] - 20 / 3) / joint[0.5].long_run.loc[
        "x", "std_error"
    ]
    assert joint.wald({(0.5, "x"): 1}, 20 / 3).statistic == pytest.approx(ratio**2)
    own = joint[0.75].levels.loc["y.L1"]
    assert joint[0.75].wald({"y.L1": 1}, 0.25, on="autoregressive").statistic == pytest.approx(
        ((own.iloc[0] - 0.25) / own.iloc[1]) ** 2
    )
    assert joint.wald([[1, -1, 0], [1, 0, -1]]).statistic == pytest.approx(
        joint.wald_across().statistic
    )
    table = joint.equality_test().table["statistic"]
    assert table["Wx"] == pytest.approx(joint.wald_across("levels").statistic)
    assert table["Wyx"] == pytest.approx(
        joint.wald_across("error_correction", ["y.L1", "x.L1"]).statistic
    )
    assert joint[0.5].equality_test("quartiles").table["statistic"].tolist() == pytest.approx(
        table.tolist()
    )


def test_nothing_depends_on_units():
    data = walks(np.random.default_rng(2), 120)
    plain, odd = (
        rsurf.qardl(each, "y", ["a", "b"], quantile="deciles", case=11, max_lags=1)
        for each in (data, data * [1e-4, 1e12, 1])
    )
    np.testing.assert_allclose(odd.bounds_test().table, plain.bounds_test().table, rtol=1e-5)
    np.testing.assert_allclose(odd.equality_test().table, plain.equality_test().table, rtol=1e-5)


def test_rolling_windows_are_fits_on_those_rows(joint):
    rolled = joint.rolling(120, step=20)
    assert rolled.index.unique("end").tolist() == [140, 160, 180, 200]
    window = rsurf.qardl(
        paper_data(np.random.default_rng(1), 200),
        "y",
        "x",
        lags=(2, 1),
        quantile="quartiles",
        start=41,
        end=160,
    )
    np.testing.assert_allclose(
        rolled.loc[160, "long run: x"], window.long_run[["estimate", "lower", "upper"]]
    )
    assert rolled.loc[(160, 0.5), ("equal long run", "pvalue")] == pytest.approx(
        window.wald_across().pvalue
    )


def test_bootstrap_intervals_are_seeded_and_near_the_asymptotic_ones():
    fit = rsurf.qardl(paper_data(np.random.default_rng(3), 1500), "y", "x", lags=1, quantile=0.3)
    intervals = fit.bootstrap_intervals(299, seed=1)
    assert intervals.equals(fit.bootstrap_intervals(299, seed=1))
    widths = (intervals["upper"] - intervals["lower"]).to_numpy()
    np.testing.assert_allclose(
        widths, 3.92 * np.append(fit.long_run["std_error"], fit.bse), rtol=0.35
    )


@pytest.mark.slow
@pytest.mark.filterwarnings("default::rsurf.SimulationWarning")
def test_split_regressors_are_simulated_and_tested_for_symmetry(cli):
    code, out, err = cli(
        "test danish_data --y lrm --x ibo --asymmetric ibo --quantile 0.5 --lags 1 --json"
    )
    report = json.loads(out)
    assert (
        code == 0
        and report["model"] == "QNARDL"
        and "simulation" in report["source"]
        and "no surface" in err
    )
    assert len(report["symmetry"]) == 4


def test_symmetry_tests_find_an_asymmetry():
    data = walks(np.random.default_rng(4), 300, "ya")
    data["y"] = (
        data.y.diff().fillna(0) + data.a + 0.2 * data.a.diff().clip(lower=0).fillna(0).cumsum()
    )
    tests = rsurf.qardl(
        data, "y", "a", asymmetric=None, quantile=[0.3, 0.6], lags=1
    ).symmetry_tests()["pvalue"]
    assert (tests.xs("long run", level=2) < 1e-6).all() and (
        tests.xs("impact", level=2) > 0.01
    ).all()


@pytest.mark.parametrize(
    ("quantile", "message"),
    [
        (0, "between 0 and 1"),
        ([0.5, 1.2], "between 0 and 1"),
        (0.005, "too extreme"),
        ([0.5, 0.5], "different"),
        ("halves", "quantile must"),
    ],
)
def test_bad_quantiles(danish, quantile, message):
    with pytest.raises(rsurf.InputError, match=message):
        rsurf.qardl(danish, "lrm", "lry", quantile=quantile)


def test_a_series_that_rarely_moves_is_refused():
    data = walks(np.random.default_rng(1), 100).assign(y=np.arange(100) // 30)
    with pytest.raises(rsurf.InputError, match="tied"):
        rsurf.qardl(data, "y", "a", lags=1)


@pytest.mark.parametrize("reps", [400, pytest.param(3000, marks=pytest.mark.slow)])
@pytest.mark.parametrize(("quantile", "scale"), [(0.1, 1e-4), (0.25, 1e9), (0.5, 1.0)])
def test_the_bounds_test_rejects_at_its_level(reps, quantile, scale):
    generator = np.random.default_rng(int(100 * quantile))
    tests = [
        rsurf.qardl(
            walks(generator, 102) * [scale, 1, 1],
            "y",
            ["a", "b"],
            lags=(2, 1, 0),
            quantile=quantile,
            time=False,
        ).bounds_test()
        for _ in range(reps)
    ]
    for name in ("F", "t", "Fx"):
        assert_rate([test._readings[name].pvalues[1] < 0.05 for test in tests], 0.05)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("rows", "freedom", "published"),
    [
        (400, None, (5.88, 6.28, 5.90, 6.14, 6.50, 7.18)),
        (800, None, (4.98, 5.54, 5.04, 5.46, 6.02, 6.32)),
        (1000, 5, (5.74, 6.40, 5.74, 6.24, 5.14, 6.00)),
    ],
)
def test_the_papers_rejection_rates(rows, freedom, published):
    """Tables 2, 3 and 1 at 5%: equality at the lower two quartiles, and at all three."""
    generator, pvalues = np.random.default_rng(rows), []
    for _ in range(2000):
        fit = rsurf.qardl(
            paper_data(generator, rows, freedom), "y", "x", lags=1, quantile="quartiles", time=False
        )
        groups = ("autoregressive", "levels", "long_run")
        pvalues.append(
            [
                test.pvalue
                for on in groups
                for test in (fit.wald([1, -1, 0], on=on), fit.wald_across(on))
            ]
        )
    rejections = np.transpose(pvalues) < 0.05
    print(rows, freedom, rejections.mean(axis=1), published)
    for hits, rate in zip(rejections, published, strict=True):
        assert_rate(hits, rate / 100, slack=noise(rate / 100, 5000))
