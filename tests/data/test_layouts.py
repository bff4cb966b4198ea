"""Series in rows, series one below another, and the choice of rows by `where`."""

import numpy as np
import pandas as pd
import pytest

import rsurf

NAMES = ["lrm", "lry", "ibo"]
YEARS = list(range(1965, 2020))
QUARTERS = pd.period_range("1974Q1", periods=len(YEARS), freq="Q")
DENMARK = rsurf.read_data("danish_data")[NAMES].round(4).set_axis(YEARS)
SWEDEN = (DENMARK + np.random.default_rng(0).normal(0, 0.02, DENMARK.shape)).round(4)
PANEL = pd.concat({"Denmark": DENMARK, "Sweden": SWEDEN}, names=["country", "year"]).reset_index()
STACKED = PANEL.melt(["country", "year"], var_name="series")
ACROSS = STACKED.pivot(index=["country", "series"], columns="year", values="value").reset_index()


def fit(data, names=NAMES, **options):
    return rsurf.ardl(data, names[0], names[1:], lags=1, **options)


def assert_fits(data, expected=DENMARK, **options):
    np.testing.assert_allclose(fit(data, **options).params, fit(expected).params, rtol=1e-8)


def write(tmp_path, text):
    path = tmp_path / "data.csv"
    path.write_text(text, encoding="utf-8")
    return path


@pytest.fixture(params=["stacked frame", "across frame", "stacked file", "across file"])
def two_countries(request, tmp_path):
    frame = STACKED if "stacked" in request.param else ACROSS
    return write(tmp_path, frame.to_csv(index=False)) if "file" in request.param else frame


def test_several_countries_are_named_with_the_ways_out(two_countries):
    with pytest.raises(
        rsurf.InputError, match=r"'country'.*'Sweden'.*--where country=Denmark.*--unit"
    ):
        fit(two_countries)


def test_where_picks_a_country(two_countries):
    assert_fits(two_countries, SWEDEN, where={"Country": " sweden"})


def test_unit_makes_a_panel(two_countries):
    options = {"y": "lrm", "x": ["lry", "ibo"], "lags": 1, "unit": "country"}
    np.testing.assert_allclose(
        rsurf.panel_ardl(two_countries, time="time", **options).params,
        rsurf.panel_ardl(PANEL, time="year", **options).params,
    )


@pytest.mark.parametrize("names", [["lrm", "lryy"], ["lrmm", "lryy"]])
def test_a_misspelt_name_gets_the_series_listed(two_countries, names):
    with pytest.raises(rsurf.InputError, match=r"Did you mean 'lr.*'ibo'"):
        fit(two_countries, names, where={"country": "Denmark"})


def test_where_filters_an_ordinary_table():
    assert_fits(PANEL, SWEDEN[:30], where={"country": "Sweden", "year": list(map(str, YEARS[:30]))})
    with pytest.raises(rsurf.InputError, match="'Denmark', 'Sweden'"):
        fit(PANEL, where={"country": "Norway"})


@pytest.mark.parametrize(
    "headings",
    [
        YEARS,
        [f"{year} [YR{year}]" for year in YEARS],
        [f"X{year}" for year in YEARS],
        QUARTERS,
        QUARTERS.to_timestamp(),
        QUARTERS.to_timestamp().strftime("%Y%m"),
        (QUARTERS.to_timestamp() - pd.Timestamp("1899-12-30")).days,
    ],
)
def test_dates_across_the_top(headings, tmp_path):
    across = DENMARK.set_axis(headings).T
    assert_fits(across)
    assert_fits(write(tmp_path, across.to_csv()))


def test_a_world_bank_file_by_name_or_code(tmp_path):
    lines = [
        '"Data Source","World Development Indicators",',
        "",
        '"Last Updated Date","2024-06-28",',
        "",
    ]
    rows = [["Country Name", "Country Code", "Indicator Name", "Indicator Code", 1964, *YEARS]]
    rows += [["Denmark", "DNK", f"{name}, total (%)", name, "", *DENMARK[name]] for name in NAMES]
    lines += ["".join(f'"{cell}",' for cell in row) for row in rows]
    path = write(tmp_path, "\n".join([*lines, "Data from database: WDI,,,,,"]))
    assert_fits(path, names=["lrm", "lry, total (%)", "ibo"])


def test_dates_across_the_top_of_rs_row_names(tmp_path):
    assert_fits(write(tmp_path, DENMARK.T.to_csv(index_label=False)))


def test_a_single_row_under_its_dates(tmp_path):
    frame = rsurf.read_data(write(tmp_path, DENMARK[["lrm"]].T.to_csv()))
    np.testing.assert_array_equal(frame.iloc[0, 1:].astype(float), DENMARK.lrm)


def test_years_written_once_above_their_quarters(tmp_path):
    years = [str(quarter.year) if quarter.quarter == 1 else "" for quarter in QUARTERS]
    across = DENMARK.set_axis([f"Q{quarter.quarter}" for quarter in QUARTERS]).T
    assert_fits(
        write(tmp_path, ";".join(["", *years]) + "\n" + across.to_csv(sep=";", decimal=","))
    )


def test_empty_columns_of_another_frequency_are_left_out():
    across = DENMARK.set_axis(QUARTERS.astype(str)).T
    for year in range(1974, 1987):
        across.insert(across.columns.get_loc(f"{year}Q1"), str(year), np.nan)
    assert_fits(across)


def test_eurostats_packed_dimensions_and_flags(tmp_path):
    lines = ["\t".join(["freq,na_item,geo\\TIME_PERIOD", *(f"{year} " for year in [1964, *YEARS])])]
    for geo, table in {"DK": DENMARK, "SE": SWEDEN}.items():
        for name in NAMES:
            cells = "\t".join(f"{value} " for value in table[name])
            lines.append(f"A,{name},{geo}\t: c\t{cells}p")
    assert_fits(write(tmp_path, "\n".join(lines)), SWEDEN, where={"geo": "SE"})


def test_a_shuffled_sdmx_file_with_attributes(tmp_path):
    table = pd.DataFrame(
        {
            "REF_AREA: Reference area": STACKED.country.map(lambda name: f"{name[:2]}: {name}"),
            "MEASURE": STACKED.series,
            "Measure": "The " + STACKED.series,
            "TIME_PERIOD": STACKED.year,
            "Time period": "",
            "OBS_VALUE": STACKED.value,
            "Observation value": "",
            "OBS_STATUS": np.where(STACKED.year > 2015, "P", "A"),
            "UNIT_MULT": 0,
        }
    )
    path = write(tmp_path, table.sample(frac=1, random_state=0).to_csv(index=False))
    assert_fits(path, where={"REF_AREA": "De"}, names=["lrm", "The lry", "ibo"])


def test_statas_value_labels_name_series_and_countries(tmp_path):
    labelled = STACKED.astype({"country": "category", "series": "category"})
    labelled.to_stata(tmp_path / "data.dta", write_index=False)
    assert_fits(tmp_path / "data.dta", SWEDEN, where={"country": "Sweden"})
    assert_fits(tmp_path / "data.dta", SWEDEN, where={"country": 1})


def test_formulas_of_rearranged_series(two_countries):
    names = ["log(lrm)", "lry/2", "ibo"]
    np.testing.assert_allclose(
        fit(two_countries, names, where={"country": "Denmark"}).params, fit(DENMARK, names).params
    )


def test_stacked_years_and_quarters():
    table = DENMARK.assign(year=QUARTERS.year, quarter=QUARTERS.quarter)
    assert_fits(table.melt(["year", "quarter"], var_name="what", value_name="amount"))


def test_countries_are_not_spliced():
    spliced = STACKED[(STACKED.country == "Denmark") == (STACKED.year < 1990)]
    with pytest.raises(rsurf.InputError, match="several values of 'country'"):
        fit(spliced)


def test_a_repeated_entry_is_refused():
    with pytest.raises(rsurf.InputError, match="'lrm' has the date '1970' twice"):
        fit(pd.concat([STACKED, STACKED[5:6]]), where={"country": "Denmark"})


@pytest.mark.parametrize("layout", ["stacked", "across"])
def test_a_bad_cell_is_named_by_series_and_date(layout, tmp_path):
    table = DENMARK.astype(object)
    table.loc[1980, "lry"] = "oops"
    table = table.T if layout == "across" else table.melt(ignore_index=False).rename_axis("year")
    with pytest.raises(rsurf.InputError, match=r"'lry' has 'oops' at 1980"):
        fit(write(tmp_path, table.to_csv()))


def test_a_first_row_that_looks_like_years_is_no_header(tmp_path):
    frame = pd.DataFrame(np.arange(2001, 2061).reshape(10, 6), columns=list("abcdef"))
    assert list(rsurf.read_data(write(tmp_path, frame.to_csv(index=False)))) == list("abcdef")


@pytest.mark.parametrize("step", [1, -1])
@pytest.mark.parametrize(
    ("frequency", "fields"),
    [
        ("Q", {"year": "year", "qtr": "quarter"}),
        ("M", {"Jahr": "year", "Monat": "month"}),
        ("D", {"rok": "year", "miesiąc": "month", "dzień": "day"}),
    ],
)
def test_stacked_series_may_be_dated_by_several_columns(frequency, fields, step):
    dates = pd.period_range("1974-11-20", periods=len(YEARS), freq=frequency)
    table = DENMARK.assign(**{name: getattr(dates, field) for name, field in fields.items()})
    assert_fits(table.melt(list(fields), var_name="series").iloc[::step])
