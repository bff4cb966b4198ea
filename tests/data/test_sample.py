"""Which rows a model gets, what its report says of them, and where a forecast may begin."""

import numpy as np
import pandas as pd
import pytest
from helpers import panel_walks, walks

import rsurf

DATA = walks(np.random.default_rng(1), 50)
YEARS = np.arange(1970, 2020)
QUARTERS = pd.period_range("1990Q1", periods=50, freq="Q")
DATED = {
    "whole years in a column": DATA.assign(year=YEARS),
    "whole years as the index": DATA.set_axis(YEARS),
    "periods": DATA.set_axis(QUARTERS),
    "fiscal quarters": DATA.set_axis(pd.period_range("1990Q1", periods=50, freq="Q-MAR")),
    "month starts": DATA.set_axis(pd.date_range("1990-01-01", periods=50, freq="MS")),
    "working days": DATA.set_axis(pd.bdate_range("2024-01-01", periods=50)),
    "weeks": DATA.set_axis(pd.date_range("2024-01-05", periods=50, freq="7D")),
    "weekly periods": DATA.set_axis(pd.period_range("2024-01-05", periods=50, freq="W-FRI")),
    "durations": DATA.set_axis(pd.to_timedelta(np.arange(50) * 6, unit="h")),
    "text": DATA.assign(date=[f"Q{each.quarter} {each.year}" for each in QUARTERS]),
    "year and quarter": DATA.assign(year=QUARTERS.year, quarter=QUARTERS.quarter),
    "a counter": DATA.assign(t=np.arange(1, 51)),
}


def fitted(data, **options):
    return rsurf.ardl(data, "y", "a", **{"lags": 2, **options})


def prose(fit):
    return " ".join(fit.report(bootstrap=0).summary().split())


@pytest.mark.parametrize("kind", DATED)
@pytest.mark.parametrize("rows", [1, 4])
def test_a_forecast_begins_right_after_the_sample(kind, rows):
    data = DATED[kind]
    fit = fitted(data.iloc[:40])
    expected = fitted(DATA.iloc[:40]).forecast(DATA.iloc[40 : 40 + rows])
    np.testing.assert_allclose(fit.forecast(data.iloc[40 : 40 + rows]), expected)
    np.testing.assert_allclose(fit.forecast(DATA[40 : 40 + rows].reset_index(drop=True)), expected)
    for first in (39, 41):
        with pytest.raises(rsurf.InputError, match="must start one period after the sample's end"):
            fit.forecast(data.iloc[first : first + rows])


def test_a_forecasts_dates_may_be_written_otherwise_but_keep_the_frequency():
    fit = fitted(DATED["whole years in a column"][:40])
    assert len(fit.forecast(pd.DataFrame({"a": [1.0]}, index=[2010]))) == 1
    with pytest.raises(rsurf.InputError, match="future starts at 2012"):
        fit.forecast(pd.DataFrame({"a": [1.0]}, index=pd.period_range("2012", periods=1, freq="Y")))
    with pytest.raises(rsurf.InputError, match="a row for each of the sample's periods"):
        fit.forecast(pd.DataFrame({"a": [1.0, 2, 3]}, index=[2010, 2012, 2014]))


def test_a_report_says_what_dated_the_rows():
    assert "The rows were dated by 'year'." in prose(fitted(DATED["whole years in a column"]))
    assert "The rows were dated by the index." in prose(fitted(DATED["periods"]))
    assert "No column dated the rows" in prose(fitted(DATA))
    assert fitted(DATED["text"]).to_dict()["dated_by"] == "date"


@pytest.mark.parametrize("edge", [{"end": 2000}, {"end": "2000"}, {"start": -3}])
def test_an_edge_beyond_undated_rows_warns(edge):
    with pytest.warns(rsurf.DataWarning, match="lies beyond the rows.*numbered from 0 to 49"):
        assert fitted(DATA, **edge).nobs == 48


def test_a_range_error_gives_the_datas_own_range():
    with pytest.raises(rsurf.InputError, match="start = 2030: the data run from 1970 to 2019"):
        fitted(DATED["whole years in a column"], start=2030)
    with pytest.raises(rsurf.InputError, match="no column dates the rows.*from 0 to 49"):
        fitted(DATA, start=1980)


@pytest.mark.parametrize("absent", [1, 2, 5])
def test_a_fixed_regressor_needs_no_value_in_the_presample(absent):
    late = DATA.assign(b=DATA["b"].mask(DATA.index < absent))
    fit = fitted(late, fixed="b")
    np.testing.assert_allclose(fit.params, fitted(DATA, fixed="b", start=absent).params)
    assert fit.nobs == 50 - max(absent, 2)
    assert "where 'b' had no value" in fit.notes[0]


def test_the_same_holds_in_each_unit_and_after_other_missing_values():
    panel = panel_walks(np.random.default_rng(1), [(0, 20), (4, 20)])
    depth = panel.groupby("unit").cumcount()
    options = {"unit": "unit", "time": "year", "lags": 1, "fixed": "b"}
    holed = panel.assign(a=panel["a"].mask(depth == 1), b=panel["b"].mask(depth < 3))
    expected = rsurf.panel_ardl(panel[depth > 1], "y", "a", **options)
    np.testing.assert_allclose(rsurf.panel_ardl(holed, "y", "a", **options).params, expected.params)


def test_a_dummy_that_the_lags_cut_off_is_named_as_such():
    data = DATED["whole years in a column"].assign(spike=YEARS == 1972)
    assert fitted(data, fixed="spike").nobs == 48
    with pytest.raises(
        rsurf.InputError,
        match="search's common sample starts at 1974.*cuts off.*'spike'.*1972.*max_lags",
    ):
        fitted(data, fixed="spike", lags=None)
    with pytest.raises(rsurf.InputError, match="estimation sample starts at 1973.*fewer lags"):
        fitted(data, fixed="spike", lags=3)


STORED = {
    "single precision": lambda data: data.astype("float32"),
    "single, then double": lambda data: data.astype("float32").astype(float),
    "single, then text": lambda data: data.astype("float32").astype(str).astype(float),
    "six decimals": lambda data: data.round(6),
    "seven digits": lambda data: data.map(lambda value: float(f"{value:.7g}")),
}


@pytest.mark.parametrize("store", STORED.values(), ids=STORED)
def test_collinearity_is_judged_at_the_datas_precision(store):
    data = DATA + 100
    with pytest.raises(
        rsurf.InputError, match="precision.*'c.L1' is collinear with.*'a.L1', 'b.L1'"
    ):
        rsurf.ardl(store(data.assign(c=data.a / 3 - data.b / 7)), "y", ["a", "b", "c"], lags=1)

    close = data.assign(c=data.a + np.random.default_rng(2).normal(0, 0.01, 50))
    fit = rsurf.ardl(store(close), "y", ["a", "c"], lags=1)
    assert fit.adjustment["estimate"] == pytest.approx(
        rsurf.ardl(close, "y", ["a", "c"], lags=1).adjustment["estimate"], abs=0.002
    )


def test_coarse_data_are_not_taken_for_rounding_error():
    data = DATA.round().assign(spike=DATA.index == 20, pair=DATA.index.isin([20, 21]))
    assert fitted(data, fixed=["spike", "pair"]).nobs == 48


def test_a_forecast_takes_polars_frames():
    polars = pytest.importorskip("polars")
    fit = fitted(DATED["whole years in a column"][:40])
    future = {"year": [2010, 2011], "a": [1.0, 2.0]}
    for frame in (polars.DataFrame(future), polars.LazyFrame(future)):
        np.testing.assert_allclose(fit.forecast(frame), fit.forecast(pd.DataFrame(future)))


def test_after_trading_days_a_forecast_need_only_come_later():
    days = pd.bdate_range("2024-01-01", periods=53).delete([10, 40, 45])
    data = DATA.set_axis(days)
    fit = fitted(data[:39], allow_gaps=True)
    np.testing.assert_allclose(fit.forecast(data[39:]), fitted(DATA[:39]).forecast(DATA[39:]))
    with pytest.raises(rsurf.InputError, match="must start after the sample's end"):
        fit.forecast(data[38:])


def test_formulas_have_the_precision_of_their_columns():
    levels = np.exp(DATA / 100)
    levels = levels.assign(c=levels.a * levels.b).astype("float32")
    assert rsurf.ardl(levels, "log(y)", ["log(a)", "log(c)"], lags=1).nobs == 49
    with pytest.raises(rsurf.InputError, match="precision.*collinear"):
        rsurf.ardl(levels, "log(y)", ["log(a)", "log(b)", "log(c)"], lags=1)


@pytest.mark.parametrize("year", [1500, 2300])
@pytest.mark.parametrize("frequency", ["Q", "M", "W"])
def test_periods_of_any_century(year, frequency):
    pyplot = pytest.importorskip("matplotlib.pyplot")
    periods = pd.period_range(pd.Period(f"{year}-01-10", frequency), periods=42)
    data = walks(np.random.default_rng(1), 42, "ya").set_axis(periods)
    fit = rsurf.ardl(data[:40], "y", "a", lags=1)
    assert fit.resid.index.equals(periods[1:40])
    assert fit.forecast(data[["a"]][40:]).index.equals(periods[40:])

    figure = fit.plot("equilibrium")
    assert str(figure.axes[0].lines[0].get_xdata()[0]).startswith(str(year))
    pyplot.close(figure)
