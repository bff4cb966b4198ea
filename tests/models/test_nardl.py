import json

import numpy as np
import pandas as pd
import pytest
from helpers import assert_rate, noise, partial_sums, plain_columns, plain_statistics, walks
from scipy.signal import lfilter
from statsmodels.regression.linear_model import OLS

import rsurf
from rsurf._models.estimation.dynamics import generate

pytestmark = pytest.mark.filterwarnings("ignore:The changes of")


def paper_data(generator, rows, phi, rho, beta, impact):
    """The process of Cho, Greenwood-Nimmo and Shin (2020).

    Pairs are (rises, falls), one a regressor.
    """
    changes = lfilter([0.75**0.5], [1, -0.5], generator.normal(size=(len(beta), rows + 1)))
    changes[:, 0] = 0
    moves = np.stack([np.maximum(changes, 0), np.minimum(changes, 0)], axis=1)
    target = np.tensordot(beta, moves.cumsum(axis=2) - moves, 2)
    y = lfilter(
        [1],
        [1, -(1 + rho + phi), phi],
        -rho * target + np.tensordot(impact, moves, 2) + generator.normal(size=rows + 1),
    )
    return pd.DataFrame({"y": y, **dict(zip("ab", changes.cumsum(axis=1), strict=False))})


TABLE_3 = (-2 / 3, [(1, 1)], [(1 / 3, 1 / 2)])
TABLE_5 = (-2 / 3, [(2, 1)], [(1 / 2, 1 / 2)])
TABLE_9 = (-1, [(-1, 0.75), (0.5, -1.5)], [(0.5, -1), (-0.5, 1)])
SYMMETRY = [{"a+": 1, "a-": -1}], 0
SUMS = [{"a+": 1, "b+": 1}, {"a-": 1, "b-": 1}], [-0.5, -0.75]


def two_step(data, **options):
    return rsurf.nardl(
        data,
        "y",
        list(data.columns[1:]),
        lags=[2] + [1] * (data.shape[1] - 1),
        time=False,
        **{"method": "two-step", **options},
    )


def test_one_step_equals_least_squares_on_partial_sums():
    data, lags = walks(np.random.default_rng(1), 80), (2, 1, 0, 3)
    fit = rsurf.nardl(data, "y", ["a", "b"], asymmetric=["b"], lags=lags, case=4)
    plain = plain_statistics(
        *plain_columns(data.y.values, [data.a.values, *partial_sums(data.b.values)], lags, 3), 4
    )
    table = fit.bounds_test().table
    np.testing.assert_allclose(
        table["statistic"][["F", "t", "tx[a]", "tx[b+]", "tx[b-]"]],
        [plain["F"], plain["t"], *plain["tx"]],
    )
    assert table.loc["t", "p_i1"] == pytest.approx(
        rsurf.pvalue(plain["t"], "t", case=4, k=2, asymmetric=1, nobs=77, lags=(2, 0, 3, 1)).i1
    )
    assert fit.shares.loc["b", "rises"] == (data.b.diff() > 0).sum() / 79


def test_each_part_gets_its_own_lags():
    data = walks(np.random.default_rng(2), 300, "ya")
    data["y"] += 3 * pd.Series(partial_sums(data.a.values)[0]).diff().shift(2).fillna(0).cumsum()
    _, rises, falls = rsurf.nardl(data, "y", "a").lags
    assert rises == 3 > falls
    assert rsurf.nardl(data, "y", "a", lags={"a-": 2}).lags == (1, 3, 2)


def test_tables_14_and_15(shiller):
    data = shiller[shiller.quarter.between("1946Q1", "2006Q4")]
    one, two, wide = (
        rsurf.nardl(data, "dividends", "earnings", lags=4, **options)
        for options in ({}, {"method": "two-step"}, {"method": "two-step", "bandwidth": 10})
    )
    assert one.nobs == two.nobs == 240
    assert one.bounds_test().table.loc["t", "statistic"] == pytest.approx(-2.91422, abs=1e-5)
    assert one.long_run["estimate"].tolist() == pytest.approx([0.16987, 0.14511], abs=1e-5)
    assert one.long_run["std_error"].tolist() == pytest.approx([0.075, 0.099], abs=0.002)
    assert one.params[1:].tolist() == pytest.approx(
        [
            -0.031,
            0.005,
            0.004,
            0.245,
            0.161,
            0.139,
            0.052,
            -0.012,
            0.004,
            0.006,
            0.007,
            0.005,
            0.014,
            -0.024,
        ],
        abs=0.0035,
    )
    assert one.symmetry_tests()["pvalue"].iloc[0] == pytest.approx(0.412, abs=0.02)
    assert two.long_run["estimate"][:2].tolist() == pytest.approx([0.170, 0.135], abs=0.007)
    assert two.error_correction["estimate"][1:].tolist() == pytest.approx(
        [-0.032, 0.245, 0.159, 0.136, 0.049, -0.014, 0.003, 0.004, 0.010, 0.006, 0.014, -0.021],
        abs=0.0035,
    )
    assert [one.ols.rsquared_adj, two.ols.rsquared_adj] == pytest.approx([0.285, 0.291], abs=0.005)
    assert wide.long_run["std_error"][:2].tolist() == pytest.approx([0.038, 0.049], abs=0.001)
    assert two.bounds_test().table.equals(one.bounds_test().table)
    assert two.error_correction.loc["error.L1"].isna().tolist() == [False, False, True, True]


@pytest.mark.parametrize("process", [TABLE_5, TABLE_9])
def test_plain_two_steps_are_two_regressions(process):
    data = paper_data(np.random.default_rng(1), 150, 0.2, *process)
    parts = [part for name in data.columns[1:] for part in partial_sums(data[name].values)]
    exog = np.column_stack([*parts, np.ones(151), np.arange(151)][: len(parts) + len(process[1])])
    first = OLS(data.y.values[1:], exog[1:]).fit()
    dy, _, _, short = plain_columns(data.y.values, parts, [2] + [1] * len(parts), 2)
    second = OLS(dy, np.column_stack([np.ones(149), first.resid[:-1], *short])).fit()
    fit = two_step(data, fully_modified=False)
    np.testing.assert_allclose(fit.long_run["estimate"][: len(parts)], first.params[: len(parts)])
    np.testing.assert_allclose(
        fit.error_correction.iloc[:, :2], np.column_stack([second.params, second.bse]), rtol=1e-6
    )
    with pytest.raises(rsurf.InputError, match="fully_modified"):
        fit.wald(*SYMMETRY)


@pytest.mark.parametrize("options", [{"method": "ols"}, {}, {"case": 11}])
def test_a_forecast_follows_the_fitted_equation(options):
    data = paper_data(np.random.default_rng(1), 150, 0.2, *TABLE_9)
    fit = two_step(data, **options)
    # Fed its own residuals, the recursion behind forecasts must give back the data.
    regression = fit._analysis.regression
    drift = fit._analysis.estimates.implied_trend * regression.trend[regression.rows]
    rebuilt = generate(regression, fit.params.to_numpy(), fit.resid.to_numpy() + drift)
    np.testing.assert_allclose(rebuilt, regression.data.y, atol=1e-7)
    still = pd.DataFrame([data.iloc[-1]] * 6).reset_index(drop=True)
    fall = fit.forecast(still.assign(b=still.b - 1)) - fit.forecast(still)
    np.testing.assert_allclose(fall["forecast"], -fit.multipliers(5)["b-"], atol=1e-8)


def test_two_steps_do_not_depend_on_units():
    data = paper_data(np.random.default_rng(1), 150, 0.2, *TABLE_9)
    plain, odd = (
        two_step(each).symmetry_tests(bootstrap=19) for each in (data, data * [1e12, 1e-4, 1e6])
    )
    np.testing.assert_allclose(odd, plain, rtol=1e-6, atol=1e-200)


@pytest.mark.parametrize("robust", [False, True])
def test_short_run_symmetry_equals_statsmodels(robust):
    fit = rsurf.nardl(walks(np.random.default_rng(3), 90), "y", ["a", "b"], lags=(1, 2, 1, 2, 2))
    ols = OLS(fit.ols.model.endog, fit.ols.model.exog).fit(
        cov_type="HC0" if robust else "nonrobust"
    )
    a0, a1, fall0 = np.eye(len(fit.params))[
        [fit.params.index.get_loc(name) for name in ("D.a+.L0", "D.a+.L1", "D.a-.L0")]
    ]
    tests = fit.symmetry_tests(robust=robust)
    for kind, matrix in {
        "additive": [a0 + a1 - fall0],
        "pairwise": [a0 - fall0, a1],
        "impact": [a0 - fall0],
    }.items():
        assert tests.loc[("a", kind), "statistic"] == pytest.approx(
            float(ols.wald_test(np.array(matrix), use_f=False, scalar=True).statistic)
        )
    assert tests.loc["(all)", "df"].tolist() == [2, 2, 4, 2]
    assert fit.wald([0, 0, 1, -1], robust=robust).statistic == pytest.approx(
        tests.loc[("b", "long run"), "statistic"]
    )


def test_bands_are_seeded_and_cover_the_true_asymmetry():
    fit = two_step(paper_data(np.random.default_rng(4), 400, 0.0, *TABLE_5), method="ols")
    bands = fit.multiplier_bands(30, bootstrap=199, seed=1)
    assert bands.equals(fit.multiplier_bands(30, bootstrap=199, seed=1))
    gap = bands["a+ - a-"]
    assert (
        gap.loc[0, "lower"] < 0 < gap.loc[0, "upper"]
        and 0.98 < gap.loc[30, "lower"] < gap.loc[30, "upper"] < 1.02
    )


def test_conventional_bounds_are_labelled(cli):
    line = (
        "test macrodata --y tbilrate --x infl --asymmetric infl --lags 2 --conventional "
        "--bootstrap 19"
    )
    report = json.loads(cli(f"{line} --json")[1])
    assert report["conventional"]["t, k = 1"]["i1_5%"] == pytest.approx(
        -3.22, abs=0.015
    )  # Pesaran, Shin and Smith (2001)
    assert (
        report["statistics"]["t"]["i1_5%"] < -3.55
        and "bootstrap_pvalue" in report["symmetry"]["infl: impact"]
    )
    assert "for comparison only" in cli(line)[1]


def test_one_sided_series():
    data = walks(np.random.default_rng(1), 80)
    with pytest.raises(rsurf.InputError, match="'a' never falls"):
        rsurf.nardl(data.assign(a=data.a.abs().cumsum()), "y", ["a", "b"])
    with pytest.warns(rsurf.DataWarning, match="'a' are lopsided"):
        rsurf.nardl(data.assign(a=data.a + data.index), "y", ["a", "b"], lags=1)


@pytest.mark.parametrize(
    ("restrictions", "message"),
    [({"c": 1}, "not a coefficient"), ([1, 2, 3], "2 columns"), ([[1, 1], [2, 2]], "follows from")],
)
def test_bad_restrictions(restrictions, message):
    with pytest.raises(rsurf.InputError, match=message):
        rsurf.nardl(walks(np.random.default_rng(1), 80), "y", "a", lags=1).wald(restrictions)


@pytest.mark.parametrize("reps", [600, pytest.param(5000, marks=pytest.mark.slow)])
def test_the_bounds_test_rejects_at_its_level(reps):
    generator = np.random.default_rng(5)
    tests = [
        rsurf.nardl(
            walks(generator, 70), "y", ["a", "b"], asymmetric="b", lags=(2, 1, 0, 2), time=False
        ).bounds_test()
        for _ in range(reps)
    ]
    for name in ("F", "t", "Fx"):
        assert_rate([test._readings[name].pvalues[1] < 0.05 for test in tests], 0.05)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("table", "rows", "phi", "published"),
    [
        (3, 100, 0, 13.86),
        (3, 100, 0.5, 5.82),
        (3, 250, 0, 9.76),
        (3, 500, -0.5, 7.96),
        (5, 100, 0, 7.30),
        (5, 250, -0.5, 6.06),
        (5, 500, 0.25, 5.84),
        (9, 100, 0, 56.38),
        (9, 250, 0, 29.90),
        (9, 500, 0, 19.20),
        (9, 1000, 0, 11.62),
    ],
)
def test_the_papers_rejection_rates(table, rows, phi, published):
    """At 5%. The paper leaves its bandwidth's constant open; table 9 needs twice that of
    tables 3 and 5.
    """
    generator, reps, pvalues = np.random.default_rng(rows), 1000, []
    for _ in range(reps):
        data = paper_data(generator, rows, phi, *{3: TABLE_3, 5: TABLE_5, 9: TABLE_9}[table])
        fit = two_step(data, bandwidth=int(rows**0.25) * (2 if table == 9 else 1))
        pvalues.append(
            fit.symmetry_tests(robust=True)["pvalue"].iloc[-1]
            if table == 5
            else fit.wald(*(SUMS if table == 9 else SYMMETRY)).pvalue
        )
    print(
        f"table {table}, T {rows}, phi {phi}: {np.mean(np.array(pvalues) < 0.05):.3f} against "
        f"{published}%"
    )
    assert_rate(np.array(pvalues) < 0.05, published / 100, slack=noise(published / 100, 5000))


@pytest.mark.slow
@pytest.mark.parametrize("method", ["ols", "two-step"])
@pytest.mark.parametrize(
    ("process", "phi", "hypothesis"), [(TABLE_3, -0.5, SYMMETRY), (TABLE_9, 0.0, SUMS)]
)
def test_the_bootstrap_mends_the_size_at_100_rows(method, process, phi, hypothesis):
    generator = np.random.default_rng(6)
    tests = [
        two_step(paper_data(generator, 100, phi, *process), method=method).wald(
            *hypothesis, bootstrap=99, seed=seed
        )
        for seed in range(1000)
    ]
    plain, resampled = np.array([(test.pvalue, test.bootstrap_pvalue) for test in tests]).T <= 0.05
    print(
        f"{method}, {len(process[1])} regressor(s): chi-squared {plain.mean():.3f}, bootstrap "
        f"{resampled.mean():.3f}"
    )
    assert_rate(resampled, 0.05)
