"""Rows are never fitted in the wrong order in silence, and gaps are closed only on request."""

import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import rsurf

pytestmark = pytest.mark.filterwarnings("error::rsurf.DataWarning")

INPUTS = Path(__file__).parents[1] / "fixtures" / "inputs"
ROWS = 48
COUNT = np.arange(ROWS)
CLEAN = pd.DataFrame(np.random.default_rng(0).normal(size=(ROWS, 2)).cumsum(0), columns=["y", "x"])
MONTHS = pd.date_range("2015-03-01", periods=ROWS, freq="MS")
QUARTERS = pd.period_range("2001Q2", periods=ROWS, freq="Q")
DAYS = pd.date_range("2020-02-10", periods=ROWS)
SPANISH = "enero febrero marzo abril mayo junio julio agosto septiembre octubre noviembre diciembre"
SPANISH_MONTHS = np.array(SPANISH.split())[MONTHS.month - 1]
QUARTER_WORDS = [f"Q{quarter}" for quarter in QUARTERS.quarter]


def fit(data, **options):
    return rsurf.ardl(data, "y", "x", lags=1, **options)


def assert_right(result):
    np.testing.assert_allclose(result.params, fit(CLEAN).params)


def backwards(data):
    return data.iloc[::-1].reset_index(drop=True)


def written_once(years):
    years = pd.Series(years)
    return years.where(years != years.shift())


@pytest.mark.parametrize(
    ("name", "options", "statistic"),
    [
        ("newest_year_in_last_column", {}, 5.4869),
        ("year_written_once", {}, 5.4869),
        ("trading_days_newest", {"allow_gaps": True}, 5.4869),
        ("holiday_row", {"allow_gaps": True, "start": "2024-01-10"}, 6.6161),
    ],
)
def test_downloads(name, options, statistic):
    warnings.filterwarnings("ignore", "The rows were dated")
    result = rsurf.ardl(INPUTS / f"{name}.csv", "lrm", ["lry", "ibo", "ide"], lags=1, **options)
    assert result.bounds_test().table.loc["F", "statistic"] == pytest.approx(statistic, abs=1e-4)


DATED = {
    "years": {"area": "DK", "reported": 1970 + COUNT},
    "decimal years": {"area": "DK", "when": 1970 + COUNT / 4},
    "month names": {"Año": MONTHS.year, "Mes": SPANISH_MONTHS},
    "unknown names": {"a": MONTHS.year, "b": MONTHS.month_name()},
    "quarters": {"Jahr": QUARTERS.year, "Quartal": QUARTERS.quarter},
    "days": {"année": DAYS.year, "mois": DAYS.month, "jour": DAYS.day},
    "weeks": {"year": 2001 + (COUNT + 30) // 52, "week": 1 + (COUNT + 30) % 52},
    "fiscal": {"year": MONTHS.year - (MONTHS.month < 4), "month": MONTHS.month_name()},
    "once": {"Year": written_once(QUARTERS.year), "Quarter": QUARTER_WORDS},
    "once, last": {"Year": written_once(MONTHS.year[::-1])[::-1].array, "Month": MONTHS.month},
    "one column": {
        "when": [
            f"{date.year} Q1" if date.quarter == 1 else f"Q{date.quarter}" for date in QUARTERS
        ]
    },
}


@pytest.mark.parametrize("kind", DATED)
def test_dates_are_found_in_either_order(kind):
    data = CLEAN.assign(**DATED[kind])
    assert_right(fit(data))
    with pytest.warns(rsurf.DataWarning, match="newest first"):
        assert_right(fit(backwards(data)))
    with pytest.warns(rsurf.DataWarning, match="runs backwards"):
        fit(backwards(data), time=False)


def test_joined_dates_are_named_and_noted():
    with pytest.warns(rsurf.DataWarning, match="sorted by 'Year and Quarter'"):
        result = fit(backwards(CLEAN.assign(**DATED["once"])))
    assert result.sample == ("2001Q3", "2013Q1")
    assert any("written once" in note for note in result.notes)


@pytest.mark.parametrize(
    "cells",
    [
        [f"survey of {year}, final" for year in 1970 + COUNT],
        SPANISH_MONTHS,
        QUARTER_WORDS,
        (MONTHS - pd.Timestamp("1899-12-30")).days,
        MONTHS.year * 100 + MONTHS.month,
        [f"Woche {number}" for number in COUNT],
        (MONTHS - pd.Timestamp("2010-01-01")).days,
        (MONTHS - pd.Timestamp("1970-01-01")).total_seconds(),
        (DAYS - pd.Timestamp("1970-01-01")).total_seconds() * 1000,
        [f"{year % 100:02}/{(year + 1) % 100:02}" for year in 1970 + COUNT],
        [f"{date.year - 1911}年{date.month}月" for date in MONTHS],
        DAYS.strftime("%d/%m"),
        2510 + COUNT,
        pd.date_range("2020-01-01", periods=ROWS, freq="5min").strftime("%H:%M"),
    ],
)
def test_what_looks_like_time_warns_or_stops(cells):
    data = CLEAN.assign(other=cells)
    with pytest.warns(rsurf.DataWarning, match="'other' holds no dates"):
        assert_right(fit(data))
    with pytest.raises(rsurf.InputError, match=r"'other'.*backwards.*time=False"):
        fit(backwards(data))
    with pytest.raises(rsurf.InputError, match=r"'other'.*backwards"):
        fit(backwards(data).assign(obs=COUNT))
    with pytest.warns(rsurf.DataWarning, match="'other' holds no dates"):
        assert_right(fit(backwards(data).iloc[::-1]))


@pytest.mark.parametrize(
    ("name", "cells", "finding"),
    [
        ("rank", COUNT[::-1], "runs backwards"),
        ("months", 60 - COUNT, "runs backwards"),
        ("tenure", np.append(COUNT[:10], COUNT[:-10]), "starts over"),
    ],
)
def test_a_count_that_may_not_be_time_only_warns(name, cells, finding):
    data = CLEAN.assign(**{name: cells})
    with pytest.warns(rsurf.DataWarning, match=f"'{name}' {finding}"):
        assert_right(fit(data))
    assert_right(fit(data, time=False))


def test_rows_that_were_reversed_only_warn():
    data = backwards(CLEAN).iloc[::-1]
    with pytest.warns(rsurf.DataWarning, match="the index runs backwards"):
        assert_right(fit(data))
    assert_right(fit(data, time=False))


def test_a_falling_count_named_for_time_stops():
    with pytest.raises(rsurf.InputError, match=r"'qdate'.*backwards"):
        fit(CLEAN.assign(qdate=100 - COUNT))


@pytest.mark.parametrize("trend", ["year", "(year - 1990)^2"])
def test_years_that_the_model_uses_may_not_run_backwards(trend):
    data = CLEAN.assign(year=1970 + COUNT)
    fit(data, fixed=[trend])
    with pytest.raises(rsurf.InputError, match=r"'year'.*backwards"):
        fit(backwards(data), fixed=[trend])


@pytest.mark.parametrize(
    ("dates", "right", "late"),
    [
        (QUARTERS, {"index": ["2013Q2"]}, {"index": ["2013Q4"]}),
        (QUARTERS, {"Date": ["2013Q2"]}, {"Date": ["2013Q4"]}),
        (1970 + COUNT, {"YEAR": [2018]}, {"YEAR": [2020]}),
    ],
)
def test_a_single_future_row_is_dated_however_it_is_labelled(dates, right, late):
    def future(columns):
        frame = pd.DataFrame({"x": [1.0], **columns})
        return frame.set_index("index") if "index" in columns else frame

    result = fit(CLEAN.set_axis(dates))
    result.forecast(future(right))
    with pytest.raises(rsurf.InputError, match="one period after"):
        result.forecast(future(late))


@pytest.mark.parametrize("allow_gaps", [False, True])
@pytest.mark.parametrize("spelling", ["%d %b", "%d-%b", "%b %d"])
def test_days_without_a_year_are_not_sorted_as_months(spelling, allow_gaps):
    data = CLEAN.assign(date=DAYS.strftime(spelling))
    with pytest.raises(rsurf.InputError, match="no readable date in 'date'"):
        fit(data, allow_gaps=allow_gaps)
    assert_right(fit(data, time=False))


def test_months_that_stand_by_name_are_sorted():
    data = CLEAN.assign(date=MONTHS.strftime("%b-%y")).sort_values("date")
    with pytest.warns(rsurf.DataWarning, match="sorted"):
        assert_right(fit(data))


def test_an_index_of_years_that_starts_over_stops():
    half = CLEAN[:24].set_axis(2500 + COUNT[:24])
    with pytest.raises(rsurf.InputError, match=r"the index.*starts over.*unit.*reset_index"):
        fit(pd.concat([half, half]))


def test_row_numbers_that_start_over_only_warn():
    appended = pd.concat([CLEAN[:24], CLEAN[24:].reset_index(drop=True)])
    with pytest.warns(rsurf.DataWarning, match="the index starts over"):
        assert_right(fit(appended))


def test_row_numbers_that_start_over_with_each_unit_stop():
    stacked = pd.concat([CLEAN[:24].assign(country=name) for name in ("Chile", "Peru")])
    with pytest.raises(rsurf.InputError, match=r"panel.*'country'"):
        fit(stacked)


@pytest.mark.parametrize("seed", range(13))
def test_series_are_not_taken_for_time(seed):
    generator = np.random.default_rng(seed)
    others = {
        "line": np.linspace(2190, 1510, ROWS),
        "price": 2100 - generator.uniform(0, 9, ROWS).cumsum(),
        "banks": 1900 - generator.integers(0, 2, ROWS).cumsum(),
        "staff": 1800 + generator.integers(-2, 3, ROWS).cumsum(),
        "debt": 40_000 - 30 * COUNT,
        "rating": generator.integers(1, 5, ROWS),
        "data": generator.normal(size=ROWS),
        "dummy": COUNT % 2,
        "regime": COUNT // 12,
        "id": COUNT,
        "base": np.where(COUNT < 30, "2015=100", "2010=100"),
        "days": generator.integers(18, 24, ROWS),
        "score": [f"{home}:{away}" for home, away in generator.integers(0, 5, (ROWS, 2))],
    }
    first = list(others)[seed]
    assert_right(fit(CLEAN.assign(**{first: others[first]})))
    assert_right(fit(CLEAN.assign(**others)))


@pytest.mark.parametrize("order", ["firm", "when"])
@pytest.mark.parametrize("extra", [{}, {"obs": COUNT}])
@pytest.mark.parametrize(
    "dates",
    [1990 + COUNT % 16, 1 + COUNT % 16, [f"survey of {year}" for year in 1990 + COUNT % 16]],
)
def test_a_panel_needs_its_unit(order, extra, dates):
    panel = CLEAN.assign(firm=np.repeat(["a", "b", "c"], 16), when=dates)
    panel = panel.sort_values(order, kind="stable", ignore_index=True).assign(**extra)
    with pytest.raises(rsurf.InputError, match="unit='firm'"):
        fit(panel)


@pytest.mark.parametrize("as_numbers", [False, True])
def test_irregular_dates_can_be_taken_as_consecutive(as_numbers):
    days = np.random.default_rng(1).integers(1, 9, ROWS).cumsum()
    dates = pd.Timestamp("2020-01-01") + pd.to_timedelta(days, "D")
    data = CLEAN.assign(date=dates.strftime("%Y%m%d").astype(int) if as_numbers else dates)
    with pytest.raises(rsurf.InputError, match="--allow-gaps"):
        fit(data)
    assert_right(fit(data, allow_gaps=True))
    with pytest.raises(rsurf.InputError, match="repeated"):
        fit(data.iloc[[0, *COUNT]], allow_gaps=True)


def test_an_empty_row_is_dropped_on_request():
    data = CLEAN.set_axis(np.delete(np.arange(ROWS + 1), 20)).reindex(range(ROWS + 1))
    assert_right(fit(data, allow_gaps=True))

    data.index = pd.bdate_range("2024-01-01", periods=ROWS + 1)
    with pytest.raises(rsurf.InputError, match="--allow-gaps"):
        fit(data)
    result = fit(data, allow_gaps=True, end="2024-01-29")
    assert result.sample[1] == "2024-01-26"
    assert "Dropped 1 row with no values and closed 1 gap" in " ".join(result.notes)
    with pytest.raises(rsurf.InputError, match="seasonal"):
        fit(data, allow_gaps=True, seasonal=True)


def test_a_panel_closes_only_the_gaps_that_all_units_share():
    panel = CLEAN.assign(firm=COUNT // 16, year=1990 + COUNT % 16)
    gapped = panel.assign(year=panel["year"].where(panel["year"] < 1998, panel["year"] + 3))

    def params(data, **options):
        return rsurf.panel_ardl(data, "y", "x", lags=1, unit="firm", time="year", **options).params

    np.testing.assert_allclose(params(gapped, allow_gaps=True), params(panel))
    with pytest.raises(rsurf.InputError, match="Other units have dates there"):
        params(gapped.drop(3), allow_gaps=True)
