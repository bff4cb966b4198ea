"""The bootstrap test as a user meets it."""

import subprocess
import sys
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from helpers import DANISH, ROOT, assert_rate, noise, walks
from scipy.signal import lfilter

import rsurf
from rsurf._models.inference.decision import decide_by_bootstrap
from rsurf._models.processes import series_null
from rsurf._models.processes.damping import largest_root
from rsurf._models.resampling.limits import check_work
from rsurf._models.resampling.statistics import BoundsStatistics, ErrorRatios
from rsurf._models.spec.columns import change


def null_process_of(fit):
    return series_null.without_relationship(fit._analysis.model)


def test_the_search_costs_the_danish_model_its_significance(danish):
    searched = rsurf.ardl(danish, **DANISH, ic="aic").bootstrap_test()
    assert list(searched.table.index) == ["F", "t", "Fx"]
    assert list(searched.table) == ["statistic", "pvalue", "10%", "5%", "2.5%", "1%"]
    assert searched.table.loc["F", "statistic"] == pytest.approx(6.205875)
    assert 0.15 < searched.table.loc["F", "pvalue"] < 0.4
    assert searched.decision() == "no level relationship"
    assert searched.bounds_size()["F"] > 0.2

    fixed = rsurf.ardl(danish, **DANISH, lags=2, case=2).bootstrap_test()
    assert list(fixed.table.index) == ["F", "t", "Fx", "Fb"]
    assert fixed.table.loc["F", "pvalue"] < 0.01 and fixed.decision() == "level relationship"


@pytest.mark.parametrize("function", [rsurf.ardl, rsurf.qardl])
def test_a_seed_fixes_the_answer_whatever_the_workers(danish, function):
    fit = function(danish, "lrm", "ibo", max_lags=2)
    table = fit.bootstrap_test(1500, 3, workers=1).table
    assert table.equals(fit.bootstrap_test(1500, 3, workers=3).table)
    assert not table.equals(fit.bootstrap_test(1500, 4).table)


@pytest.mark.parametrize("case", [2, 3, 5])
def test_units_and_origins_do_not_matter(danish, case):
    moved = danish.assign(lrm=danish.lrm * 1e9 + 3e13, lry=danish.lry * -1e-7 + 0.1)
    first, second = (
        rsurf.ardl(data, **DANISH, case=case).bootstrap_test(199).table for data in (danish, moved)
    )
    invariant = [name for name in first.index if name != "Fx" or case != 2]
    np.testing.assert_allclose(first.loc[invariant], second.loc[invariant], rtol=1e-4)


def test_pvalues_and_critical_values_agree():
    for seed in range(25):
        data = walks(np.random.default_rng(seed), 30)
        table = rsurf.ardl(data, "y", "a", max_lags=1).bootstrap_test(49, seed).table
        signs = np.where(table.index == "t", -1, 1)
        for column, level in (("10%", 0.1), ("5%", 0.05), ("2.5%", 0.025)):
            is_beyond = signs * table["statistic"] > signs * table[column]
            assert (is_beyond == (table["pvalue"] <= level)).all()
        assert table["1%"].isna().all()


@pytest.mark.parametrize(
    "pvalues, decision",
    [
        ({"F": 0.05, "t": 0.01, "Fx": 0.01}, "level relationship"),
        ({"F": 0.06, "t": 0.01, "Fx": 0.01}, "no level relationship"),
        ({"F": 0.01, "t": 0.06, "Fx": 0.01}, "no level relationship"),
        ({"F": 0.01, "t": 0.01, "Fx": 0.01, "Fb": 0.2}, "degenerate"),
        ({"F": 0.01, "t": 0.01}, "degenerate"),
    ],
)
def test_the_decision(pvalues, decision):
    assert decide_by_bootstrap(pvalues, 0.05).decision == decision


@pytest.mark.parametrize("samples", [400, pytest.param(4000, marks=pytest.mark.slow)])
def test_the_test_holds_its_level_where_the_bounds_do_not(samples):
    generator = np.random.default_rng(1)
    by_bootstrap = []
    by_bounds = []
    for seed in range(samples):
        fit = rsurf.ardl(walks(generator, 40, "yabc"), "y", list("abc"), max_lags=3, ic="aic")
        by_bootstrap.append(fit.bootstrap_test(99, seed, 1)._placings["F"].pvalue <= 0.05)
        by_bounds.append(max(fit.bounds_test()._readings["F"].pvalues) < 0.05)
    assert_rate(by_bootstrap, 0.05, slack=0.01)
    assert np.mean(by_bounds) > 0.2 - 3.5 * noise(0.2, samples)


@pytest.mark.slow
@pytest.mark.parametrize("case, quantile", [(3, 0.1), (2, 0.25)])
def test_the_quantile_test_holds_its_level_under_fat_tails(case, quantile):
    from scipy.stats import t

    generator = np.random.default_rng(2)
    rejections = []
    for seed in range(1000):
        shocks = generator.standard_t(3, (80, 2))
        shocks[:, 0] -= t.ppf(quantile, 3)
        data = pd.DataFrame(shocks.cumsum(axis=0), columns=["y", "a"])
        fit = rsurf.qardl(data, "y", "a", quantile=quantile, case=case, max_lags=2, ic="aic")
        rejections.append(fit.bootstrap_test(99, seed, 1)._placings["F"].pvalue <= 0.05)
    assert_rate(rejections, 0.05, slack=0.015)


@pytest.mark.parametrize("slope, decision", [(1, "level relationship"), (0, "degenerate")])
def test_errors_that_die_at_once_are_not_taken_for_a_moving_average(slope, decision):
    found = []
    for seed in range(20):
        generator = np.random.default_rng(seed)
        data = walks(generator, 100)
        data["y"] = slope * data["a"] + generator.standard_normal(100)
        found.append(rsurf.ardl(data, "y", "a").bootstrap_test(199).decision() == decision)
    assert sum(found) >= 17


def test_the_null_process_recovers_the_short_run():
    generator = np.random.default_rng(1)
    dx, u = generator.standard_normal((2, 3000))
    x = lfilter([1], [1, -0.7], dx)
    dy = lfilter([0.5, 0.3], [1], np.diff(x, prepend=0)) + lfilter([1, -0.5], [1], u)
    fit = rsurf.ardl(pd.DataFrame({"y": dy.cumsum(), "x": x}), "y", "x")

    (x_equation, y_equation) = null_process_of(fit).equations
    assert y_equation.terms[:2] == [change(1, 0), change(1, 1)]
    tolerance = 4 / np.sqrt(3000)
    truth = np.pad([0.5, 0.3], (0, len(y_equation.terms) - 2))
    np.testing.assert_allclose(y_equation.params, truth, atol=tolerance)
    assert y_equation.theta == pytest.approx(-0.5, abs=tolerance)
    assert x_equation.params[-1] == pytest.approx(-0.3, abs=tolerance)


@pytest.mark.parametrize("effect, is_kept", [(0.0, False), (3.0, True)])
def test_a_step_enters_the_null_process_only_with_a_clear_effect(effect, is_kept):
    step = np.arange(80) >= 40
    data = walks(np.random.default_rng(1), 80).assign(step=step)
    data["y"] += effect * step.cumsum()
    process = null_process_of(rsurf.ardl(data, "y", "a", fixed="step", lags=1))
    assert (np.ptp(process.equations[-1].forcing) > 0) == is_kept


def test_explosive_dynamics_are_damped_or_counted(monkeypatch):
    data = walks(np.random.default_rng(1), 60)
    data["y"] = lfilter([1], [1, -1.2], np.random.default_rng(2).standard_normal(60)).cumsum()
    fit = rsurf.ardl(data, "y", "a", max_lags=2)
    process = null_process_of(fit)
    assert largest_root(process) ** len(process.rows) <= 2
    assert "explosive, and were damped" in fit.bootstrap_test(99).notes[0]

    def exploding(process, sample):
        *regressors, y_equation = process.equations
        return replace(
            process, equations=[*regressors, y_equation._replace(params=y_equation.params * 1e9)]
        )

    monkeypatch.setattr(series_null, "damped", exploding)
    with pytest.raises(rsurf.InputError, match="Of 99 bootstrap draws, 99 were explosive"):
        fit.bootstrap_test(99)


def test_singular_draws_are_counted():
    generator = np.random.default_rng(3)
    rises = generator.uniform(0.8, 1.2, 50)
    rises[[20, 35]] = -0.5, -0.6
    data = walks(generator, 50).assign(a=rises.cumsum())
    with pytest.warns(rsurf.DataWarning, match="lopsided"):
        fit = rsurf.nardl(data, "y", "a", lags=(1, 0))

    # A draw never falls if it flips the sign of both falls.
    test = fit.bootstrap_test(999)
    assert test.reps == 999 and test.explosive == 0
    assert abs(test.singular / 999 - 0.25) < 3.5 * noise(0.25, 999)
    assert f"{test.singular} singular" in test.notes[0]
    counts = test.table["pvalue"] * (1000 - test.singular)
    np.testing.assert_allclose(counts, counts.round())


def test_a_joint_fit_is_bootstrapped_at_each_quantile():
    fit = rsurf.qardl("macrodata", "tbilrate", "infl", quantile=[0.25, 0.5], max_lags=2)
    tests = fit.bootstrap_test(99, seed=1)
    alone = rsurf.qardl("macrodata", "tbilrate", "infl", quantile=0.5, max_lags=2).bootstrap_test(
        99, 1
    )
    np.testing.assert_allclose(tests.table.loc[0.5], alone.table)
    assert tests.decision()[0.5] == alone.decision() and list(tests) == [0.25, 0.5]
    assert tests.bounds_size().loc[0.5].equals(alone.bounds_size())
    assert "Bootstrap test at quantile 0.25" in tests.summary()


def test_bounds_outside_the_surfaces_are_simulated_only_on_request():
    fit = rsurf.ardl(walks(np.random.default_rng(1), 14), "y", "a", max_lags=1)
    test = fit.bootstrap_test(99)
    assert test.to_dict()["bounds_size"] is None
    with pytest.warns(rsurf.SimulationWarning, match="no surface covers 2 of the 2 models"):
        assert 0 <= test.bounds_size()["F"] < 0.5


def test_the_plots_show_each_statistic(danish):
    pyplot = pytest.importorskip("matplotlib.pyplot")
    joint = rsurf.qardl(danish, "lrm", "ibo", quantile=[0.4, 0.6], lags=1)
    for test in (rsurf.ardl(danish, **DANISH, case=2).bootstrap_test(99), joint.bootstrap_test(99)):
        figure = test.plot()
        drawn = [axes.lines[-1].get_xdata()[0] for axes in figure.axes]
        pyplot.close(figure)
        assert drawn == list(test.table["statistic"])


@pytest.mark.parametrize(
    "arguments, message",
    [
        ({"reps": 5}, "reps must be a whole number of at least 19"),
        ({"seed": -1}, "seed must"),
        ({"workers": 0}, "workers must"),
        ({"reps": 10**9}, "may have 1,000,000 draws"),
    ],
)
def test_bad_arguments_are_named(danish, arguments, message):
    with pytest.raises(rsurf.InputError, match=message):
        rsurf.ardl(danish, **DANISH).bootstrap_test(**arguments)


def test_too_few_draws_for_a_level_are_an_error(danish):
    with pytest.raises(rsurf.InputError, match="cannot reject at the 1% level: .* at least 99"):
        rsurf.ardl(danish, **DANISH).bootstrap_test(49).decision(0.01)


def test_too_much_work_is_refused():
    fit = rsurf.ardl(
        walks(np.random.default_rng(1), 140, "yabcdef"), "y", list("abcdef"), max_lags=6
    )
    with pytest.raises(rsurf.WorkLimitError, match="705,894 model.*limit is 300"):
        fit.bootstrap_test(500_000)


def test_fitting_and_the_bounds_test_load_no_kernel():
    script = (
        "import sys, rsurf; rsurf.ardl('danish_data', 'lrm', 'lry').bounds_test().decision(); "
        "assert 'numba' not in sys.modules"
    )
    subprocess.run([sys.executable, "-c", script], cwd=ROOT, check=True)


@pytest.mark.parametrize("method", ["ols", "two-step"])
@pytest.mark.parametrize("samples", [40, pytest.param(600, marks=pytest.mark.slow)])
@pytest.mark.filterwarnings("ignore::rsurf.DataWarning")
def test_intervals_cover_the_long_run(method, samples):
    generator = np.random.default_rng(4)
    covered = []
    for seed in range(samples):
        data = walks(generator, 70)
        data["y"] = 2 * data["a"] + lfilter([1], [1, -0.6], generator.standard_normal(70))
        fit = rsurf.nardl(data, "y", "a", max_lags=2, ic="aic", method=method)
        interval = fit.bootstrap_intervals(59, seed=seed).loc[("long_run", "a+"), :]
        covered.append(interval["lower"] <= 2 <= interval["upper"])
    assert_rate(covered, 0.95, slack=0.03)


@pytest.mark.parametrize("statistic", [BoundsStatistics, ErrorRatios])
@pytest.mark.parametrize("rows, k, max_lags", [(40_000, 1, 1), (400, 2, 40), (60, 5, 4)])
def test_the_most_draws_that_a_release_accepted_are_within_the_limit(rows, k, max_lags, statistic):
    data = walks(np.random.default_rng(1), rows, "yabcde")
    model = rsurf.ardl(data, "y", list("abcde")[:k], max_lags=max_lags)._analysis.model
    width = model.candidates.largest.width
    released_nanoseconds = rows * (width + 1) * (1 + 0.06 * width) + 1.5 * model.selection.models
    check_work(model, statistic, min(int(60e9 / released_nanoseconds), 1_000_000))
