"""Every format gives the result of the clean frame, and a faulty or huge file a quick error."""

import io
import json
import struct
import sys
import zipfile

import numpy as np
import openpyxl
import pandas as pd
import polars as pl
import pyreadstat
import pytest
from helpers import ROOT

import rsurf
from rsurf._data import files
from rsurf._data.frames import as_frame
from rsurf._data.sample.columns import column_units

INPUTS = ROOT / "tests/fixtures/inputs"
ROWS = 120
WALKS = np.random.default_rng(1).normal(size=(2, ROWS)).cumsum(axis=1).round(4)
CLEAN = pd.DataFrame({"year": 1900 + np.arange(ROWS), "y": WALKS[0], "x": WALKS[1]})
CELLS = [list(CLEAN.columns), *map(list, CLEAN.itertuples(index=False))]
ODS_SPACES = " ".join(
    f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
    for name in ("office", "table", "text")
)


def fitted(data, **options):
    return rsurf.ardl(data, "y", ["x"], lags=1, **options)


def assert_clean(data, **options):
    np.testing.assert_allclose(fitted(data, **options).params, fitted(CLEAN).params, rtol=1e-9)


def write_zip(path, members):
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in members.items():
            archive.writestr(name, content)


def write_xlsx(path, rows=CELLS, replacements=()):
    workbook = openpyxl.Workbook()
    for row in rows:
        workbook.active.append(row)
    workbook.save(buffer := io.BytesIO())

    archive = zipfile.ZipFile(buffer)
    members = {name: archive.read(name) for name in archive.namelist()}
    xml = members["xl/worksheets/sheet1.xml"].replace(b" />", b"/>").replace(b"<v></v>", b"<v/>")
    for old, new in replacements:
        assert old in xml
        xml = xml.replace(old, new)
    write_zip(path, {**members, "xl/worksheets/sheet1.xml": xml})


def ods_cell(cell):
    if not isinstance(cell, str):
        return f'<table:table-cell office:value-type="float" office:value="{cell}"/>'
    if cell.startswith("="):
        return f'<table:table-cell table:formula="of:{cell}"/>'
    text = f"<text:p>{cell}</text:p>"
    return f'<table:table-cell office:value-type="string">{text}</table:table-cell>'


def write_ods(path, rows=CELLS, ending="", manifest="<manifest/>"):
    body = "".join(
        f"<table:table-row>{''.join(map(ods_cell, row))}</table:table-row>" for row in rows
    )
    padding = '<table:table-cell table:number-columns-repeated="16000"/>'
    body += f'<table:table-row table:number-rows-repeated="1000000">{padding}</table:table-row>'
    body += f"<table:table-row>{padding}{ending}</table:table-row>"
    content = (
        f"<office:document-content {ODS_SPACES}><office:body><office:spreadsheet>"
        f'<table:table table:name="Data">{body}</table:table>'
        "</office:spreadsheet></office:body></office:document-content>"
    )
    members = {
        "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
        "META-INF/manifest.xml": manifest,
        "content.xml": content,
    }
    write_zip(path, members)


def record(kind, body=b""):
    kind_bytes = [kind] if kind < 128 else [kind % 128 + 128, kind // 128]
    return bytes([*kind_bytes, len(body)]) + body


def wide(text):
    return struct.pack("<I", len(text)) + text.encode("utf-16-le")


def write_xlsb(path, ending=b""):
    sheet = record(129) + record(148, struct.pack("<4I", 0, ROWS, 0, 2)) + record(145)
    for row, cells in enumerate(CELLS):
        sheet += record(0, struct.pack("<I", row) + bytes(13))
        for column, cell in enumerate(cells):
            place = struct.pack("<II", column, 0)
            if isinstance(cell, str):
                sheet += record(6, place + wide(cell))
            else:
                sheet += record(5, place + struct.pack("<d", cell))

    entry = record(156, struct.pack("<II", 0, 1) + wide("rId1") + wide("Data"))
    kind = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
    links = '<Relationships><Relationship Id="rId1" Type="{}" Target="{}"/></Relationships>'
    members = {
        "_rels/.rels": links.format(f"{kind}/officeDocument", "xl/workbook.bin"),
        "xl/workbook.bin": entry + record(144) + record(157) + record(132),
        "xl/_rels/workbook.bin.rels": links.format(f"{kind}/worksheet", "worksheets/sheet1.bin"),
        "xl/worksheets/sheet1.bin": sheet + ending + record(146) + record(130),
    }
    write_zip(path, members)


WRITERS = {
    "csv": lambda path: CLEAN.to_csv(path, index=False),
    "xlsx": write_xlsx,
    "xlsb": write_xlsb,
    "ods": write_ods,
    "dta": lambda path: CLEAN.to_stata(path, version=118),
    "sav": lambda path: pyreadstat.write_sav(CLEAN, str(path)),
    "zsav": lambda path: pyreadstat.write_sav(CLEAN, str(path), compress=True),
    "por": lambda path: pyreadstat.write_por(CLEAN, str(path)),
    "xpt 5": lambda path: pyreadstat.write_xport(CLEAN, str(path), file_format_version=5),
    "xpt 8": lambda path: pyreadstat.write_xport(CLEAN, str(path), file_format_version=8),
    "parquet": CLEAN.to_parquet,
    "feather": CLEAN.to_feather,
}


@pytest.fixture
def path(tmp_path):
    """A name that says nothing of the format."""
    return tmp_path / "download"


@pytest.mark.parametrize("kind", WRITERS)
def test_each_format_is_known_by_its_content(path, kind):
    WRITERS[kind](path)
    assert_clean(path)
    assert fitted(path, end=2000).nobs == 100

    frame = rsurf.read_data(path, missing=[1905])
    assert frame.index[0] == 1
    assert frame.isna().to_numpy().sum() == 1


@pytest.mark.parametrize("name", ["old_workbook.xls", "spss.sav", "columns.parquet"])
def test_saved_files(name):
    fit = rsurf.ardl(INPUTS / name, "lrm", ["lry", "ibo", "ide"], lags=1)
    report = json.loads(fit.bounds_test().to_json())
    assert report["statistics"]["F"]["statistic"] == pytest.approx(5.4869, abs=1e-4)


@pytest.mark.parametrize(
    ("name", "module"),
    [
        ("old_workbook.xls", "python_calamine"),
        ("spss.sav", "pyreadstat"),
        ("columns.parquet", "pyarrow.parquet"),
    ],
)
def test_a_missing_extra_is_named(monkeypatch, name, module):
    monkeypatch.setitem(sys.modules, module, None)
    with pytest.raises(rsurf.MissingExtraError, match="'files' extra"):
        rsurf.read_data(INPUTS / name)


@pytest.mark.parametrize("kind", sorted(WRITERS.keys() - {"csv"}))
def test_a_download_that_was_cut_short_is_refused(path, kind):
    WRITERS[kind](path)
    content = path.read_bytes()
    path.write_bytes(content[: len(content) * 3 // 4 + 1])
    with pytest.raises(rsurf.InputError, match="not a readable"):
        rsurf.read_data(path)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"\xd0\xcf\x11\xe0" + "EncryptedPackage".encode("utf-16-le"), "is password-protected"),
        (b"\x1c" + bytes(7) + b"ENCRYPTEDSAV", "is password-protected"),
        (b"PARE\0PARE", "is password-protected"),
        (b"**COMPRESSED** **COMPRESSED**", "PROC CPORT"),
        (b"\n<HTML><table>", "HTML or XML"),
        (bytes(12) + b"\xc2\xea\x81\x60", "not a readable SAS file"),
    ],
)
def test_files_that_cannot_be_read_say_why(path, content, message):
    path.write_bytes(content)
    with pytest.raises(rsurf.InputError, match=message):
        rsurf.read_data(path)


def test_archives_that_cannot_be_read_say_why(path):
    write_zip(path, {"data.csv": "y,x"})
    with pytest.raises(rsurf.InputError, match="unpack it"):
        rsurf.read_data(path)

    write_ods(path, manifest="<manifest:encryption-data/>")
    with pytest.raises(rsurf.InputError, match="is password-protected"):
        rsurf.read_data(path)


def test_text_may_start_like_a_signature(path):
    CLEAN.rename(columns={"year": "PAR1"}).to_csv(path, index=False)
    assert_clean(path, time="PAR1")


def test_parquet_keeps_its_index_and_precision(path):
    quarters = pd.period_range("1974Q1", periods=ROWS, freq="Q")
    frame = CLEAN[["y", "x"]].astype("float32").set_axis(quarters)
    frame.to_parquet(path)
    pd.testing.assert_frame_equal(rsurf.read_data(path), frame)


@pytest.mark.parametrize("lazy", [False, True])
def test_polars_frames(lazy):
    hours = pd.date_range("2024-03-29", periods=ROWS, freq="h", tz="Europe/Paris")
    frame = pl.DataFrame({name: CLEAN[name].to_numpy() for name in ("y", "x")}).with_columns(
        date=pl.Series(hours.to_pydatetime().tolist()).dt.convert_time_zone("Europe/Paris"),
        single=pl.col("x").cast(pl.Float32),
        nested=pl.struct("y", "x"),
        empty=pl.lit(None, dtype=pl.Int64),
    )
    data = frame.lazy() if lazy else frame
    assert_clean(data)

    converted = as_frame(data, [])
    assert converted["single"].dtype == np.float32
    assert list(converted["date"]) == list(hours)
    with pytest.raises(rsurf.WorkLimitError):
        as_frame(data, ["y"], max_rows=ROWS - 1)


@pytest.mark.parametrize(
    ("display", "first", "first_date"),
    [
        ("%-tq", 56, "1974-01-01"),
        ("%tqCCYY!Qq", 57, "1974-04-01"),
        ("%-tmMon_CCYY", 170, "1974-03-01"),
        ("%tw", 729, "1974-01-08"),
        ("%-th", 29, "1974-07-01"),
        ("%ty", 1900, "1900-01-01"),
        ("%-td", 1, "1960-01-02"),
    ],
)
def test_stata_dates(path, display, first, first_date):
    frame = CLEAN[["y", "x"]].assign(stamp=first + np.arange(ROWS, dtype=float))
    pyreadstat.write_dta(frame[::-1], str(path), variable_format={"stamp": display})
    assert rsurf.read_data(path)["stamp"].min() == pd.Timestamp(first_date)
    with pytest.warns(rsurf.DataWarning):
        assert_clean(path)


@pytest.mark.parametrize(
    ("write", "display", "epoch", "unit"),
    [
        (pyreadstat.write_sav, "QYR8", "1582-10-14", "s"),
        (pyreadstat.write_sav, "MOYR8", "1582-10-14", "s"),
        (pyreadstat.write_xport, "YYQ6.", "1960-01-01", "D"),
        (pyreadstat.write_xport, "MONYY7.", "1960-01-01", "D"),
    ],
)
def test_spss_and_sas_dates(path, write, display, epoch, unit):
    dates = pd.date_range("1974-01-01", periods=ROWS, freq="QS")
    elapsed = dates.to_numpy().astype(f"datetime64[{unit}]") - np.datetime64(epoch, unit)
    frame = CLEAN[["y", "x"]].assign(stamp=elapsed.astype(float))
    write(frame, str(path), variable_format={"stamp": display})
    assert list(rsurf.read_data(path)["stamp"]) == list(dates)


@pytest.mark.parametrize("write", [pyreadstat.write_dta, pyreadstat.write_sav])
def test_value_labels_name_units_and_leave_numbers_alone(path, write):
    rows = np.arange(ROWS)
    panel = CLEAN.assign(firm=rows // 30 + 1, year=1950 + rows % 30, war=np.where(rows % 7, 0, 1))
    labels = {"firm": {1: "Ford", 2: "Acme", 3: "Acme"}, "war": {0: "no", 1: "yes"}}
    write(panel, str(path), variable_value_labels=labels)

    frame = rsurf.read_data(path)
    units = column_units(frame, frame.columns.get_loc("firm"))
    assert list(units.names) == ["Ford", "Acme (2)", "Acme (3)", "4"]

    options = {"unit": "firm", "time": "year", "fixed": ["war"], "lags": 1}
    fits = [rsurf.panel_ardl(data, "y", ["x"], **options) for data in (path, panel)]
    np.testing.assert_allclose(fits[0].params, fits[1].params)

    for firm in ("Ford", 1):
        fit = fitted(path, where={"firm": firm})
        np.testing.assert_allclose(fit.params, fitted(panel[:30]).params)

    pyreadstat.write_dta(panel.drop(index=5), str(path), variable_value_labels=labels)
    with pytest.raises(rsurf.InputError, match="Ford"):
        rsurf.panel_ardl(path, "y", ["x"], **options)


@pytest.mark.parametrize("write", [write_xlsx, write_ods])
def test_a_formula_with_no_value_matters_only_where_it_is_used(path, write):
    write(path, [["Title"], *CELLS, ["=A122+1", "=B122", "=C122"]])
    with pytest.raises(rsurf.InputError, match="formula with no stored value in cell A123.*save"):
        fitted(path, time="year")
    with pytest.raises(rsurf.InputError, match="'y' has a formula .* cell B123"):
        fitted(path, time=False)

    rows = [[*CELLS[0], "z"], *([*row, "=1+1"] for row in CELLS[1:]), ["Total", "=SUM(B2:B121)"]]
    write(path, rows)
    assert_clean(path)
    with pytest.raises(rsurf.InputError, match="'z' has a formula .* cell D2"):
        fitted(path, fixed=["z"])


def test_formulas_with_no_value_in_other_layouts(path):
    years, y, x = map(list, zip(*CELLS, strict=True))
    write_xlsx(path, [[*years, "=DQ1+1"], [*y, 1.0], [*x, 2.0]])
    with pytest.raises(rsurf.InputError, match="formula with no stored value above column DR"):
        fitted(path)

    write_xlsx(path, [[*years, 2020], [*y, "=DQ2"], [*x, "=DQ3"]])
    with pytest.raises(rsurf.InputError, match="formula with no stored value in cell DR2"):
        fitted(path)

    stacked = CLEAN.melt("year", var_name="series")
    last_rows = [[2020, "y", "=C121"], [2020, "x", "=C241"]]
    write_xlsx(path, [list(stacked), *stacked.to_numpy().tolist(), *last_rows])
    with pytest.raises(rsurf.InputError, match="formula with no stored value in cell C242"):
        fitted(path)


def test_stored_results_of_formulas(path):
    rows = [*CELLS, [2020, "=1", 1.0]]
    uncalculated = b'<c r="B122"><f>1</f><v/>'

    write_xlsx(path, rows, [(uncalculated, b'<c r="B122" t="str"><f>1</f><v></v>')])
    assert_clean(path)

    write_xlsx(path, rows, [(uncalculated, b'<c r="B122" t="e"><f>1</f><v>#DIV/0!</v>')])
    assert rsurf.read_data(path)["y"].iloc[-1] == "#DIV/0!"

    # This workbook asks to be calculated on opening, so its zeros only hold a place.
    write_xlsx(path, rows, [(uncalculated, b'<c r="B122"><f>1</f><v>0</v>')])
    with pytest.raises(rsurf.InputError, match="formula .* cell B122"):
        fitted(path)


def test_styled_cells_and_a_stated_size_play_no_part(path):
    far_cells = b'<row r="1048576"><c r="XFD1048576" s="0"/></row></sheetData>'
    write_xlsx(path, CELLS, [(b"A1:C121", b"A1:XFD1048576"), (b"</sheetData>", far_cells)])
    assert_clean(path)


def test_a_value_in_a_far_corner_is_refused(path):
    write_ods(path, ending=ods_cell(1))
    with pytest.raises(rsurf.WorkLimitError, match="far from the table"):
        rsurf.read_data(path)

    last_row = record(0, struct.pack("<I", 1_000_000) + bytes(13))
    write_xlsb(path, ending=last_row + record(5, struct.pack("<IId", 16_000, 0, 1.0)))
    with pytest.raises(rsurf.WorkLimitError, match="far from the table"):
        rsurf.read_data(path)


@pytest.mark.parametrize("kind", WRITERS)
def test_the_row_limit_binds_a_table_that_has_the_columns(path, kind):
    WRITERS[kind](path)
    assert len(rsurf.read_data(path, columns=["y", "x"], max_rows=ROWS)) == ROWS
    assert len(rsurf.read_data(path, columns=["year", "money"], max_rows=9)) == ROWS
    with pytest.raises(rsurf.WorkLimitError, match="120 rows, and the limit is 119"):
        rsurf.read_data(path, columns=["log(y)", "x"], max_rows=ROWS - 1)


@pytest.mark.parametrize("kind", ["csv", "xlsx", "ods"])
def test_rows_are_counted_without_titles_and_before_parsing(path, monkeypatch, kind):
    rows = [["Title"], [], CELLS[0], *CELLS[1:] * 3, [], ["Total", 1, 2], ["Source: a bank"]]
    if kind == "csv":
        path.write_text("\n".join(",".join(map(str, row)) for row in rows))
    else:
        WRITERS[kind](path, rows)
    assert len(rsurf.read_data(path, columns=["y"], max_rows=360)) == 360

    monkeypatch.setattr(files, "build_frame", None)
    with pytest.raises(rsurf.WorkLimitError, match="360 rows"):
        rsurf.read_data(path, columns=["y"], max_rows=359)
