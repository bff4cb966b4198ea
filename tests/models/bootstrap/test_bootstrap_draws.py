"""Each draw is the user's own call, run on series that follow the fitted process."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from helpers import DANISH, TERMS, walks
from hypothesis import given, settings
from hypothesis import strategies as st

import rsurf
from rsurf._models.processes.base import random_signs
from rsurf._models.processes.series_null import without_relationship
from rsurf._models.processes.series_related import with_relationship
from rsurf._models.resampling.kernel.plans import Request
from rsurf._models.resampling.kernel.runner import Runner
from rsurf._models.resampling.statistics import WEAKEST_TX

pytestmark = pytest.mark.filterwarnings("ignore::rsurf.DataWarning")
REPS = 19
SEED = 5


def refits(function, data, y, x, process_of, **options):
    """The fit, and the same call on each draw's data."""
    fit = function(data, y, x, **options)
    process = process_of(fit._analysis.model)
    samples = process.draw(SEED, REPS)
    assert samples.count == REPS

    fits = []
    for levels in samples.series.swapaxes(0, 1):
        frame = data.copy()
        frame.loc[process.data.index, [y, *x]] = levels[process.data.observed].T
        fits.append(function(frame, y, x, **options))
    return fit, fits


def related(model):
    return with_relationship(model).process


def assert_draws_equal_refits(function, data, y, x, **options):
    fit, fits = refits(function, data, y, x, without_relationship, **options)
    test = fit.bootstrap_test(REPS, SEED)
    chosen = fit._analysis.model.candidates.orders(test._draws.models).T
    assert [each.lags for each in fits] == list(map(tuple, chosen))

    rows = [
        {name: float(row.value) for name, row in each._analysis.estimates.statistics.items()}
        for each in fits
    ]
    expected = pd.DataFrame(rows)
    expected[WEAKEST_TX] = expected.filter(like="tx[").abs().min(axis=1)
    for name, values in test._draws.values.items():
        np.testing.assert_allclose(values, expected[name], rtol=1e-6, atol=1e-8)
    return fits


@pytest.mark.parametrize("case", TERMS)
def test_a_draw_equals_ardl_on_its_data(danish, case):
    fits = assert_draws_equal_refits(rsurf.ardl, danish, **DANISH, ic="aic", case=case)
    assert len({each.lags for each in fits}) > 5 and len({each.nobs for each in fits}) > 1


@pytest.mark.parametrize(
    "options",
    [
        {"lags": 1},
        {"lags": (1, 0, 0, 0)},
        {"lags": {"lry": 3, "lrm": 1}, "max_lags": {"ibo": 1}, "ic": "hqic"},
        {"seasonal": True, "fixed": ["spike", "step"], "case": 2},
        {"seasonal": True, "fixed": ["step"], "case": 10, "max_lags": 2},
        {"start": "1974Q3", "end": "1986Q1", "case": 6},
        {"start": "1977Q1", "case": 4},
        {"breaks": "auto"},
        {"breaks": "auto", "lags": 1, "case": 2, "impulses": "1980Q1", "fixed": ["spike"]},
        {"fourier": "auto", "case": 5, "trend_breaks": "1982Q1", "max_lags": 2},
        {"breaks": "auto", "fourier": "auto", "seasonal": True, "max_lags": 2, "case": 4},
    ],
    ids=str,
)
def test_a_draw_repeats_the_users_options(danish, options):
    data = danish.assign(spike=np.arange(55) == 30, step=np.arange(55) > 36)
    assert_draws_equal_refits(rsurf.ardl, data, **DANISH, **options)


@pytest.mark.parametrize("method", ["ols", "two-step"])
def test_a_split_regressor_is_regenerated_and_then_split(danish, method):
    options = {"asymmetric": ["lry", "ide"], "max_lags": 2, "ic": "aic", "method": method}
    assert_draws_equal_refits(rsurf.nardl, danish, **DANISH, **options)


@pytest.mark.parametrize(
    "options",
    [{}, {"case": 2, "quantile": 0.3}, {"case": 9, "asymmetric": "ibo"}, {"fourier": "auto"}],
    ids=str,
)
def test_a_draw_equals_qardl_on_its_data(danish, options):
    assert_draws_equal_refits(rsurf.qardl, danish, "lrm", ["lry", "ibo"], max_lags=3, **options)


@settings(max_examples=12)
@given(
    seed=st.integers(0, 999),
    k=st.integers(0, 3),
    case=st.integers(1, 11),
    max_lags=st.lists(st.integers(1, 3), min_size=4, max_size=4),
    rows=st.integers(30, 140),
)
def test_draws_equal_refits_in_any_design(seed, k, case, max_lags, rows):
    data = walks(np.random.default_rng(seed), rows, "yabc")
    options = {"case": case, "max_lags": max_lags[: 1 + k], "ic": "aic"}
    assert_draws_equal_refits(rsurf.ardl, data, "y", list("abc")[:k], **options)


def plain_recursion(process, signs):
    data = process.data
    levels = np.array(data.series)
    periods = len(process.rows)
    for period, row in enumerate(process.rows):
        for equation in process.equations:
            has_own_signs = equation.series == 0 and not process.shares_signs
            shocks = equation.residuals * (signs[periods:] if has_own_signs else signs[:periods])
            step = equation.forcing[period] + shocks[period]
            if period:
                step += equation.theta * shocks[period - 1]
            for term, param in zip(equation.terms, equation.params, strict=True):
                earlier = levels[term.series, row - term.lag - 1] if term.is_change else 0
                step += param * (levels[term.series, row - term.lag] - earlier)
            levels[equation.series, row] = levels[equation.series, row - 1] + step

            for split in data.splits:
                if data.wholes[split.regressor] == equation.series:
                    rises, falls = data.series_of(split.regressor)
                    levels[rises, row] = levels[rises, row - 1] + max(step, 0)
                    levels[falls, row] = levels[falls, row - 1] + min(step, 0)
    return levels


@pytest.mark.parametrize("has_relationship", [False, True])
def test_the_series_follow_the_process(danish, has_relationship):
    model = rsurf.nardl(
        danish, **DANISH, asymmetric="ibo", max_lags=3, seasonal=True
    )._analysis.model
    if has_relationship:
        process = related(model)
    else:
        process = without_relationship(model)
        *regressors, y_equation = process.equations
        assert all(term.is_change for term in y_equation.terms)
        process = replace(process, equations=[*regressors, y_equation._replace(theta=-0.4)])

    signs = process.shocks(np.random.default_rng(SEED), REPS)
    expected = np.stack([plain_recursion(process, each) for each in signs], axis=1)
    np.testing.assert_allclose(process.samples(signs).series, expected, atol=1e-10)

    request = Request(list(range(model.candidates.largest.width)), kept=0, wants_levels=True)
    by_kernel = Runner(model.candidates, process, request).run(signs).levels
    np.testing.assert_allclose(by_kernel.swapaxes(1, 2), expected, atol=1e-10)


def test_signs_are_fair_and_do_not_depend_on_the_batch():
    signs = random_signs(np.random.default_rng(1), 4000, 70).T
    generator = np.random.default_rng(1)
    random_signs(generator, 16, 70)
    np.testing.assert_array_equal(random_signs(generator, 8, 70).T, signs[:, 16:24])
    assert set(signs.flat) == {-1, 1}
    assert abs(signs.mean()) < 4 / np.sqrt(signs.size)
    assert np.abs(np.corrcoef(signs) - np.eye(70)).max() < 5 / np.sqrt(4000)


@pytest.mark.parametrize(
    "options", [{"case": 2}, {"case": 4, "seasonal": True}, {"case": 1}], ids=str
)
def test_long_run_intervals_come_from_the_refits_t_ratios(danish, options):
    fit, fits = refits(rsurf.ardl, danish, *DANISH.values(), related, max_lags=3, **options)
    largest = rsurf.ardl(danish, **DANISH, lags=3, **options).long_run["estimate"]
    ratios = [(each.long_run["estimate"] - largest) / each.long_run["std_error"] for each in fits]

    # Of 19 draws, the largest is the 5% critical value.
    half_widths = np.abs(ratios).max(axis=0) * fit.long_run["std_error"]
    intervals = fit.bootstrap_intervals(REPS, seed=SEED).loc["long_run"]
    np.testing.assert_allclose(intervals["upper"] - intervals["estimate"], half_widths, rtol=1e-5)
    np.testing.assert_allclose(intervals["estimate"] - intervals["lower"], half_widths, rtol=1e-5)


@pytest.mark.parametrize("method", ["ols", "two-step"])
def test_intervals_repeat_the_search_for_a_break(danish, method):
    options = {"asymmetric": "ibo", "lags": 2, "breaks": "auto"}
    fit, fits = refits(
        rsurf.nardl, danish, "lrm", ["lry", "ibo"], related, method=method, **options
    )
    assert len({each.breaks[0] for each in fits}) > 1

    truth = rsurf.nardl(danish, "lrm", ["lry", "ibo"], **options).long_run["estimate"]
    ratios = [(each.long_run["estimate"] - truth) / each.long_run["std_error"] for each in fits]
    half_widths = pd.DataFrame(ratios).abs().max() * fit.long_run["std_error"]
    intervals = fit.bootstrap_intervals(REPS, seed=SEED).loc["long_run"]
    np.testing.assert_allclose(
        intervals["upper"] - intervals["estimate"], half_widths[truth.index], rtol=1e-5
    )


def test_error_correction_intervals_come_from_the_refits_t_ratios(danish):
    options = {"lags": (2, 1, 3, 2), "case": 5, "seasonal": True}
    fit, fits = refits(rsurf.ardl, danish, *DANISH.values(), related, **options)
    ratios = [(each.params - fit.params) / each.bse for each in fits]
    intervals = fit.bootstrap_intervals(REPS, seed=SEED).loc["error_correction"]
    half_widths = np.abs(ratios).max(axis=0) * fit.bse
    np.testing.assert_allclose(intervals["upper"] - fit.params, half_widths, rtol=1e-5)


@pytest.mark.parametrize("options", [{"case": 3}, {"case": 4}, {"breaks": "auto"}], ids=str)
def test_the_bounds_size_counts_the_refits_bounds_tests(danish, options):
    fit, fits = refits(
        rsurf.ardl, danish, *DANISH.values(), without_relationship, ic="aic", **options
    )
    size = fit.bootstrap_test(REPS, SEED).bounds_size(0.1)
    tests = [each.bounds_test() for each in fits]
    for name in size.index[:-1]:
        assert size[name] == np.mean(
            [test.table.loc[name, ["p_i0", "p_i1"]].max() < 0.1 for test in tests]
        )
    found = np.mean([test.decision(0.1) == "level relationship" for test in tests])
    assert size["level relationship"] == found > 0
