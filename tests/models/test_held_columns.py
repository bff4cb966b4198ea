"""The null holds fixed regressors as they are, where they are not like white noise."""

import pickle

import numpy as np
import pandas as pd
import pytest
from helpers import (
    DANISH,
    assert_rate,
    null_columns,
    panel_walks,
    plain_statistics,
    shared_file,
    walks,
)
from scipy.signal import lfilter

import rsurf
from rsurf._bounds.simulation.runner import blocks
from rsurf._kernels.seeds import stream_key
from rsurf._kernels.streams import innovations
from rsurf._models.estimation.held_columns import design_of_test, is_like_white_noise

KEY = stream_key(7)
T = np.arange(61)
COLUMNS = {
    "step": T >= 25,
    "late": T >= 45,
    "window": (T >= 20) & (T < 30),
    "kink": np.maximum(T - 25, 0),
    "sine": np.sin(2 * np.pi * T / 40),
    "cosine": np.cos(2 * np.pi * T / 40),
    "q1": T % 4 == 0,
    "q2": T % 4 == 1,
    "q3": T % 4 == 2,
    "spike": T == 30,
    "noise": np.random.default_rng(0).normal(size=61),
}


def sample(seed=0):
    return walks(np.random.default_rng(seed), 61).assign(**COLUMNS)


def fit(fixed, data=None, function=rsurf.ardl, **options):
    data = sample() if data is None else data
    return function(data, "y", ["a", "b"], fixed=fixed, lags=1, time=False, **options)


def test_the_uk_earnings_model_has_its_right_pvalue_and_verdict():
    uk = rsurf.ardl(
        shared_file("data/uk_earnings.csv"),
        "w",
        ["Prod", "UR", "Wedge", "Union"],
        fixed=["D7475", "D7579"],
        lags=(6, 1, 5, 4, 5),
        start="1972Q1",
    )
    test = uk.bounds_test()
    # Two independent simulations gave 0.061 and 0.065, and this one has an error of 0.001.
    assert 0.058 < test.table.loc["t", "p_i1"] < 0.068
    assert test.decision() == "inconclusive"
    assert "D7475, D7579" in test.notes[0]
    assert uk.bounds_test(strict=True).table.loc["t", "p_i1"] == pytest.approx(0.044, abs=0.001)


@pytest.mark.parametrize("rows", [30, 100, 1000])
def test_white_noise_and_impulses_pass_and_patterns_do_not(rows):
    generator = np.random.default_rng(rows)
    passes = [is_like_white_noise(generator.normal(size=rows), rows) for _ in range(1000)]
    assert np.mean(passes) > 0.98

    t = np.arange(rows)
    assert is_like_white_noise(1.0 * (t == 7), rows)
    patterns = [
        t >= rows - 2,
        (t > 10) & (t < 14),
        t % 12 == 0,
        1.0 * (t % 4 == 0) - (t % 4 == 3),
        t**2,
        np.sin(t / 10),
        np.sin(1.6 * t),
        lfilter([1], [1, -0.95], generator.normal(size=rows)),
    ]
    assert not any(is_like_white_noise(1.0 * column, rows) for column in patterns)


def test_in_a_long_series_only_slow_columns_are_held():
    t = np.arange(5000)
    assert is_like_white_noise(1.0 * (t % 5 == 0), len(t))
    assert not is_like_white_noise(1.0 * (t > 4900), len(t))
    assert not is_like_white_noise(np.sin(2 * np.pi * 8 * t / len(t)), len(t))


@pytest.mark.parametrize(
    ("fixed", "keywords"),
    [
        (["noise", "spike"], {"fixed": 2}),
        (["step"], {"breaks": 24 / 60}),
        (["noise", "step"], {"breaks": 24 / 60, "fixed": 1}),
        (["cosine", "sine"], {"fourier": 1.5}),
        (["q1", "q2", "q3"], {"seasonal": 4}),
    ],
    ids=str,
)
def test_columns_that_a_surface_covers_are_read_off_it(fixed, keywords):
    for strict in (False, True):
        test = fit(fixed, strict=strict).bounds_test()
        expected = rsurf.critical_values("t", case=3, k=2, nobs=60, lags=1, **keywords)
        assert test.table.loc["t", "i1_5%"] == pytest.approx(expected.i1)
        assert test.to_dict()["design"]["fixed"] == len(fixed)


@pytest.mark.parametrize("fixed", [["q1", "q2", "q3"], ["1 - step"]], ids=str)
def test_under_a_tested_intercept_the_coding_of_dummies_matters(fixed):
    sources = {
        name: reading.null.is_simulated
        for name, reading in fit(fixed, case=2).bounds_test()._readings.items()
    }
    assert sources["F"] and not sources["Fb"]


@pytest.mark.parametrize(
    "fixed", [["step", "late"], ["step", "kink"], ["window", "sine", "q1", "spike"]], ids=str
)
def test_the_test_holds_its_level(fixed):
    test = fit(fixed).bounds_test()
    assert "simulation" in test.source and "very columns" in test.summary()

    generator = np.random.default_rng(1)
    held = [1.0 * COLUMNS[name][1:] for name in fixed]
    draws = []
    for _ in range(3000):
        y, *xs = generator.normal(size=(3, 61)).cumsum(axis=1)
        others = [*held, *np.diff(xs)]
        draws.append(plain_statistics(np.diff(y), y[:-1], [x[:-1] for x in xs], others, 3))
    draws = pd.DataFrame(draws)
    assert_rate(draws["F"] > test.table.loc["F", "i1_5%"], 0.05)
    assert_rate(draws["t"] < test.table.loc["t", "i1_5%"], 0.05)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("function", "options"),
    [(rsurf.nardl, {"asymmetric": "a"}), (rsurf.qardl, {"quantile": 0.4})],
    ids=["asymmetric", "quantile"],
)
@pytest.mark.filterwarnings("ignore::rsurf.DataWarning")
def test_it_holds_in_the_other_families(function, options):
    fixed = ["step", "sine", "cosine"]
    tests = [fit(fixed, sample(seed), function, **options).bounds_test() for seed in range(1500)]
    assert_rate([test._readings["F"].pvalues[1] < 0.05 for test in tests], 0.05)


@pytest.mark.parametrize("effects", ["none", "entity", "twoway"])
def test_a_panels_null_has_each_units_own_columns(effects):
    spans = [(3, 12), (0, 15), (0, 11), (2, 13)]
    data = panel_walks(np.random.default_rng(2), spans)
    joined = data.unit.map({"u0": 1958, "u1": 1955, "u2": 1953, "u3": 1961})
    data = data.assign(member=1e6 + (data.year >= joined))
    panel = rsurf.panel_ardl(
        data, "y", "a", fixed="member", unit="unit", time="year", lags=1, effects=effects
    )
    design = design_of_test(panel._analysis.regression)
    _, draws = next(blocks(design, (3,), "normal", KEY, 1))

    stride = 2 * (design.nobs + 2)
    shocks = innovations(KEY, 0, 1, 4 * stride).reshape(4, stride)
    by_span = sorted(range(4), key=lambda u: spans[u] if effects == "twoway" else spans[u][1])
    rows = pd.concat([data[data.unit == f"u{unit}"].iloc[1:] for unit in by_span])
    units = [
        null_columns(design, its_shocks, 1, spans[unit][1] - 1)
        for unit, its_shocks in zip(by_span, shocks, strict=True)
    ]
    dy, y_level, levels, short = (np.hstack(part) for part in zip(*units, strict=True))
    others = [*short, rows.member.to_numpy() - 1e6]
    for column in ["unit", "year"][: ["none", "entity", "twoway"].index(effects)]:
        others += list(pd.get_dummies(rows[column], drop_first=True, dtype=float).to_numpy().T)

    plain = plain_statistics(dy, y_level, list(levels), others, 3)
    assert draws["F", 3][1, 0, 0] == pytest.approx(plain["F"])


def test_verify_checks_the_same_null_and_so_exposes_white_noise():
    model = fit(["step", "late"])
    assert model.bounds_test().verify(reps=20_000, seed=1).ok
    assert not model.bounds_test(strict=True).verify(reps=20_000, seed=1).ok


def test_strict_answers_from_a_surface_with_a_note_and_leaves_the_verdict_to_the_bootstrap():
    model = fit(["step", "late"], strict=True)
    test = model.bounds_test()
    white = rsurf.critical_values("F", case=3, k=2, nobs=60, lags=1, fixed=2)
    assert test.table.loc["F", "i1_5%"] == white.i1
    assert "for white noise, which they are not: step, late" in test.notes[0]
    assert model.to_dict()["verdict_from"] == "bootstrap"


def test_columns_that_are_too_long_to_simulate_warn_rather_than_fail():
    rows = 600_000
    data = walks(np.random.default_rng(3), rows).assign(kink=np.maximum(np.arange(rows) - 3e5, 0))
    with pytest.warns(rsurf.DataWarning, match="white noise.*simulates at most"):
        assert "surfaces" in fit(["kink"], data).bounds_test().source


def test_a_folder_without_terms_surfaces_simulates_the_columns(tmp_path, danish):
    plan = {"designs": 20, "draws": 1000, "errors": "t(9)", "domain": {"k": [1, 3], "lags": 1}}
    rsurf.refit(tmp_path, plan=plan)
    for folder in (tmp_path, tmp_path / "linear"):
        test = rsurf.ardl(danish, **DANISH, lags=1, seasonal=True, surfaces=folder).bounds_test()
        assert "simulation" in test.source and "t(9)" in test.source


def test_units_and_means_of_the_columns_change_nothing():
    data = sample()
    moved = data.assign(window=1e9 + 1e-3 * data.window, kink=1e-20 * data.kink)
    first, second = (fit(["window", "kink"], each).bounds_test() for each in (data, moved))
    np.testing.assert_allclose(second.table["i1_5%"], first.table["i1_5%"], rtol=1e-6)
    assert pickle.loads(pickle.dumps(first)).table.equals(first.table)
