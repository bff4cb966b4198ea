"""The tests of the assumptions: their values, their size on clean data, and their plots."""

import numpy as np
import pandas as pd
import pytest
from helpers import DANISH, noise, shared_file, walks
from statsmodels.regression.linear_model import OLS
from statsmodels.stats import diagnostic

import rsurf
from rsurf._models.inference.stability import stability_tests

LAGS = (3, 1, 3, 2)


def row(fit, name):
    return fit.bounds_test().diagnostics.filter(like=name, axis="index").iloc[0]


def squares_path(fit):
    return stability_tests(fit._analysis.model.observations.matrix)["CUSUM of squares"].band.path


@pytest.mark.filterwarnings("ignore::FutureWarning")
def test_they_are_those_of_the_regression_itself(danish):
    fit = rsurf.ardl(danish, **DANISH, lags=LAGS)
    y, exog = fit.ols.model.endog, fit.ols.model.exog
    ols = OLS(y, exog).fit()
    expected = {
        "Godfrey": diagnostic.acorr_breusch_godfrey(ols, 4)[3],
        "Pagan": diagnostic.het_breuschpagan(ols.resid, exog)[1],
        "RESET": diagnostic.linear_reset(ols, 3, use_f=True).pvalue,
        "ARCH": OLS(ols.resid[1:] ** 2, np.c_[np.ones(51), ols.resid[:-1] ** 2]).fit().f_pvalue,
    }
    for name, pvalue in expected.items():
        assert row(fit, name)["pvalue"] == pytest.approx(pvalue, rel=1e-5)

    sums = [OLS(y[:end], exog[:end]).fit().ssr for end in range(14, 53)]
    np.testing.assert_allclose(squares_path(fit), sums / ols.ssr, atol=1e-4)


def test_breusch_godfrey_adds_no_intercept_in_case_1(danish):
    fit = rsurf.ardl(danish, **DANISH, lags=LAGS, case=1)
    df = fit.ols.df_resid - 4
    ratio = row(fit, "Godfrey")["statistic"] * 4 / df
    lagrange_multiplier = fit.nobs * ratio / (1 + ratio)
    assert lagrange_multiplier == pytest.approx(4.77, abs=0.005)


def test_recursive_residuals_pass_through_a_late_dummy(danish):
    fit = rsurf.ardl(danish.assign(spike=np.arange(55) == 40), "lrm", "lry", fixed="spike", lags=1)
    y, exog = fit.ols.model.endog, fit.ols.model.exog
    sums = np.array(
        [
            np.sum((y[:end] - exog[:end] @ np.linalg.pinv(exog[:end]) @ y[:end]) ** 2)
            for end in range(4, 55)
        ]
    )
    # The dummy's own row is fitted exactly, and so has no recursive residual.
    growth = np.diff(sums)
    expected = np.cumsum(growth[growth > 1e-12]) / sums[-1]
    np.testing.assert_allclose(squares_path(fit), expected, atol=1e-4)


def leaves_its_lines(axes):
    path, lower, upper = (line.get_ydata() for line in axes.lines[:3])
    return bool(((path < lower) | (path > upper)).any())


def assert_table_agrees_with_plot(fit):
    pyplot = pytest.importorskip("matplotlib.pyplot")
    figure = fit.plot("stability")
    rejects = [row(fit, name)["pvalue"] < 0.05 for name in ("(CUSUM)", "(CUSUM of squares)")]
    assert rejects == [leaves_its_lines(axes) for axes in figure.axes]
    pyplot.close(figure)
    return rejects


def test_the_uk_models_cusum_leaves_its_lines_and_is_flagged():
    data = rsurf.read_data(shared_file("data/uk_earnings.csv"))
    x = ["Prod", "UR", "Wedge", "Union"]
    fit = rsurf.ardl(data, "w", x, fixed=["D7475", "D7579"], lags=(6, 0, 5, 4, 5), case=4)
    assert assert_table_agrees_with_plot(fit) == [True, False]
    assert row(fit, "(CUSUM)")["concern"]


def test_a_stability_test_rejects_just_when_a_path_leaves_its_lines():
    generator = np.random.default_rng(2)
    found = []
    for shift in np.linspace(0, 3, 8):
        data = walks(generator, 80).assign(y=generator.standard_normal(80))
        data.loc[50:, "y"] = data.loc[50:, "y"] * (1 + shift / 3) + shift
        fit = rsurf.ardl(data, "y", lags=1)
        found.append(assert_table_agrees_with_plot(fit))
    assert all(set(by_test) == {False, True} for by_test in zip(*found, strict=True))


def clean_sample(generator, rows, k, speed):
    x = generator.standard_normal((rows, k)).cumsum(axis=0)
    y = generator.standard_normal(rows)
    for t in range(1, rows):
        y[t] += y[t - 1] + speed * (x[t - 1].mean() - y[t - 1])
    return pd.DataFrame(x).add_prefix("x").assign(y=y)


@pytest.mark.parametrize(
    ("rows", "k", "lags", "case", "speed", "samples"),
    [
        (40, 6, 1, 5, 0.0, 100),
        *(
            pytest.param(*design, 500, marks=pytest.mark.slow)
            for design in [
                (40, 1, 1, 1, 0.0),
                (40, 2, 2, 3, 0.0),
                (40, 3, 3, 3, 0.4),
                (60, 4, 4, 4, 0.0),
                (150, 2, 2, 5, 0.0),
            ]
        ),
    ],
)
def test_none_flags_over_a_tenth_of_clean_samples(rows, k, lags, case, speed, samples):
    generator = np.random.default_rng([rows, k, samples])
    concerns = []
    for _ in range(samples):
        data = clean_sample(generator, rows, k, speed)
        fit = rsurf.ardl(data, "y", list(data.columns[:-1]), lags=lags, case=case, time=False)
        concerns.append(fit.bounds_test().diagnostics["concern"])

    shares = pd.concat(concerns, axis="columns").mean(axis="columns")
    assert shares.max() < 0.1 + 2 * noise(0.1, samples), shares


def test_serial_correlation_and_changing_volatility_are_flagged():
    shocks = np.random.default_rng(0).standard_normal(300)
    changes = shocks + 0.5 * np.roll(shocks, 2)
    volatile = shocks * np.sqrt(0.2 + np.roll(shocks, 1) ** 2)
    for name, errors in (("Godfrey", changes), ("ARCH", volatile)):
        fit = rsurf.ardl(pd.DataFrame({"y": errors.cumsum()}), "y", lags=1)
        assert row(fit, name)["concern"]
