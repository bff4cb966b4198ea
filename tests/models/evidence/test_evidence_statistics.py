"""The evidence's statistics against plain least squares, and the kernel's against those."""

import numpy as np
import pytest
import statsmodels.api as sm
from evidence_samples import ADJUSTS, MATTER, brute_force_gains, sample
from helpers import TERMS, partial_sums, plain_columns

import rsurf
from rsurf._models.resampling import loop
from rsurf._models.resampling.routes import Route, route_of
from rsurf._models.resampling.statistics import LevelGain

pytestmark = pytest.mark.filterwarnings("ignore::rsurf.DataWarning")
X = ["a", "b"]
REPS = 9  # one more than the kernel takes at once
SEED = 4


@pytest.fixture
def data():
    return sample(3, rows=48, speed=0.3, phi=0.4)


def statistics(fit):
    return fit.evidence(19).table["statistic"].to_dict()


@pytest.mark.parametrize("case", TERMS)
def test_the_gains_in_every_case(data, case):
    fit = rsurf.ardl(data, "y", X, max_lags=3, case=case)
    expected = brute_force_gains(data["y"], [data["a"], data["b"]], (3, 3, 3), case)
    assert statistics(fit) == pytest.approx(expected)


@pytest.mark.parametrize("max_lags", [(3, 0, 2), (1, 3, 0), (4, 0, 0), (1, 1, 4)], ids=str)
def test_the_gains_with_a_largest_lag_for_each_series(data, max_lags):
    fit = rsurf.ardl(data, "y", X, max_lags=max_lags)
    expected = brute_force_gains(data["y"], [data["a"], data["b"]], max_lags)
    assert statistics(fit) == pytest.approx(expected)


def test_the_gain_with_no_regressor(data):
    fit = rsurf.ardl(data, "y", max_lags=4)
    assert statistics(fit) == pytest.approx(brute_force_gains(data["y"], [], (4,)))


def test_the_gains_of_an_asymmetric_fit_by_either_method(data):
    expected = brute_force_gains(data["y"], [*partial_sums(data["a"].values), data["b"]], (2,) * 4)
    for method in ("ols", "two-step"):
        fit = rsurf.nardl(data, "y", X, asymmetric="a", max_lags=2, method=method)
        assert statistics(fit) == pytest.approx(expected)


def test_the_gains_with_fixed_regressors_seasons_and_given_terms(data):
    terms = {"breaks": ["1996Q1"], "impulses": ["1993Q2"], "fourier": 1.5}
    fit = rsurf.ardl(data, "y", "a", max_lags=3, fixed="z", seasonal=True, **terms)

    angles = 2 * np.pi * 1.5 * np.arange(len(data)) / len(data)
    fixed = [data["z"], data.index >= "1996Q1", data.index == "1993Q2"]
    fixed += [np.sin(angles), np.cos(angles), *(data.index.quarter == each for each in (1, 2, 3))]
    expected = brute_force_gains(data["y"], [data["a"]], (3, 3), fixed=fixed)
    assert statistics(fit) == pytest.approx(expected)


def test_a_searched_break_is_the_fits_and_each_draw_looks_for_its_own(data):
    searched = rsurf.ardl(data, "y", "a", max_lags=3, breaks="auto")
    given = rsurf.ardl(data, "y", "a", max_lags=3, breaks=searched.breaks)
    after_search, as_given = (fit.evidence(199).table for fit in (searched, given))
    np.testing.assert_allclose(after_search["statistic"], as_given["statistic"])
    assert (after_search["10%"] > as_given["10%"]).all()


def test_the_gain_is_negative_where_y_moves_away(data):
    data["y"] = sample(3, rows=48, speed=-0.08)["y"]
    evidence = rsurf.ardl(data, "y", "a", max_lags=2).evidence(99)
    expected = brute_force_gains(data["y"], [data["a"]], (2, 2))
    assert expected[ADJUSTS] < -5
    assert evidence.table["statistic"].to_dict() == pytest.approx(expected)
    assert evidence.pvalue > 0.9


def test_the_gains_of_nearly_collinear_regressors(data):
    twins = data.assign(b=data["a"] + 1e-5 * data["b"])
    expected = brute_force_gains(twins["y"], [twins["a"], twins["b"]], (3, 3, 3))
    assert statistics(rsurf.ardl(twins, "y", X, max_lags=3)) == pytest.approx(expected, rel=1e-4)


@pytest.mark.parametrize("lags, case", [((2, 1, 3), 3), ((1, 0, 2), 2), ((2, 2, 0), 4)], ids=str)
def test_given_lags_have_the_t_and_f_of_statsmodels(data, lags, case):
    y, *xs = data[["y", *X]].to_numpy().T
    dy, y_level, x_levels, short = plain_columns(y, xs, lags, max(lags))
    trends = [np.arange(len(dy)) ** power for group in TERMS[case] for power in group]
    ols = sm.OLS(dy, np.column_stack([y_level, *x_levels, *short, *trends])).fit()

    # A restricted intercept or trend is no regressor's level, so F leaves it alone.
    of_x_levels = ols.f_test(np.eye(len(ols.params))[1:3]).fvalue
    fit = rsurf.ardl(data, "y", X, lags=lags, case=case)
    assert statistics(fit) == pytest.approx({ADJUSTS: ols.tvalues[0], MATTER: of_x_levels})


@pytest.mark.parametrize(
    "function, options",
    [
        *((rsurf.ardl, {"case": case}) for case in (1, 2, 3, 4, 6, 11)),
        (rsurf.ardl, {"x": (), "case": 1}),
        (rsurf.ardl, {"max_lags": (3, 0, 2)}),
        (rsurf.ardl, {"max_lags": 3, "lags": (2, None, 0)}),
        (rsurf.ardl, {"fixed": "z", "seasonal": True, "start": "1992Q1", "end": "2000Q4"}),
        (rsurf.ardl, {"breaks": ["1996Q1"], "impulses": ["1993Q2"], "fourier": 1}),
        (rsurf.ardl, {"breaks": "auto"}),
        (rsurf.ardl, {"fourier": "auto", "case": 4}),
        (rsurf.nardl, {"case": 1}),
        (rsurf.nardl, {"asymmetric": "b", "breaks": "auto", "fourier": "auto"}),
    ],
    ids=lambda value: getattr(value, "__name__", str(value)),
)
def test_the_kernels_gains_are_the_plain_paths(data, monkeypatch, function, options):
    trial = function(data, "y", **{"x": X, "max_lags": 2, **options})._analysis.tests.trial
    assert route_of(trial.procedure, False, LevelGain) is Route.COMPILED

    def draws(claim):
        statistic = LevelGain(claim, trial.procedure.ranges)
        return loop.resample(trial.nulls.process(claim), trial.procedure, statistic, REPS, SEED)

    compiled = {claim: draws(claim) for claim in trial.claims}
    monkeypatch.setattr(loop, "route_of", lambda *_: Route.PLAIN)
    for claim, fast in compiled.items():
        assert fast.usable == REPS
        np.testing.assert_allclose(fast.values["gain"], draws(claim).values["gain"], atol=1e-6)


def test_pvalues_and_critical_values_are_those_of_draws_searched_by_brute_force():
    data = sample(5, rows=40, speed=0.1)
    fit = rsurf.ardl(data, "y", "a", max_lags=2)
    table = fit.evidence(39, SEED).table
    trial = fit._analysis.tests.trial

    for claim in trial.claims:
        ys, xs = trial.nulls.process(claim).draw(SEED, 39).series
        pairs = zip(ys, xs, strict=True)
        gains = np.sort([brute_force_gains(y, [x], (2, 2))[claim.value] for y, x in pairs])
        row = table.loc[claim.value]
        assert row["pvalue"] == (1 + np.sum(gains >= row["statistic"])) / 40
        np.testing.assert_allclose(row[["10%", "5%", "2.5%"]], gains[[-4, -2, -1]])
        assert np.isnan(row["1%"])


def test_each_null_lacks_its_own_levels_and_the_second_keeps_ys(data):
    trial = rsurf.ardl(data, "y", X, max_lags=2)._analysis.tests.trial

    def levels_in_ys_equation(claim):
        equation = trial.nulls.process(claim).equations[-1]
        pairs = zip(equation.terms, equation.params, strict=True)
        return {term.series: param for term, param in pairs if not term.is_change}

    not_adjusting, reverting_alone = map(levels_in_ys_equation, trial.claims)
    assert not_adjusting == {}
    assert list(reverting_alone) == [0] and reverting_alone[0] < 0
