"""Each way of saving the data gives the clean result, or an error that names the cause."""

import numpy as np
import pandas as pd
import pytest
from helpers import walks

import rsurf
from rsurf._core.choices import MAX_SERIES_ROWS
from rsurf._data import files

CLEAN = (walks(np.random.default_rng(1), 40, ["y", "größe"]) * 700 + 1500).round(2)
QUARTERS = pd.period_range("1974Q1", periods=40, freq="Q")
DATED = CLEAN.assign(date=QUARTERS.astype(str))[["date", "y", "größe"]]
TEXT = DATED.to_csv(index=False, lineterminator="\n")
LINES = TEXT.splitlines()


def fitted(data, x="größe", **options):
    return rsurf.ardl(data, "y", [x], **{"lags": 2, **options})


def assert_clean(fit):
    np.testing.assert_allclose(fit.params, fitted(CLEAN).params, rtol=1e-10)


@pytest.fixture
def saved(tmp_path):
    def save(content, name="data.csv"):
        (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
        return tmp_path / name

    return save


def grouped(separator, group, point):
    cells = CLEAN.map(lambda value: f"{value:,.2f}".translate({44: group, 46: point}))
    return DATED.assign(**cells).to_csv(index=False, sep=separator)


def with_line(number, line):
    return "\n".join([*LINES[: number - 1], *([line] if line is not None else []), *LINES[number:]])


FORMS = {
    **{
        name: TEXT.encode(name)
        for name in (
            "utf-8-sig",
            "utf-16",
            "utf-16-le",
            "utf-16-be",
            "cp1252",
            "cp850",
            "mac_roman",
        )
    },
    "tabs": TEXT.replace(",", "\t"),
    "spaces": TEXT.replace(",", "   "),
    "old mac lines": TEXT.replace("\n", "\r"),
    "decimal commas": DATED.to_csv(index=False, sep=";", decimal=","),
    "declared separator": "sep=;\n" + TEXT.replace(",", ";"),
    "english thousands": grouped(",", ",", "."),
    "german thousands": grouped(";", ".", ","),
    "french thousands": grouped("\t", "\u202f", ","),
    "swiss thousands": grouped(";", "'", "."),
    "title and notes": (
        f"Money, income, prices\nUpdated, 2020\n\n{TEXT}\nSource: central bank, 2020\nNote: "
        "adjusted\n"
    ),
    "units row": "\n".join([LINES[0], ",million,index", *LINES[1:]]),
    "total row": TEXT + "Total,1,2\n",
    "blank rows": TEXT.replace("1976Q1", "\n,,\n1976Q1"),
    "stray spaces and case": TEXT.replace("date,y,größe", " Date , Y ,GRÖßE\xa0").replace(
        ",", " , "
    ),
    "no dates": CLEAN.to_csv(index=False),
    "row names from R": "\n".join(
        [LINES[0], *(f'"{row}",{line}' for row, line in enumerate(LINES[1:], 1))]
    ),
    "year and quarter": CLEAN.assign(year=QUARTERS.year, quarter=QUARTERS.quarter).to_csv(),
}


@pytest.mark.parametrize("form", FORMS)
def test_text_files(saved, form):
    assert_clean(fitted(saved(FORMS[form])))


def test_workbooks_and_stata_files(tmp_path):
    with pd.ExcelWriter(tmp_path / "data.xlsx") as book:
        pd.DataFrame({"About": ["these", "data"]}).to_excel(book, sheet_name="Notes")
        DATED.assign(date=QUARTERS.to_timestamp()).to_excel(
            book, sheet_name="Data", startrow=3, startcol=1, index=False
        )
        book.sheets["Data"]["A1"] = "A title"
    assert_clean(fit := fitted(tmp_path / "data.xlsx"))
    assert fit.sample == ("1974Q3", "1983Q4") and "sheet 'Data'" in fit.notes[0]
    with pytest.raises(rsurf.InputError, match="Did you mean 'Data'"):
        rsurf.read_data(tmp_path / "data.xlsx", sheet="Dat")
    DATED.assign(date=QUARTERS.to_timestamp()).to_stata(
        tmp_path / "data.dta", convert_dates={"date": "tq"}, version=118
    )
    assert_clean(fit := fitted(tmp_path / "data.dta"))
    assert fit.sample == ("1974Q3", "1983Q4")


MONTHS = pd.period_range("1998-03", periods=40, freq="M")
DATES = {
    **{
        form: QUARTERS.strftime(form)
        for form in (
            "%YQ%q",
            "%Y Q%q",
            "%Y-q%q",
            "Q%q %Y",
            "%Y:%q",
            "%Y.%q",
            "%d/%m/%Y",
            "%m/%d/%Y",
            "%d.%m.%y",
            "%Y%m%d",
        )
    },
    **{
        form: MONTHS.strftime(form)
        for form in ("%Y-%m", "%b %Y", "%b-%y", "%Y%m", "%Y.%m", "%d %B %Y", "%Y-%m-%d 00:00:00")
    },
    "stata months": [f"{month.year}m{month.month}" for month in MONTHS],
    "first days": MONTHS.to_timestamp().strftime("%d/%m/%Y"),
    "years": range(1960, 2000),
    "financial years": [f"{year}/{(year + 1) % 100:02d}" for year in range(1980, 2020)],
    "fractions": 1974 + np.arange(40) / 4,
    "spreadsheet days": (QUARTERS.to_timestamp() - pd.Timestamp("1899-12-30")).days,
    "weekdays": pd.bdate_range("2020-01-01", periods=40),
    "weeks": pd.date_range("2020-01-01", periods=40, freq="7D"),
}


@pytest.mark.parametrize("form", DATES)
def test_dates_put_rows_in_order_and_show_gaps(saved, form):
    data = DATED.assign(date=list(DATES[form]))
    with pytest.warns(rsurf.DataWarning, match="newest first"):
        fit = fitted(saved(data[::-1].to_csv(index=False)))
    assert_clean(fit)
    assert "newest first" in fit.summary()
    with pytest.raises(
        rsurf.InputError, match=r"gap in the dates between .*line 21\) and .*line 22"
    ):
        fitted(saved(data.drop(20).to_csv(index=False)))


@pytest.mark.parametrize("mark", ["NA", ".", "..", "", "#N/A"])
def test_missing_values_at_the_ends_are_trimmed_and_reported(saved, mark):
    fit = fitted(
        saved(
            "\n".join(
                [
                    LINES[0],
                    f"1973Q3,{mark},{mark}",
                    f"1973Q4,1,{mark}",
                    *LINES[1:],
                    f"1984Q1,{mark},2",
                ]
            )
        )
    )
    assert_clean(fit)
    assert "Trimmed 2 rows at the start and 1 row at the end" in fit.summary()


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (with_line(10, "1976Q1,NA,3"), r"'y' has a missing value at 1976Q1 \(line 10\)"),
        (with_line(10, "1976Q1,1,about 3"), r"'größe' has 'about 3' at 1976Q1 \(line 10\)"),
        (with_line(41, "1983Q4,1,3*"), r"'größe' has '3\*'"),
        (with_line(10, '1976Q1,"1,5",3'), r"'y' has '1,5'"),
        (with_line(10, "1975Q4,1,3"), r"repeated, at 1975Q4 \(line 9\) and 1975Q4 \(line 10\)"),
        (with_line(10, None), "gap in the dates between 1975Q4 .* and 1976Q2"),
        (with_line(10, "1976Q7,1,3"), "line 10 has no readable date"),
        (with_line(10, "1976Q1,1,234.5,3"), "line 10 has 4 cells"),
        (with_line(10, '1976Q1,"1,3'), "unclosed quote"),
        (with_line(1, "date,y,grösse2"), "Did you mean 'grösse2'"),
        (with_line(1, "y,y,größe"), "fits columns 1 and 2"),
        (with_line(1, None), "row of column names"),
        ("\n".join(LINES[:8]), "too few rows"),
        ("y;größe\n" + "1.234;2.345\n987;1.001\n" * 9, "ambiguous: line 2 has '1.234'.*--decimal"),
        ("", "empty"),
        (b"\x00\x01\x02binary\x00junk" * 9, "text|blank"),
        (b"PK\x03\x04junk", "not a readable .xlsx"),
        (b"\xd0\xcf\x11\xe0junk", "old or password"),
        (b"<stata_dta>junk", "not a readable Stata"),
    ],
)
def test_faulty_files(saved, cli, content, message):
    with pytest.raises(rsurf.InputError, match=message):
        fitted(saved(content))
    code, out, err = cli("test --y y --lags 2 --x größe --json", "--", saved(content))
    assert (code, out) == (2, "") and err.startswith("rsurf: error:")


def test_an_ambiguous_mark_can_be_given(saved):
    path = saved("y;x\n" + "1.234;2\n987;1\n" * 9)
    assert [rsurf.read_data(path, decimal=mark)["y"].iloc[0] for mark in ".,"] == [1.234, 1234]


INDEXED = CLEAN.set_axis(QUARTERS)


@pytest.mark.parametrize(
    ("data", "options", "message"),
    [
        (INDEXED.drop(QUARTERS[9]), {}, "between 1976Q1 and 1976Q3"),
        (INDEXED.to_timestamp().iloc[[0, *range(40)]], {}, "repeated, at 1974Q1"),
        (CLEAN.mask(CLEAN.y[7] == CLEAN), {}, "'y' has a missing value at row 7"),
        (CLEAN.mask(CLEAN.y[7] == CLEAN, np.inf), {}, "infinite value at row 7"),
        (CLEAN.astype(object).mask(CLEAN.y[7] == CLEAN, "?"), {}, r"has '\?' at row 7"),
        (CLEAN.assign(größe=3), {}, "'größe' is constant"),
        (
            CLEAN.assign(z=CLEAN["größe"] * 2 + 1),
            {"fixed": "z", "lags": (1, 0)},
            "'z' is collinear with 'const', 'größe.L0'",
        ),
        (CLEAN.assign(größe=np.arange(40)), {"case": 5, "lags": 0}, "collinear with .*'trend'"),
        (CLEAN.assign(größe=CLEAN.y * 2), {"lags": (1, 0)}, "fitted exactly"),
        (CLEAN, {"fixed": "y"}, "named twice"),
        (CLEAN.values, {}, "DataFrame"),
        (CLEAN[:0], {}, "no rows"),
        (CLEAN[:12], {"lags": None, "max_lags": 4}, "lower max_lags"),
        (CLEAN, {"lags": (1, 2, 3)}, "2 entries"),
        (CLEAN, {"ic": "fpe"}, "ic must"),
        (INDEXED, {"start": "soon"}, "start must"),
        (INDEXED, {"start": "1999"}, "no row lies"),
        (CLEAN, {"seasonal": True}, "no seasons"),
    ],
)
def test_a_dataframe_gets_the_same_checks(data, options, message):
    with pytest.raises(rsurf.InputError, match=message):
        fitted(data, **options)


def test_faults_outside_the_sample_do_not_matter_and_the_frame_is_untouched():
    data = INDEXED.copy()
    data.iloc[3, 0] = np.nan
    before = data.copy()
    assert fitted(data, start="1975 q3", end=1980).sample == ("1975Q3", "1980Q4")
    assert data.equals(before)


def test_rows_can_be_taken_as_they_come():
    assert fitted(INDEXED.drop(QUARTERS[9]), time=False).nobs == 37
    with pytest.warns(rsurf.DataWarning, match="index jumps at row 10"):
        fitted(CLEAN.drop(9))


def test_dates_that_cannot_be_read_are_not_passed_over():
    with pytest.warns(rsurf.DataWarning, match="'date' holds no dates"):
        fitted(DATED.assign(date=[f"wave {row}" for row in range(40)]))


def test_a_price_near_1900_is_not_a_year():
    assert_clean(fitted(pd.concat([(1900 + CLEAN.y / 700).round().rename("price"), CLEAN], axis=1)))


def test_financial_quarters_and_two_level_indexes_keep_their_dates():
    financial = CLEAN.set_axis(pd.period_range("1974Q1", periods=40, freq="Q-MAR"))
    assert fitted(financial, start="1975Q1").nobs == 36
    levels = CLEAN.set_axis(
        pd.MultiIndex.from_arrays([QUARTERS.year, QUARTERS.quarter], names=["year", "quarter"])
    )
    with pytest.raises(rsurf.InputError, match="gap in the dates between 1976Q1"):
        fitted(levels.drop((1976, 2)))


def test_columns_passed_for_names_are_refused():
    with pytest.raises(rsurf.InputError, match="x must be column names"):
        rsurf.ardl(CLEAN, "y", np.log(CLEAN[["größe"]].abs()))


def test_size_limits(saved, monkeypatch):
    with pytest.raises(rsurf.WorkLimitError, match="1,000,000"):
        fitted(pd.DataFrame({"y": np.zeros(MAX_SERIES_ROWS + 1), "größe": 0}))
    monkeypatch.setattr(files, "MAX_BYTES", 100)
    with pytest.raises(rsurf.WorkLimitError, match="100 bytes"):
        rsurf.read_data(saved(TEXT))


def test_years_that_end_in_a_point_are_years(danish):
    data = danish.reset_index(drop=True).assign(year=[f"{year}." for year in range(1950, 2005)])
    assert rsurf.ardl(data, "lrm", "lry", lags=1).sample == ("1951", "2004")
