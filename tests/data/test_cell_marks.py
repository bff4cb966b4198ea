"""Marks for missing values, suffixes after numbers, and the spelling of units."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import rsurf
from rsurf._data.missing import with_missing_marks
from rsurf._data.sample.columns import column_units
from rsurf._data.suffixes import parse_suffixed

CLEAN = rsurf.read_data("danish_data").reset_index(drop=True)[["lrm", "lry", "ibo"]].round(4)
CLEAN.insert(0, "year", range(1965, 2020))


def fit(data, **options):
    return rsurf.ardl(data, "lrm", ["lry", "ibo"], lags=1, **options)


def assert_same(actual, expected):
    np.testing.assert_allclose(actual.params, expected.params, rtol=1e-7)


@pytest.fixture(params=["frame", "file"])
def deliver(request, tmp_path):
    def as_file(frame):
        frame.to_csv(tmp_path / "data.csv", index=False)
        return tmp_path / "data.csv"

    return as_file if request.param == "file" else lambda frame: frame


@pytest.mark.parametrize("mark", ["…", ":", ": c", "[x]", "x", "ND", "#N/A", "--", ".a"])
def test_publishers_marks_are_missing(mark, deliver):
    marked = CLEAN.astype(object)
    marked.loc[[0, 54], "lry"] = mark
    assert_same(fit(deliver(marked)), fit(CLEAN[1:54]))


@pytest.mark.parametrize(("cell", "mark"), [("-999.0", -999), (-999, "-999"), ("Secret", "secret")])
def test_users_marks_are_missing(cell, mark, deliver):
    marked = CLEAN.astype(object)
    marked.loc[:2, "lry"] = cell
    assert_same(fit(deliver(marked), missing=[mark]), fit(CLEAN[3:]))


def test_users_marks_leave_their_frame_alone():
    frame = pd.DataFrame({"a": np.float32([1, -99.9]), "b": [-999, 2], "c": ["?", "3"]})
    before = frame.copy()
    blanked = with_missing_marks(frame, [-99.9, "-999", "?"])
    assert blanked.isna().to_numpy().tolist() == [[False, True, True], [True, False, False]]
    pd.testing.assert_frame_equal(frame, before)
    assert with_missing_marks(frame, []) is frame


def test_percentages_keep_their_size_and_only_used_columns_get_a_note(deliver):
    written = CLEAN.assign(ibo=CLEAN.ibo.astype(str) + "%", other="2.5K")
    result = fit(deliver(written))
    assert_same(result, fit(CLEAN))
    assert sum("Percent signs" in note for note in result.notes) == 1
    assert not any("other" in note for note in result.notes)


def test_mixed_scales_are_multiplied_out(deliver):
    scales = np.resize([1, 1e3, 1e6, 1e9], len(CLEAN))
    suffixes = np.resize(["", "K", " M", "B"], len(CLEAN))
    large = CLEAN.assign(lry=CLEAN.lry * 1e6)
    cells = [
        f"{value:.10f}{suffix}" for value, suffix in zip(large.lry / scales, suffixes, strict=True)
    ]
    assert_same(fit(deliver(large.assign(lry=cells))), fit(large))


def test_percentages_among_plain_numbers_warn(deliver):
    written = CLEAN.astype(object)
    written.loc[5:, "ibo"] = CLEAN.ibo[5:].astype(str) + "%"
    with pytest.warns(rsurf.DataWarning, match="mixes percentages"):
        fit(deliver(written))


def test_a_last_row_of_flagged_numbers_is_no_footer(deliver):
    written = CLEAN.drop(columns="year").astype(str)
    written.loc[54] += " p"
    result = fit(deliver(written))
    assert_same(result, fit(CLEAN))
    assert any("Flags were ignored" in note for note in result.notes)


def test_percentages_with_decimal_commas(tmp_path):
    written = CLEAN.assign(ibo=CLEAN.ibo.astype(str).str.replace(".", ",") + "\xa0%")
    written.to_csv(tmp_path / "data.csv", sep=";", decimal=",", index=False)
    np.testing.assert_array_equal(rsurf.read_data(tmp_path / "data.csv").ibo, CLEAN.ibo)


def test_maturities_stay_headings(tmp_path):
    CLEAN.set_axis(["year", "3M", "6M", "12M"], axis=1).to_csv(tmp_path / "data.csv", index=False)
    assert list(rsurf.read_data(tmp_path / "data.csv")) == ["year", "3M", "6M", "12M"]


@settings(max_examples=50, derandomize=True, deadline=None)
@given(st.integers(-(10**8), 10**8), st.sampled_from([("K", 1), ("M", 10**3), ("bn", 10**6)]))
def test_scales_are_exact(thousandths, scale):
    suffix, factor = scale
    assert parse_suffixed(f"{thousandths / 1000:,.3f}{suffix}") == thousandths * factor


def test_units_match_across_what_cannot_be_seen():
    firms = ["US Steel", "US\xa0Steel", " US  Steel", "US Steel\u200b", "\ufeffUS Steel"]
    assert list(column_units(pd.DataFrame({"firm": firms}), 0).names) == ["US Steel"]
