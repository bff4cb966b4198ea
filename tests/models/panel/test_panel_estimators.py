"""Mean groups and cross-section averages, against published results and plain least squares."""

import json
from itertools import count
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from helpers import assert_rate, panel_walks, related_panel, shared_file
from hypothesis import given, settings
from hypothesis import strategies as st

import rsurf
from rsurf._models.estimators import likelihood

PANEL = {"unit": "unit", "time": "year"}
OECD = {"y": "c", "x": ["pi", "y"], "unit": "nation", "time": "year", "lags": 1}
pytestmark = pytest.mark.filterwarnings("ignore::rsurf.SimulationWarning")


@pytest.fixture(scope="module")
def oecd():
    return rsurf.read_data(shared_file("data/oecd_consumption.csv"))


@pytest.fixture(scope="module")
def data():
    return related_panel(np.random.default_rng(1), 10, 40, factor=0.5)


def fitted(data, estimator="pmg", **options):
    return rsurf.panel_ardl(data, "y", "a", **PANEL, estimator=estimator, **{"lags": 1} | options)


def unit_regressions(data, cce_lags=None):
    """Each unit's dy, and its columns: y.L1, a.L1, D.a.L0, the intercept and any averages."""
    averages = data.groupby("year")[["y", "a"]].mean()
    for _, own in data.set_index("year").groupby("unit"):
        columns = [own.y.shift(), own.a.shift(), own.a.diff(), 1 + 0 * own.y]
        if cce_lags is not None:
            columns += [averages.shift(lag) for lag in range(cce_lags + 1)]
        frame = pd.concat([own.y.diff(), *columns], axis=1).dropna().to_numpy()
        yield frame[:, 0], frame[:, 1:]


def given_the_long_run(data, long_run, cce_lags=None):
    return [
        sm.OLS(
            dy, np.column_stack([columns[:, 0] - long_run * columns[:, 1], columns[:, 2:]])
        ).fit()
        for dy, columns in unit_regressions(data, cce_lags)
    ]


def test_the_pooled_mean_group_is_that_of_xtpmg(oecd):
    """Blackburne and Frank (2007)."""
    fit = rsurf.panel_ardl(oecd, **OECD, estimator="pmg")
    published = [[-0.4658438, 0.0567332], [0.9044336, 0.0086815]]
    np.testing.assert_allclose(fit.long_run[["estimate", "std_error"]], published, atol=5e-6)
    assert fit.params["c.L1"] == pytest.approx(-0.1998761, abs=2e-6)
    assert fit.llf == pytest.approx(2327.075, abs=1e-3)
    assert fit.rows == 767
    assert fit.hausman(bootstrap=0).statistic == pytest.approx(1.60, abs=0.005)
    assert fit.hausman(bootstrap=0, sigmamore=True).statistic == pytest.approx(1.06, abs=0.005)


def test_the_mean_group_from_the_command_line(cli):
    flags = "--y c --x pi y --unit nation --time year --lags 1 --estimator mg --no-bootstrap --json"
    report = json.loads(cli("test", shared_file("data/oecd_consumption.csv"), *flags.split())[1])
    found = [[row["estimate"], row["std_error"]] for row in report["long_run"].values()]
    np.testing.assert_allclose(found, [[-0.3529095, 0.1168025], [0.9181344, 0.0272673]], atol=2e-6)
    assert report["adjustment"]["estimate"] == pytest.approx(0.3063473, abs=2e-6)
    assert report["hausman"]["statistic"] == pytest.approx(1.60, abs=0.005)
    assert report["statistics"]["t"]["statistic"] == pytest.approx(-11.634, abs=1e-3)


@pytest.mark.parametrize("cce_lags", [None, 0, 2])
def test_a_mean_group_averages_each_units_least_squares(data, cce_lags):
    fit = fitted(data, "mg", cce=cce_lags is not None, cce_lags=cce_lags)
    results = [sm.OLS(*each).fit() for each in unit_regressions(data, cce_lags)]
    params = np.array([result.params for result in results])
    np.testing.assert_allclose(fit.unit_coefficients.iloc[:, :3], params[:, :3])
    np.testing.assert_allclose(fit.unit_std_errors.iloc[:, :3], [each.bse[:3] for each in results])
    np.testing.assert_allclose(fit.bse, pd.DataFrame(params[:, :3]).sem())
    np.testing.assert_allclose(fit.resid, np.concatenate([each.resid for each in results]))
    assert fit.llf == pytest.approx(sum(each.llf for each in results))

    long_runs = pd.Series(-params[:, 1] / params[:, 0])
    np.testing.assert_allclose(fit.long_run.iloc[0, :2], [long_runs.mean(), long_runs.sem()])
    np.testing.assert_allclose(fit.multiplier_bands(900).iloc[-1], fit.long_run.iloc[0, [0, 4, 5]])
    if cce_lags is None:
        np.testing.assert_allclose(fit.unit_coefficients["const"], params[:, 3])


def test_pooled_cce_gives_each_unit_its_own_loadings(data):
    from scipy.linalg import block_diag

    dy, columns = zip(*unit_regressions(data, cce_lags=3), strict=True)
    own = block_diag(*(each[:, 3:] for each in columns))
    expected = sm.OLS(np.hstack(dy), np.hstack([np.vstack(columns)[:, :3], own])).fit()
    fit = fitted(data, "pooled", cce=True)
    assert fit.cce_lags == 3
    np.testing.assert_allclose(fit.params, expected.params[:3])
    np.testing.assert_allclose(fit.bse, expected.bse[:3])
    assert fit.ols.df_resid == expected.df_resid


def test_averages_do_not_jump_when_a_unit_enters(data):
    unbalanced = data[(data.unit > 2) | (data.year > 1960)]
    shifted = unbalanced.assign(y=unbalanced.y + 1000 * (unbalanced.unit == 0))
    np.testing.assert_allclose(*(fitted(each, cce=True).params for each in (unbalanced, shifted)))


@pytest.mark.parametrize("cce_lags", [None, 1])
def test_the_pooled_mean_group_maximises_the_units_likelihoods(data, cce_lags):
    fit = fitted(data, cce=cce_lags is not None, cce_lags=cce_lags)
    best = fit.long_run["estimate"].item()
    results = given_the_long_run(data, best, cce_lags)
    assert fit.llf == pytest.approx(sum(each.llf for each in results))
    np.testing.assert_allclose(fit.unit_coefficients["y.L1"], [each.params[0] for each in results])
    for nearby in (best - 1e-4, best + 1e-4):
        assert sum(each.llf for each in given_the_long_run(data, nearby, cce_lags)) < fit.llf


@pytest.mark.parametrize("x", [["value"], ["value", "capital"]])
def test_the_jackknife_is_that_of_whole_refits(x):
    """Without one of Grunfeld's firms the long run can move very far."""
    data = rsurf.read_data("grunfeld")

    def long_run(rows, **options):
        model = {"unit": "firm", "time": "year", "lags": 1, "estimator": "pmg"}
        return rsurf.panel_ardl(rows, "invest", x, **model, **options).long_run

    refits = [long_run(data[data.firm != firm])["estimate"] for firm in data.firm.unique()]
    expected = np.std(refits, axis=0) * np.sqrt(10)
    np.testing.assert_allclose(long_run(data, cov="cluster")["std_error"], expected, rtol=1e-5)


def test_a_term_that_the_averages_absorb_has_no_mean_effect(data):
    stepped = data.assign(y=data.y + 5 * (data.year >= 1970))
    fit = fitted(stepped, "mg", cce=True, breaks=[1970])
    assert fit.error_correction.loc["break.1970"].isna().all()
    assert "absorb the mean effect of break.1970" in fit.report(bootstrap=0).summary()
    assert fitted(stepped, "mg", breaks=[1970]).error_correction.loc["break.1970", "pvalue"] < 0.01


def test_the_highest_peak_is_found_and_the_others_reported():
    generator = np.random.default_rng(3)
    groups = [
        related_panel(generator, units, 80, (0.5, 0.8), (long_run, long_run))
        for units, long_run in ((3, 4), (2, -4))
    ]
    data = pd.concat([groups[0], groups[1].assign(unit=groups[1].unit + 3)])
    fit = fitted(data)
    peaks = fit.report(bootstrap=0).to_dict()["peaks"]
    np.testing.assert_allclose([peak["long_run"]["a"] for peak in peaks], [4, -4], atol=0.2)
    assert "The likelihood has 2 peaks" in " ".join(fit.notes)


@pytest.mark.parametrize("seed", range(8))
def test_no_long_run_on_a_grid_is_likelier(seed):
    """With no relationship the likelihood is at its roughest."""
    data = panel_walks(np.random.default_rng(seed), [(0, 20)] * 8)
    grid = np.tan(np.linspace(-1.57, 1.57, 2001))
    llf = 0
    for dy, columns in unit_regressions(data):
        dy, y, a = sm.OLS(np.column_stack([dy, columns[:, :2]]), columns[:, 2:]).fit().resid.T
        errors = y - grid[:, None] * a
        squares = dy @ dy - (errors @ dy) ** 2 / np.sum(errors**2, axis=1)
        llf = llf - len(dy) / 2 * (1 + np.log(2 * np.pi * squares / len(dy)))
    assert llf.max() - 1e-8 <= fitted(data).llf < llf.max() + 0.01


def test_failure_to_converge_is_an_error(data, monkeypatch):
    monkeypatch.setattr(likelihood, "MAX_ITERATIONS", 1)
    with pytest.raises(rsurf.InputError, match="did not converge.*'mg'"):
        fitted(data)


def test_a_jackknife_that_does_not_converge_is_an_error(data, monkeypatch):
    find_peaks = likelihood.Likelihood.peaks

    def find_peaks_and_tire(self):
        peaks = find_peaks(self)
        monkeypatch.setattr(likelihood, "MAX_ITERATIONS", 1)
        return peaks

    monkeypatch.setattr(likelihood.Likelihood, "peaks", find_peaks_and_tire)
    with pytest.raises(rsurf.InputError, match="did not converge with a unit left out"):
        fitted(data, cov="cluster")


@pytest.mark.parametrize(("failures", "has_pvalue"), [(3, True), (10, True), (100, False)])
def test_hausman_draws_that_do_not_converge_are_left_out(data, monkeypatch, failures, has_pvalue):
    fit = fitted(data)
    find_peaks = likelihood.Likelihood.peaks
    calls = count()

    def fail_after_the_real_data(self):
        if 1 <= next(calls) <= failures:
            raise rsurf.InputError("did not converge")
        return find_peaks(self)

    expected = fit.hausman(bootstrap=0)
    monkeypatch.setattr(likelihood.Likelihood, "peaks", fail_after_the_real_data)
    test = fit.hausman(bootstrap=19)
    assert test.statistic == expected.statistic
    assert (0 < test.bootstrap_pvalue <= 1) == has_pvalue


@settings(max_examples=10)
@given(st.integers(-8, 8), st.integers(-8, 8), st.sampled_from(["pmg", "mg"]), st.booleans())
def test_the_long_run_follows_the_units_of_measurement(data, y_power, x_power, estimator, cce):
    rescaled = data.assign(y=(data.y + 1000) * 10.0**y_power, a=data.a * 10.0**x_power)
    before, after = (fitted(each, estimator, cce=cce).long_run for each in (data, rescaled))
    np.testing.assert_allclose(
        after.iloc[0, :2], before.iloc[0, :2] * 10.0 ** (y_power - x_power), 1e-6
    )


@pytest.mark.parametrize("estimator", ["pooled", "pmg", "mg"])
@pytest.mark.parametrize("factor", [0, 1])
def test_known_coefficients_are_recovered(estimator, factor):
    data = related_panel(np.random.default_rng(4), 40, 400, factor=factor)
    fit = fitted(data, estimator, cce=bool(factor), cov="cluster")
    estimate, std_error = fit.long_run.iloc[0, :2]
    assert abs(estimate - 1) < 3.5 * std_error < 0.05
    assert abs(fit.params["D.a.L0"] - 0.5) < 3.5 * fit.bse["D.a.L0"]
    if factor:
        assert abs(fitted(data, estimator).long_run["estimate"].item() - 1) > 0.1


def test_a_unit_that_does_not_adjust_is_flagged(data):
    explosive = data.y.mask(data.unit == 4, data.y + 1.2 ** (data.year - 1950))
    fit = fitted(data.assign(y=explosive), "mg")
    table = fit.unit_coefficients
    assert table.index[~table["adjusts"]].tolist() == ["4"]
    assert "1 of the 10 units do not adjust" in " ".join(fit.notes)


@pytest.mark.parametrize("options", [{}, {"estimator": "mg"}, {"estimator": "pooled", "cce": True}])
def test_the_verdict_is_the_pooled_regressions_and_says_so(data, options):
    fit = fitted(data, **options, lags=None, max_lags=2)
    pooled = fitted(data, "pooled", lags=None, max_lags=2)
    assert fit.lags == pooled.lags
    assert fit.bounds_test().table.equals(pooled.bounds_test().table)
    assert fit.bootstrap_test(99).table.equals(pooled.bootstrap_test(99).table)
    assert fit.error_correction.iloc[:2, 3:].isna().all(axis=None)
    assert "test the pooled regression" in " ".join(fit.report(bootstrap=0).summary().split()[:200])
    assert "that of the pooled regression" in " ".join(
        rsurf.compare([fit, pooled]).summary().split()
    )


@pytest.mark.parametrize("estimator", ["pmg", "mg"])
@pytest.mark.parametrize(
    "options",
    [
        {"x": []},
        {"case": 4},
        {"asymmetric": "a"},
        {"breaks": [1970], "cce": True},
        {"lags": (1, 0)},
    ],
    ids=str,
)
def test_every_table_of_other_models(data, estimator, options):
    model = {"x": "a", "lags": 1, "estimator": estimator} | options
    fit = rsurf.panel_ardl(data, "y", **PANEL, **model)
    units = fit.unit_coefficients
    np.testing.assert_allclose(units[fit.params.index].mean(), fit.params)
    assert fit.equilibrium_error.notna().all()
    assert fit.restricted_error_correction["estimate"].iloc[-1] == fit.params["y.L1"]
    assert len(fit.stata_form) >= len(fit.params)
    assert (fit.in_differences["std_error"].dropna() > 0).all()


def test_a_default_search_leaves_each_unit_room():
    fit = rsurf.panel_ardl(
        "grunfeld", "invest", ["value", "capital"], unit="firm", time="year", estimator="mg"
    )
    assert "lowered from 4 to 2" in fit.notes[0]


@pytest.mark.parametrize(
    ("change", "options", "message"),
    [
        (None, {"estimator": "dfe"}, "estimator must"),
        (None, {"effects": "twoway"}, "effects must be 'entity'"),
        (None, {"cov": "hac"}, "cov must be 'cluster'"),
        (None, {"estimator": "pooled", "cce": True, "cov": "hc3"}, "not 'hc3'"),
        (None, {"cce": 2}, "cce must be True or False"),
        (None, {"cce_lags": 2}, "goes with cce=True"),
        (None, {"cce": True, "case": 4}, "use case 3"),
        (None, {"estimator": "pooled", "cce": True, "case": 5}, "'trend' can have no common"),
        (None, {"cce": True, "cce_lags": 12}, "which none has: .*averages"),
        (None, {"cce": True, "cce_lags": 10**9}, "lower cce_lags"),
        (lambda data: data[data.unit == 0], {}, "two units or more"),
        (lambda data: data[(data.unit != 3) | (data.year < 1955)], {}, "have fewer: '3'"),
        (
            lambda data: data.assign(a=data.a.mask(data.unit == 7, 0.1)),
            {},
            "'D.a.L0' is const.*: '7'",
        ),
        (lambda data: data.assign(a=np.sin(data.year)), {"cce": True}, "'a' moves alike"),
    ],
)
def test_faulty_choices(data, change, options, message):
    with pytest.raises(rsurf.InputError, match=message):
        fitted(change(data) if change else data, **options)


def test_hausman_is_the_same_from_either_side(data):
    pmg, mg = (fitted(data, estimator) for estimator in ("pmg", "mg"))
    (difference,) = mg.long_run["estimate"] - pmg.long_run["estimate"]
    (variance,) = mg.long_run["std_error"] ** 2 - pmg.long_run["std_error"] ** 2
    test = pmg.hausman(bootstrap=19)
    assert test.statistic == pytest.approx(difference**2 / variance)
    assert test == mg.hausman(bootstrap=19) == pmg.hausman(mg, bootstrap=19)
    assert test == fitted(data, cov="cluster").hausman(bootstrap=19)
    with pytest.raises(rsurf.InputError, match="same lags"):
        pmg.hausman(fitted(data, "mg", lags=2))
    with pytest.raises(rsurf.InputError, match="another estimator"):
        pmg.hausman("pmg")


def test_hausman_keeps_to_where_the_restricted_estimator_is_more_precise():
    from rsurf._models.estimation.coefficients import Coefficients
    from rsurf._models.panel.hausman import hausman_test, shortfall

    def estimates(params, variances):
        long_run = Coefficients(np.array(params), np.diag(variances))
        return SimpleNamespace(long_run=long_run, long_run_names=["a", "b"], reference_df=9)

    free = estimates([1.0, 1.0], [5.0, 1.0])
    partial = hausman_test(free, estimates([3.0, 9.0], [1.0, 2.0]))
    assert (partial.statistic, partial.df) == (pytest.approx(1), 1)
    assert "only 1 of 2" in shortfall(partial, 2)
    assert "no Hausman test" in shortfall(hausman_test(free, estimates([3.0, 9.0], [6.0, 2.0])), 2)


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::rsurf.DataWarning")
def test_hausmans_bootstrap_holds_its_level_and_has_power():
    generator = np.random.default_rng(5)

    def rejects(seed, *shape, **process):
        fit = fitted(related_panel(generator, *shape, **process))
        return fit.hausman(bootstrap=19, seed=seed).bootstrap_pvalue <= 0.05

    assert_rate([rejects(seed, 20, 30) for seed in range(150)], 0.05)
    assert np.mean([rejects(seed, 30, 80, long_runs=(0, 3)) for seed in range(20)]) > 0.3


def test_the_plot_of_units_names_them(data):
    pyplot = pytest.importorskip("matplotlib.pyplot")
    fit = fitted(data.assign(unit=data.unit.map("${}$".format)), "mg")
    figure = fit.plot("units")
    labels = figure.axes[0].get_yticklabels()
    pyplot.close(figure)
    assert [axes.get_title() for axes in figure.axes] == ["y.L1", "a"]
    assert [label.get_text() for label in labels] == list(
        fit.unit_coefficients["y.L1"].sort_values().index
    )
    assert not any(label.get_parse_math() for label in labels)
