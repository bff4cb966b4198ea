"""Breaks, trend breaks, impulses and Fourier terms in the models."""

import datetime
import json

import numpy as np
import pandas as pd
import pytest
from helpers import DANISH, noise, panel_walks, plain_columns, walks
from hypothesis import given, settings
from hypothesis import strategies as st

import rsurf

TERMS = {"breaks": "1979Q4", "trend_breaks": ["1983Q1"], "impulses": "1977Q2", "fourier": 1.5}
GRID = np.arange(1, 51) / 10


def by_hand(periods=55):
    """The columns of `TERMS` for the Danish data, which start in 1974Q1 and have 55 rows."""
    t = np.arange(1, periods + 1)
    return {
        "step": 1.0 * (t >= 24),
        "kink": np.maximum(t - 36, 0),
        "spike": 1.0 * (t == 14),
        "sine": np.sin(2 * np.pi * 1.5 * t / 55),
        "cosine": np.cos(2 * np.pi * 1.5 * t / 55),
    }


@pytest.mark.parametrize("function", [rsurf.ardl, rsurf.nardl, rsurf.qardl])
def test_the_terms_are_the_columns_that_a_user_would_make(danish, function):
    fit = function(danish, "lrm", "ibo", lags=2, **TERMS)
    own = function(danish.assign(**by_hand()), "lrm", "ibo", lags=2, fixed=list(by_hand()))
    np.testing.assert_allclose(fit.params, own.params, rtol=1e-7)
    assert list(fit.params.index[-5:]) == [
        "break.1979Q4",
        "trend_break.1983Q1",
        "impulse.1977Q2",
        "fourier.sin",
        "fourier.cos",
    ]
    assert (fit.breaks, fit.fourier) == (["1979Q4"], 1.5)


def test_forecasts_continue_the_terms(danish):
    future = pd.DataFrame({"ibo": [0.12, 0.11, 0.13]})
    columns = pd.DataFrame(by_hand(58))
    own = rsurf.ardl(danish.assign(**by_hand()), "lrm", "ibo", lags=2, fixed=list(columns))
    np.testing.assert_allclose(
        rsurf.ardl(danish, "lrm", "ibo", lags=2, **TERMS).forecast(future),
        own.forecast(future.join(columns[55:].reset_index(drop=True))),
    )


def test_a_models_terms_are_looked_up_at_their_place_in_the_sample(danish):
    design = {"case": 3, "k": 3, "nobs": 53, "lags": 2}
    for terms, keywords in (
        ({"breaks": "1979Q4"}, {"breaks": 21 / 53}),
        ({"fourier": 1.5}, {"fourier": 1.5 * 53 / 55}),
        ({"seasonal": True}, {"seasonal": 4}),
        ({"impulses": ["1977Q2", "1980Q1"]}, {"fixed": 2}),
    ):
        table = rsurf.ardl(danish, **DANISH, lags=2, **terms).bounds_test().table
        expected = rsurf.critical_values("F", **design, **keywords)
        assert table.loc["F", "i1_5%"] == pytest.approx(expected.i1)


@pytest.mark.parametrize(
    "date",
    ["1980Q1", "1980q1", "Feb 1980", 1980, datetime.date(1980, 3, 31), pd.Period("1980Q1")],
    ids=repr,
)
def test_a_date_may_be_written_in_any_way(danish, date):
    assert rsurf.ardl(danish, **DANISH, lags=1, breaks=date).breaks == ["1980Q1"]


def squares(dy, columns):
    matrix = np.column_stack(columns)
    return np.sum((dy - matrix @ np.linalg.lstsq(matrix, dy, rcond=None)[0]) ** 2)


def best_by_hand(dy, columns, periods, span, searches):
    """The first period of the best step, and the best frequency."""
    dates = np.unique(periods)
    trimmed = int(np.ceil(0.15 * len(dates) - 1e-9))
    starts = dates[trimmed : len(dates) - trimmed + 1] if "breaks" in searches else [None]
    frequencies = GRID if "fourier" in searches else [None]

    def misfit(candidate):
        start, frequency = candidate
        added = [] if start is None else [periods >= start]
        if frequency:
            angles = 2 * np.pi * frequency * (periods + 1) / span
            added += [np.sin(angles), np.cos(angles)]
        return squares(dy, [*columns, *added])

    return min(((start, each) for start in starts for each in frequencies), key=misfit)


@settings(max_examples=15)
@given(
    seed=st.integers(0, 999),
    rows=st.integers(28, 50),
    case=st.sampled_from([1, 3, 5]),
    searches=st.sampled_from([["breaks"], ["fourier"], ["breaks", "fourier"]]),
    lags=st.sampled_from([{"lags": (2, 0, 2)}, {"max_lags": (2, 0, 2)}]),
)
def test_the_searches_are_least_squares_in_the_largest_model(seed, rows, case, searches, lags):
    data = walks(np.random.default_rng(seed), rows)
    options = dict.fromkeys(searches, "auto")
    fit = rsurf.ardl(data, "y", ["a", "b"], case=case, time=False, **lags, **options)

    dy, y_level, levels, short = plain_columns(
        data.y.values, data[["a", "b"]].values.T, (2, 0, 2), 2
    )
    periods = np.arange(2, rows)
    trends = [periods**power for power in range(case // 2)]
    start, frequency = best_by_hand(
        dy, [y_level, *levels, *short, *trends], periods, rows, searches
    )
    assert fit.breaks == ([] if start is None else [str(start)])
    assert fit.fourier == frequency


@pytest.mark.parametrize("effects", ["none", "entity"])
@pytest.mark.parametrize("searches", [["breaks"], ["breaks", "fourier"]], ids=str)
def test_a_panels_searches_are_least_squares_too(effects, searches):
    data = panel_walks(np.random.default_rng(4), [(0, 24), (6, 18), (2, 11)], "ya")
    options = dict.fromkeys(searches, "auto")
    fit = rsurf.panel_ardl(
        data, "y", "a", unit="unit", time="year", lags=1, effects=effects, **options
    )

    lagged = data.groupby("unit")[["y", "a"]].shift()
    rows = data.join(lagged.add_suffix("_1")).dropna()
    dummies = pd.get_dummies(rows.unit).T.values if effects == "entity" else [np.ones(len(rows))]
    columns = [rows.y_1, rows.a_1, rows.a, *dummies]
    start, frequency = best_by_hand(rows.y.values, columns, rows.year.values - 1950, 24, searches)
    assert (fit.breaks, fit.fourier) == ([str(1950 + start)], frequency)


def shifted(seed, rows=200):
    """y follows a, and their gap shifts by 6 from row 120."""
    generator = np.random.default_rng(seed)
    data = walks(generator, rows, "a")
    return data.assign(y=data.a + 6 * (data.index >= 120) + generator.normal(0, 0.5, rows))


def test_a_true_break_is_found_and_a_search_leaves_the_verdict_to_the_bootstrap():
    fit = rsurf.ardl(shifted(1), "y", "a", lags=1, breaks="auto", time=False)
    assert fit.breaks == ["120"]
    assert fit.long_run.loc["a", "estimate"] == pytest.approx(1, abs=0.05)

    report = fit.to_dict()
    assert (report["verdict"], report["verdict_from"]) == ("level relationship", "bootstrap")
    assert "the break date" in report["verdict_reason"]
    assert "the break date" in " ".join(fit.bounds_test().notes)


def test_the_first_of_two_steps_allows_for_a_break():
    options = {"lags": 1, "method": "two-step", "time": False}
    fit = rsurf.nardl(shifted(2), "y", "a", breaks=120, **options)
    np.testing.assert_allclose(fit.long_run["estimate"][:2], 1, atol=0.05)
    without = rsurf.nardl(shifted(2), "y", "a", **options)
    assert (without.long_run["estimate"][:2] - 1).abs().max() > 0.1

    own = rsurf.nardl(shifted(2).assign(d=np.arange(200) >= 120), "y", "a", fixed="d", **options)
    assert "The first step leaves out d" in " ".join(own.notes)


def test_the_same_lags_and_sample_give_the_same_wave_whatever_was_searched(danish):
    options = {"fourier": 2, "start": "1979Q2"}
    searched = rsurf.ardl(danish, **DANISH, **options)
    given = rsurf.ardl(danish, **DANISH, lags=searched.lags, **options)
    assert max(searched.lags) < 4
    np.testing.assert_allclose(searched.params, given.params)


def test_a_rolling_window_leaves_out_the_terms_that_lie_outside_it(danish):
    model = {"y": "lrm", "x": "ibo", "lags": 1, "case": 5, "quantile": 0.45}
    terms = {"breaks": "1977Q1", "trend_breaks": "1976Q1", "impulses": "1975Q2"}
    last = rsurf.qardl(danish, **model, **terms).rolling(35).iloc[-1]
    np.testing.assert_allclose(last, rsurf.qardl(danish, **model).rolling(35).iloc[-1])


def test_a_column_may_not_have_a_terms_name(danish):
    data = danish.assign(**{"fourier.sin": danish.ide})
    with pytest.raises(rsurf.InputError, match="'fourier.sin' has the name of a term"):
        rsurf.ardl(data, "lrm", "ibo", fixed="fourier.sin", fourier=1)


@pytest.mark.slow
@pytest.mark.parametrize("search", ["breaks", "fourier"])
def test_the_bootstrap_holds_its_level_after_a_search(search):
    generator = np.random.default_rng(60)
    samples = 600
    by_bounds = []
    by_bootstrap = []
    for seed in range(samples):
        fit = rsurf.ardl(walks(generator, 60), "y", ["a", "b"], lags=1, **{search: "auto"})
        by_bounds.append(fit.bounds_test(strict=True).table.loc["F", "p_i1"] < 0.05)
        by_bootstrap.append(fit.bootstrap_test(99, seed, 1).table.loc["F", "pvalue"] <= 0.05)
    assert np.mean(by_bootstrap) < 0.06 + 2 * noise(0.06, samples)
    assert np.mean(by_bounds) > 0.15


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"breaks": "1990Q1"}, "'1990Q1', which is no date of the sample.*1974Q1 to 1987Q3"),
        ({"impulses": ["1980Q1", "1960Q1"]}, "impulses names '1960Q1'"),
        ({"breaks": "1986Q1", "end": "1985Q4"}, "'1986Q1'.*to 1985Q4"),
        ({"breaks": "1974Q3"}, "breaks names 1974Q3.*runs from 1974Q3.*fewer lags"),
        ({"trend_breaks": "1974Q4", "lags": None}, "common sample.*lower max_lags"),
        ({"impulses": "1974Q2"}, "impulses names 1974Q2"),
        ({"impulses": 1980}, "covers 1980Q1 to 1980Q4"),
        ({"breaks": ["1980Q1", "1980-01-31"]}, "1980Q1 twice"),
        ({"breaks": 0.5}, "breaks must be written like"),
        ({"breaks": True}, "breaks must hold dates"),
        ({"breaks": [None]}, "breaks must hold dates"),
        ({"breaks": ["auto", "1980Q1"]}, "only breaks='auto'"),
        ({"trend_breaks": "auto"}, "only breaks='auto'"),
        ({"fourier": "high"}, "or 'auto'"),
        ({"fourier": True}, "fourier must be a number"),
        ({"fourier": 28}, "less than 27.5"),
        ({"fourier": 55 / 4, "seasonal": True}, "'fourier.sin' is collinear with 'season"),
        (
            {"breaks": ["1980Q1", "1980Q2"], "impulses": "1980Q1"},
            "'impulse.1980Q1' is collinear with 'break.1980Q1', 'break.1980Q2'",
        ),
        ({"trend_breaks": "1974Q4", "case": 5}, "'trend_break.1974Q4' is collinear.*'trend'"),
    ],
    ids=str,
)
def test_bad_terms_are_named(danish, options, message):
    with pytest.raises(rsurf.InputError, match=message):
        rsurf.ardl(danish, **DANISH, **{"lags": 2, **options})


def test_a_date_between_two_rows_is_not_moved():
    days = pd.bdate_range("2020-01-01", periods=60)
    data = walks(np.random.default_rng(5), 60).set_index(days)
    with pytest.raises(rsurf.InputError, match="between 2020-01-31 and 2020-02-03"):
        rsurf.ardl(data, "y", "a", lags=1, breaks="2020-02-01")


def test_time_effects_absorb_the_terms():
    with pytest.raises(rsurf.InputError, match="collinear with time effects"):
        rsurf.panel_ardl(
            "grunfeld", "invest", "value", unit="firm", time="year", effects="twoway", breaks=1945
        )


@pytest.mark.parametrize(
    ("function", "kind"),
    [(rsurf.ardl, "equilibrium"), (rsurf.ardl, "stability"), (rsurf.qardl, "rolling")],
)
def test_plots_mark_the_breaks(danish, function, kind):
    pyplot = pytest.importorskip("matplotlib.pyplot")
    fit = function(danish, "lrm", "ibo", lags=1, breaks="1983Q1", trend_breaks="1984Q3")
    options = {"window": 30} if kind == "rolling" else {}
    figure = fit.plot(kind, **options)
    marks = [line.get_xdata()[0] for line in figure.axes[0].lines if line.get_linestyle() == "-."]
    pyplot.close(figure)
    assert [str(pd.Period(mark, "Q")) for mark in marks] == ["1983Q1", "1984Q3"]


@pytest.mark.parametrize(
    ("flags", "options"),
    [
        ("--breaks 1979Q4,1983Q1", {"breaks": ["1979Q4", "1983Q1"]}),
        ("--impulses 1979Q4, 1983Q1 --fourier 2", {"impulses": ["1979Q4", "1983Q1"], "fourier": 2}),
        ("--trend-breaks 1979Q4 --breaks auto", {"trend_breaks": "1979Q4", "breaks": "auto"}),
        ("--fourier auto", {"fourier": "auto"}),
    ],
)
def test_the_flags(cli, danish, flags, options):
    code, out, _ = cli(f"test --y lrm --x ibo --lags 1 --json {flags} danish_data")
    assert code == 0
    expected = rsurf.ardl(danish, "lrm", "ibo", lags=1, **options).to_dict()
    report = json.loads(out)
    for key in ("breaks", "trend_breaks", "impulses", "fourier", "statistics", "verdict"):
        assert report[key] == expected[key]


def test_a_flags_date_may_hold_a_comma(cli):
    _, out, _ = cli("test danish_data --y lrm --lags 1 --json --breaks", "May 3, 1980,1983Q1")
    assert json.loads(out)["breaks"] == ["1980Q2", "1983Q1"]
