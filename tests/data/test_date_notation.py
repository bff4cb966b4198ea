"""One cell read as a date, in each notation."""

import datetime as dt

import pandas as pd
import pytest

from rsurf._data.dates.notation import Moment, parse_date
from rsurf._data.names import date_text


@pytest.mark.parametrize(
    ("cell", "moment"),
    [
        ("1974", Moment(1974, span_months=12)),
        ("1974Q2", Moment(1974, 4, span_months=3)),
        ("1974:IV", Moment(1974, 10, span_months=3)),
        ("Q3 '74", Moment(74, 7, span_months=3)),
        ("2Q1974", Moment(1974, 4, span_months=3)),
        ("1974H2", Moment(1974, 7, span_months=6)),
        ("1974m3", Moment(1974, 3, span_months=1)),
        ("Mar-74", Moment(74, 3, span_months=1)),
        ("19740331", Moment(1974, 3, 31)),
        ("1974年3月31日", Moment(1974, 3, 31)),
        ("Sunday, 31st March 1974", Moment(1974, 3, 31)),
        ("1974-03-31 12:05 AM", Moment(1974, 3, 31, seconds=300)),
        ("1974-03-31 1:00:30 PM", Moment(1974, 3, 31, seconds=46_830)),
        (dt.date(1974, 3, 31), Moment(1974, 3, 31)),
        (pd.Timestamp("1974-03-31 01:00"), Moment(1974, 3, 31, seconds=3600)),
    ],
)
def test_a_plain_date_has_one_reading(cell, moment):
    assert parse_date(cell) == {"any": moment}


@pytest.mark.parametrize(
    ("cell", "conventions"),
    [
        ("03/04/1974", {"day first", "month first"}),
        ("31/03/1974", {"day first"}),
        ("1974-03", {"quarter", "month"}),
        ("1974/75", {"financial year"}),
        ("2002/03", {"quarter", "month", "financial year"}),
    ],
)
def test_an_ambiguous_date_keeps_every_possible_reading(cell, conventions):
    assert set(parse_date(cell)) == conventions


@pytest.mark.parametrize("cell", ["", "wave 3", "1974Q5", "1974-02-30", "12.5", None, pd.NaT])
def test_other_cells_have_no_reading(cell):
    assert parse_date(cell) == {}


def test_a_label_shows_its_time_unless_that_is_midnight():
    assert date_text(pd.Timestamp("1974-03-31")) == "1974-03-31"
    assert date_text(pd.Timestamp("1974-03-31 09:30")) == "1974-03-31 09:30:00"
