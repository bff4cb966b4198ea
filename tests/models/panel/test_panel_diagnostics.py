"""A panel's diagnostics, robust covariance and unit-root tests."""

import numpy as np
import pytest
import statsmodels.api as sm
from helpers import assert_rate, panel_walks, related_panel
from scipy import linalg, stats
from statsmodels.tsa.stattools import adfuller

import rsurf

PANEL = {"unit": "unit", "time": "year"}


def fitted(data, **options):
    return rsurf.panel_ardl(data, "y", "a", **PANEL, lags=1, **options)


@pytest.fixture(scope="module")
def data():
    return panel_walks(np.random.default_rng(1), [(0, 30)] * 8)


def test_the_statistics_equal_those_of_plain_regressions(data):
    fit = fitted(data)
    _, levene, serial, swamy = fit.bounds_test().diagnostics["statistic"]
    residuals = fit.resid.to_numpy().reshape(8, 29)
    exog = fit.ols.model.exog

    contrasts = np.abs(residuals @ linalg.helmert(29).T)
    assert levene == pytest.approx(stats.f_oneway(*contrasts).statistic)

    lagged = np.pad(residuals[:, :-1], ((0, 0), (1, 0)))
    lagged -= lagged.mean(axis=1, keepdims=True)
    auxiliary = sm.OLS(residuals.ravel(), np.column_stack([exog, lagged.ravel()])).fit()
    assert serial**2 == pytest.approx(residuals.size * auxiliary.rsquared)

    by_unit = zip(residuals, np.split(exog, 8), strict=True)
    assert swamy == pytest.approx(sum(28 * sm.OLS(*each).fit().rsquared for each in by_unit))


@pytest.mark.parametrize(
    ("row", "advice"), [(1, "cov='cluster'"), (2, "more lags"), (3, "estimator='pmg'")]
)
def test_each_fault_is_flagged_with_a_remedy(row, advice):
    generator = np.random.default_rng(2)
    data = panel_walks(generator, [(0, 50)] * 12)
    changes = generator.standard_normal((12, 50))
    if row == 1:
        changes *= np.linspace(1, 4, 12)[:, None]
    elif row == 2:
        changes[:, 1:] += 0.6 * changes[:, :-1]
    else:
        changes += np.linspace(-1, 1, 12)[:, None] * np.diff(data.a, prepend=0).reshape(12, 50)
    fit = fitted(data.assign(y=changes.cumsum(axis=1).ravel()))
    assert fit.bounds_test().diagnostics["concern"].iloc[row]
    assert advice in " ".join(fit.report(bootstrap=0).summary().split())


@pytest.mark.slow
@pytest.mark.parametrize("is_related", [False, True])
def test_clean_panels_are_seldom_flagged(is_related):
    generator = np.random.default_rng(3)
    speeds = (0.3, 0.3) if is_related else (0, 0)
    concerns = [
        fitted(related_panel(generator, 15, 25, speeds)).bounds_test().diagnostics["concern"]
        for _ in range(250)
    ]
    assert (np.mean(concerns, axis=0) <= 0.10).all()


def test_driscoll_kraay_is_that_of_statsmodels(data):
    fit = fitted(data, effects="none", cov="hac", hac_lags=2)
    options = {"time": np.tile(np.arange(29), 8), "maxlags": 2, "use_correction": "hac"}
    expected = sm.OLS(fit.ols.model.endog, fit.ols.model.exog).fit(
        cov_type="hac-groupsum", cov_kwds=options
    )
    np.testing.assert_allclose(fit.bse, expected.bse)


@pytest.mark.filterwarnings("ignore::FutureWarning")
@pytest.mark.parametrize(("trend", "lags"), [("c", 0), ("ct", 2)])
def test_unit_root_statistics_are_means_of_the_units_own(data, trend, lags):
    table = fitted(data).unit_roots(trend, lags=lags)
    y = data.y.to_numpy().reshape(8, 30)
    assert table.loc["y", "ips"] == pytest.approx(
        np.mean([adfuller(own, lags, trend, None)[0] for own in y])
    )
    changes = [adfuller(own, lags, "c", None)[0] for own in np.diff(y)]
    assert table.loc["D.y", "ips"] == pytest.approx(np.mean(changes))
    assert table.loc["D.y", "ips_pvalue"] == 0.005

    rows = np.arange(lags + 1, 30)
    mean = y.mean(axis=0)
    ratios = []
    for own in y:
        columns = [own[rows - 1], mean[rows - 1], *(rows**power for power in range(len(trend)))]
        columns += [np.diff(mean)[rows - 1 - lag] for lag in range(lags + 1)]
        columns += [np.diff(own)[rows - 1 - lag] for lag in range(1, lags + 1)]
        ratios.append(sm.OLS(np.diff(own)[rows - 1], np.column_stack(columns)).fit().tvalues[0])
    assert table.loc["y", "cips"] == pytest.approx(np.mean(ratios))


def test_units_that_cannot_be_tested_are_counted_out(data):
    data = data[(data.unit != "u0") | (data.year < 1956)]
    table = fitted(data.assign(a=data.a.mask(data.unit == "u1", 2.0))).unit_roots()
    assert table["units"].tolist() == [7, 7, 6, 6]
    assert table.notna().all(axis=None)
    with pytest.raises(rsurf.InputError, match="the longest has 30"):
        fitted(data).unit_roots(lags=15)


@pytest.mark.slow
def test_unit_root_tests_hold_their_level_under_a_common_factor(data):
    generator = np.random.default_rng(4)
    pvalues = []
    for _ in range(300):
        shocks = generator.standard_normal((8, 30)) + generator.standard_normal(30)
        walks = data.assign(y=shocks.cumsum(axis=1).ravel())
        table = rsurf.panel_ardl(walks, "y", **PANEL, lags=1).unit_roots()
        pvalues.append(table.loc["y", ["ips_pvalue", "cips_pvalue"]])
    for hits in np.transpose(pvalues) <= 0.05:
        assert_rate(hits, 0.05)
