import numpy as np
import pandas as pd
import pytest
from helpers import DANISH, walks
from statsmodels.tsa.ardl import ARDL, UECM
from statsmodels.tsa.deterministic import DeterministicProcess, Fourier

import rsurf


@pytest.fixture
def data(danish):
    return (
        danish.to_period("Q").assign(spike=lambda frame: np.arange(len(frame)) == 30).astype(float)
    )


def model(data, kind=ARDL, lags=3, order=None, **options):
    return kind(
        data.lrm, lags, data[DANISH["x"]], order or {"lry": 1, "ibo": 3, "ide": 2}, **options
    ).fit()


@pytest.mark.parametrize("kind", [ARDL, UECM])
def test_the_danish_model(data, kind):
    test = rsurf.bounds_test(model(data, kind), case=3)
    assert test.table["statistic"][:3].tolist() == pytest.approx(
        [6.205875, -4.547939, 8.161935], abs=1e-6
    )
    assert (test.decision(), test.decision(0.001)) == (
        "level relationship",
        "no level relationship",
    )
    assert rsurf.bounds_test(model(data, kind), case=2).table.loc[
        "F", "statistic"
    ] == pytest.approx(5.116768, abs=1e-6)


@pytest.mark.parametrize("labelled", [True, False])
def test_fixed_regressors_seasons_hold_back_and_q_0_are_honoured(data, labelled):
    parts = data.lrm, data[DANISH["x"]], data[["spike"]]
    y, exog, fixed = parts if labelled else (part.to_numpy() for part in parts)
    keys = DANISH["x"] if labelled else range(3)
    result = ARDL(
        y,
        2,
        exog,
        {keys[0]: 0, keys[2]: 2},
        trend="ct",
        fixed=fixed,
        seasonal=True,
        period=4,
        hold_back=6,
    ).fit()
    names = pd.Series(result.model.exog_names)
    sums = np.array(
        [
            names.str.startswith(f"{stem}.L")
            for stem in (("lrm", "lry", "ide") if labelled else ("y", "x0", "x2"))
        ],
        float,
    )
    gaps = sums @ result.params - [1, 0, 0]
    expected = gaps @ np.linalg.solve(sums @ np.asarray(result.cov_params()) @ sums.T, gaps) / 3
    row = rsurf.bounds_test(result).table.loc["F"]
    assert row["statistic"] == pytest.approx(expected)
    assert row["p_i1"] == pytest.approx(
        rsurf.pvalue(expected, "F", case=5, k=2, nobs=49, lags=(2, 0, 2), fixed=1, seasonal=4).i1
    )


def test_every_way_to_ask_for_seasons_agrees(data):
    process = DeterministicProcess(data.index, constant=True, seasonal=True)
    expected = (
        rsurf.ardl(data, **DANISH, lags=(3, 1, 3, 2), seasonal=True, case=2).bounds_test().table
    )
    for options in (
        {"seasonal": True},
        {"seasonal": True, "trend": "n"},
        {"deterministic": process, "trend": "n"},
    ):
        np.testing.assert_allclose(
            rsurf.bounds_test(model(data, **options), case=2).table, expected, rtol=1e-7
        )


def test_a_long_wave_gets_the_bounds_of_a_fourier_pair(data):
    process = DeterministicProcess(data.index, constant=True, additional_terms=[Fourier(40, 1)])
    row = rsurf.bounds_test(model(data, deterministic=process, trend="n")).table.loc["F"]
    design = {"case": 3, "k": 3, "nobs": 52, "lags": (3, 1, 3, 2)}
    assert row["p_i1"] == pytest.approx(
        rsurf.pvalue(row["statistic"], "F", fourier=52 / 40, **design).i1
    )
    assert row["i1_5%"] > 1.1 * rsurf.critical_values("F", fixed=2, **design).i1


@pytest.mark.parametrize(("trend", "case"), [("n", None), ("n", 2), ("t", None), ("t", 4)])
def test_a_users_full_set_of_dummies_is_an_intercept(data, trend, case):
    dummies = pd.get_dummies(data.index.quarter, dtype=float).set_index(data.index)
    test = rsurf.bounds_test(model(data, trend=trend, fixed=dummies), case=case)
    own_case = case or {"n": 3, "t": 5}[trend]
    own = rsurf.ardl(data, **DANISH, lags=(3, 1, 3, 2), seasonal=True, case=own_case)
    assert test.to_dict()["design"]["case"] == own_case
    np.testing.assert_allclose(test.table, own.bounds_test().table, rtol=1e-6)


def test_the_order_of_regime_dummies_does_not_matter(data):
    regimes = pd.get_dummies(np.arange(len(data)) > 30, dtype=float).set_index(data.index)
    first, second = (
        rsurf.bounds_test(model(data, trend="n", fixed=dummies), case=2).table["statistic"]
        for dummies in (regimes, regimes.iloc[:, ::-1])
    )
    np.testing.assert_allclose(first, second)


def test_dummies_that_span_an_intercept_get_its_bounds_even_in_case_1(data):
    dummies = pd.get_dummies(data.index.quarter, dtype=float).set_index(data.index)
    result = model(data, trend="n", fixed=dummies)
    asked, default = (rsurf.bounds_test(result, case=case).table for case in (1, None))
    np.testing.assert_allclose(asked["statistic"], default["statistic"])
    np.testing.assert_allclose(asked["i1_5%"], default["i1_5%"], rtol=0.015)


@pytest.mark.parametrize(
    ("options", "case", "message"),
    [
        ({}, 5, "contradicts.*use case 2, 3"),
        ({"trend": "n"}, 3, "use case 1"),
        ({"trend": "t"}, 5, "no case has"),
        ({"lags": [1, 3]}, 3, "1 to p"),
        ({"lags": 0}, 3, "1 to p"),
        ({"causal": True}, 3, "0 to q"),
        ({"order": {"lry": [0, 2]}}, 3, "'lry'"),
    ],
)
@pytest.mark.filterwarnings("ignore:exog contains variables")
def test_models_that_the_test_does_not_cover(data, options, case, message):
    with pytest.raises(rsurf.InputError, match=message):
        rsurf.bounds_test(model(data, **options), case=case)


def test_anything_else_is_refused(data):
    with pytest.raises(rsurf.InputError, match="ARDL or UECM"):
        rsurf.bounds_test(data)


@pytest.mark.parametrize("model", [ARDL, UECM])
@pytest.mark.parametrize("as_arrays", [False, True])
def test_data_that_change_after_the_fit_do_not_matter(danish, model, as_arrays):
    data = danish.to_period("Q")
    y, x, fixed = (data[names].copy() for names in ("lrm", ["lry", "ibo"], ["ide"]))
    if as_arrays:
        y, x, fixed = (np.array(each) for each in (y, x, fixed))
    result = model(y, 2, x, 2, fixed=fixed).fit()
    before = rsurf.bounds_test(result).table

    for each in (y, x, fixed):
        (each if as_arrays else each.iloc)[10:] = 0.5
    if not as_arrays:
        del x["lry"]
    pd.testing.assert_frame_equal(rsurf.bounds_test(result).table, before)
    expected = rsurf.ardl(data, "lrm", ["lry", "ibo"], fixed="ide", lags=2).bounds_test().table
    np.testing.assert_allclose(before["statistic"], expected["statistic"])


def test_a_calendar_trend_keeps_its_uneven_steps():
    from statsmodels.tsa.deterministic import CalendarTimeTrend, DeterministicProcess

    def fitted(frequency):
        data = walks(np.random.default_rng(1), 30, "ya")
        data.index = pd.date_range("2001-01-01", periods=30, freq=frequency)
        trend = CalendarTimeTrend("D", constant=True, order=1, base_period="2001-01-01")
        process = DeterministicProcess(data.index, additional_terms=[trend])
        return UECM(data.y, 1, data[["a"]], 1, trend="n", deterministic=process).fit()

    uneven = fitted("B")
    test = rsurf.bounds_test(uneven, case=5)
    assert test.table.loc["t", "statistic"] == pytest.approx(uneven.tvalues["y.L1"], rel=1e-9)
    assert "follows the calendar" in " ".join(test.notes)
    with pytest.raises(rsurf.InputError, match="use case 5"):
        rsurf.bounds_test(uneven, case=4)
    assert "calendar" not in " ".join(rsurf.bounds_test(fitted("D"), case=4).notes)
