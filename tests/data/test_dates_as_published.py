"""Dates as publishers write them, each checked against the same numbers without dates."""

import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from babel.dates import format_date
from hypothesis import given, settings
from hypothesis import strategies as st

import rsurf
from rsurf._data.dates.interpretation import interpret_dates
from rsurf._data.dates.notation import is_date, parse_date
from rsurf._data.dates.window import rows_between
from rsurf._data.dates.words import is_time_word, is_year_word, month_number, quarter_number

ROWS = 60
DATA = pd.DataFrame(np.random.default_rng(0).normal(size=(ROWS, 2)).cumsum(0), columns=["y", "x"])
QUARTERS = pd.period_range("1974Q1", periods=ROWS, freq="Q")
MONTHS = pd.period_range("1974-01", periods=ROWS, freq="M")


def params(frame, **options):
    return rsurf.ardl(frame, "y", ["x"], lags=1, **options).params.to_numpy()


def timeline_of(cells):
    return interpret_dates(pd.Series(cells), "date").timeline


def window(cells, start=None, end=None):
    return np.flatnonzero(rows_between(timeline_of(cells), start, end)).tolist()


SPELLINGS = {
    (2019, 1, 12): "FY2019|FY 2019/20|2019-2020|2019 [YR2019]|YR2019|Y2019|2019p|2019 (p)|2019*|"
    "2019e|2019 1/|2019²|2019 p/|2019-20 (RE)|2019年|2019年度|2019 г.|Año 2019|2019 [note 3]|"
    "2019JJ00|2019 (provisional)|Fiscal year 2019",
    (1987, 7, 3): "1987 Qtr 3|3rd quarter 1987|T3 1987|3. Quartal 1987|1987-Q3|Jul - Sep 1987|"
    "1987 Jul-Sep|1987年第三季度|1987年3季度|1987년 3분기|1987年7-9月期|1987K3|III trimestre 1987|"
    "3er trimestre de 1987|3º trimestre 1987|Third quarter of 1987|1987Q3 [YR1987Q3]|1987 Q3 p|"
    "1987p Q3|III квартал 1987 г.|Q3 FY1987|1987-88 Q3|September quarter 1987|3T1987|"
    "juil.-sept. 1987|July to September 1987|Jul 1987 - Sep 1987|الربع الثالث 1987",
    (1974, 3, 1): "1974M03|1974 MAR|1974-M03|März 1974|marzo de 1974|1974年3月|1974년 3월|"
    "tháng 3 năm 1974|Mar 1974 (r)|1974MM03|Mrz 1974|1974M03 [1974M03]",
    (1974, 7, 6): "1974-S2|H2 1974|2H1974|2. Halbjahr 1974|1974年下半年|second half of 1974",
    (87, 7, 3): "T3 87|3T87|Qtr 3 87|Q3 FY87|Jul-Sep 87",
    (74, 12, 1): "dic-74|Dez 74|déc.-74",
}


@pytest.mark.parametrize("expected", SPELLINGS)
def test_each_spelling_names_its_period(expected):
    wrong = {}
    for cell in SPELLINGS[expected].split("|"):
        readings = parse_date(cell).values()
        periods = {(moment.year, moment.month, moment.span_months) for moment in readings}
        if periods != {expected}:
            wrong[cell] = periods
    assert not wrong


def test_labels_and_codes_are_not_dates():
    labels = (
        "market 12|Marketing 2019|decile 10|set 12|firm 12|T101|A2019|1001a|2019b|S1-12|K2 10|"
        "survey of 2019, final|2019 (Denmark)|ISO 9001|Apr 2019-20|FY2019 Jan|wave-12|I-95|"
        "year 12|Q1|M2|NY.GDP.2015|12e|1990-1994"
    )
    assert [label for label in labels.split("|") if is_date(label)] == []


@pytest.mark.parametrize("pattern", ["MMM y", "LLLL y", "d MMMM y"])
def test_a_column_settles_the_language_of_its_months(pattern):
    languages = "es fr de it pt nl ru uk pl cs hr sl tr el fi hu ro sv id ar ar_SY hi th he"
    for language in languages.split():
        cells = [format_date(month.start_time, pattern, locale=language) for month in MONTHS[:24]]
        assert timeline_of(cells).labels.equals(MONTHS[:24]), language


def test_words_for_months_quarters_and_time():
    assert [month_number(word) for word in ("January", "ene", "M03", "3月")] == [1, 1, 3, 3]
    assert [month_number(word) for word in ("listopad", "Denmark", "3", None)] == [None] * 4
    assert {quarter_number(word) for word in ("Q3", "Qtr 3", "III", "Jul-Sep")} == {3}
    assert all(map(is_time_word, ["Año", "TIME_PERIOD", "Mes", "FY", "日期"]))
    assert not any(map(is_time_word, ["", "lrm", "fiscal", "year effect"]))
    assert is_year_word("Fiscal year")
    assert not is_year_word("month")


def test_english_dates_and_labels_do_not_load_babel():
    code = (
        "import sys; from rsurf._data.dates.notation import is_date;"
        "cells = ['1987 Qtr 3', 'Jan - Mar 1974', 'FY2019', 'Denmark', 'firm 12', '5.25', 'A12'];"
        "list(map(is_date, cells)); assert 'babel' not in sys.modules"
    )
    subprocess.run([sys.executable, "-c", code], check=True)


WEEKS = pd.date_range("2020-06-01", periods=ROWS, freq="7D")
HOURS = pd.date_range("2023-10-28", periods=ROWS, freq="60min", tz="Europe/Berlin")
DAYS = pd.date_range("2023-03-01", periods=ROWS, freq="D", tz="Europe/London")
COLUMNS = {
    "marked years": [*range(1960, 2018), "2018 (1)", "2019p"],
    "marked floats": [*np.arange(1960.0, 2019.0), "2019*"],
    "split years": [f"FY {year}/{(year + 1) % 100:02}" for year in range(1960, 2020)],
    "bracketed quarters": QUARTERS.strftime("%Y(%q)"),
    "Dutch quarters": QUARTERS.strftime("%YKW0%q"),
    "rolling quarters": [f"{(m - 2).strftime('%b')}-{m.strftime('%b %Y')}" for m in MONTHS],
    "ISO weeks": WEEKS.strftime("%G-W%V"),
    "German weeks": WEEKS.strftime("KW %V %G"),
    "Stata's weeks": [f"{2020 + week // 52}w{week % 52 + 1}" for week in range(ROWS)],
    "pandas' weeks": WEEKS.to_period("W-WED").astype(str),
    "hours with offsets": HOURS.astype(str),
    "hours with zones": HOURS.strftime("%Y-%m-%d %H:%M %Z"),
    "days with offsets": DAYS.astype(str),
    "days in universal time": DAYS.tz_convert("UTC").astype(str),
    "months made dates": [*MONTHS[:30].strftime("%b %Y"), *MONTHS[30:].start_time],
}


@pytest.mark.parametrize("kind", COLUMNS)
def test_newest_first_is_sorted(kind):
    frame = DATA.assign(when=list(COLUMNS[kind]))[::-1].reset_index(drop=True)
    frame = frame[["when", "y", "x"]]
    with pytest.warns(rsurf.DataWarning, match="newest first"):
        np.testing.assert_allclose(params(frame), params(DATA))


@pytest.mark.parametrize("kind", COLUMNS)
def test_start_and_end_are_written_like_the_rows(kind):
    cells = list(COLUMNS[kind])
    assert window(cells, cells[27], cells[-2]) == list(range(27, ROWS - 1))


INDEXES = [
    *(
        pd.period_range("2001-01-03", periods=ROWS, freq=freq)
        for freq in ("W", "W-WED", "2W", "5W", "2Q", "30D", "15min", "ms")
    ),
    pd.timedelta_range("0s", periods=ROWS, freq="90min"),
    HOURS,
    DAYS,
]


@pytest.mark.parametrize("index", INDEXES, ids=lambda index: index.freqstr)
def test_an_index_sorts_the_rows_and_keeps_its_labels(index):
    frame = DATA.set_axis(index)
    with pytest.warns(rsurf.DataWarning, match="newest first"):
        fit = rsurf.ardl(frame[::-1], "y", ["x"], lags=1, end=index[49])
    np.testing.assert_allclose(fit.params, params(DATA[:50]))
    assert fit.resid.index.equals(index[1:50])

    with pytest.raises(rsurf.InputError, match="gap"):
        params(frame.drop(index[20]))


@pytest.mark.parametrize(
    "cells",
    [
        [*range(1974, 1986), *QUARTERS[:48].astype(str)],
        [*range(1960, 2018), "2018 Q1", "2018 Q2"],
        [cell for year in range(1974, 1986) for cell in [*(f"{year}Q{q}" for q in "1234"), year]],
        [*QUARTERS[:20].astype(str), *MONTHS[:40].astype(str)],
        [*range(1974, 1986), *MONTHS[:48].start_time],
    ],
)
def test_mixed_frequencies_are_named(cells):
    frame = DATA.assign(period=cells)
    for options in ({}, {"time": "period"}):
        with pytest.raises(rsurf.InputError, match=rf"frequencies: the row dated '{cells[0]}'"):
            params(frame, **options)


def test_a_mixed_column_beside_the_dates_does_no_harm():
    frame = DATA.assign(base=["2010", "2015Q1", "2015Q2"] * 20, date=QUARTERS.astype(str))
    np.testing.assert_allclose(params(frame), params(DATA))


@settings(max_examples=25, derandomize=True, deadline=None)
@given(
    year_end=st.sampled_from(["JAN", "MAR", "JUN", "SEP", "DEC"]),
    row=st.integers(0, ROWS - 1),
    spelling=st.sampled_from(["%FQ%q", "%Fq%q", "%F Q%q", "Q%q %F", "%F Qtr %q"]),
)
def test_every_spelling_of_a_fiscal_quarter_agrees(year_end, row, spelling):
    index = pd.period_range("1974Q1", periods=ROWS, freq=f"Q-{year_end}")
    edge = index[row].strftime(spelling)
    assert window(index, edge, edge) == [row]


def test_months_and_fiscal_years_on_a_fiscal_index():
    index = pd.period_range("1974Q1", periods=ROWS, freq="Q-MAR")
    assert window(index, "Apr - Jun 1975", "Apr - Jun 1975") == [8]
    assert window(index, "FY1976", "1975/76") == [8, 9, 10, 11]


def test_an_edge_follows_the_convention_of_the_rows():
    days = pd.bdate_range("2024-01-01", periods=ROWS)
    assert window(days.strftime("%d/%m/%Y"), "03/02/2024")[0] == 25
    assert window(1974 + np.arange(ROWS) / 4, 1974.5, 1975) == [2, 3, 4, 5, 6, 7]
    assert window(np.arange(1960, 2020), "FY1962", "1963p") == [2, 3]


def test_an_edge_may_fall_on_a_holiday_after_renumbering():
    timeline = timeline_of(pd.bdate_range("2024-01-01", periods=5))
    timeline = timeline._replace(periods=np.array([0, 1, np.nan, 2, 3]))
    assert rows_between(timeline, "2024-01-03", None)[[0, 1, 3, 4]].tolist() == [0, 0, 1, 1]
    assert rows_between(timeline, None, "2024-01-03")[[0, 1, 3, 4]].tolist() == [1, 1, 0, 0]
