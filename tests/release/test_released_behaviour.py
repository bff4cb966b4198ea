"""Promises of the releases that are not values: exit codes, errors, formats, files and plots."""

import io
import json
import sys
import zipfile

import pandas as pd
import pytest
from released_snapshot import run_in_subprocess
from releases import made

import rsurf

pytestmark = pytest.mark.usefixtures("brief_power")
LOOKUP = "cv --case 3 --k 1 --nobs 50"
MONEY = "test danish_data --y lrm --x lry --lags 1"
REPORTS = [
    "ardl",
    "ardl, bounds test",
    "nardl",
    "two steps",
    "qardl",
    "joint qardl",
    "joint qardl, bounds tests",
    "joint qardl, equality test",
    "panel",
    "verification",
    "comparison",
    pytest.param("ardl, bootstrap test", marks=pytest.mark.slow),
    pytest.param("joint qardl, bootstrap tests", marks=pytest.mark.slow),
    pytest.param("sweep", marks=pytest.mark.slow),
]
PLOTS = {
    "ardl": ["test", "multipliers", "equilibrium", "stability"],
    "nardl": ["test", "multipliers", "equilibrium", "stability"],
    "two steps": ["test", "multipliers", "equilibrium", "stability"],
    "qardl": ["test", "multipliers", "equilibrium", "rolling"],
    "joint qardl": ["quantiles", "rolling"],
    "panel": ["test", "multipliers", "equilibrium"],
    "panel, mg": ["units"],
}


@pytest.fixture
def closing_figures():
    pyplot = pytest.importorskip("matplotlib.pyplot")
    yield
    pyplot.close("all")


def test_the_default_search_goes_to_four_lags(danish):
    selection = rsurf.ardl(danish, "lrm", ["lry", "ibo", "ide"]).selection
    assert selection.ic == "bic"
    assert selection.models == 4 * 5**3
    assert selection.nobs == len(danish) - 4


@pytest.mark.parametrize("function", ["nardl", "qardl"])
def test_the_other_families_search_as_far(danish, function):
    selection = getattr(rsurf, function)(danish, "lrm", "ibo").selection
    assert selection.nobs == len(danish) - 4


def test_the_command_searches_as_far(cli):
    _, text, _ = cli("test danish_data --y lrm --x lry ibo ide --json")
    assert json.loads(text)["selection"]["models"] == 4 * 5**3


def test_python_runs_the_package():
    code, text, _ = run_in_subprocess("--version")
    assert code == 0
    assert rsurf.__version__ in text


def test_a_disagreement_exits_with_1(cli):
    fat_tails = "--case 3 --k 2 --nobs 100 --lags 1 --quantile 0.1 --errors t3"
    code, text, _ = cli(f"verify {fat_tails} --reps 1000 --seed 1 --json")
    assert code == 1
    assert json.loads(text)["ok"] is False


@pytest.mark.parametrize(
    "line",
    [
        "cv --case 12 --k 1",
        "cv --k 1",
        "cv --case 3 --k 1 --nobs 8 --strict",
        "test danish_data --y absent",
        f"{LOOKUP} --surfaces absent-folder",
    ],
)
def test_bad_input_exits_with_2(cli, line):
    code, text, errors = cli(line)
    assert code == 2
    assert not text
    assert errors


@pytest.mark.parametrize(
    ("error", "expected"), [(MemoryError, 3), (KeyboardInterrupt, 130), (BrokenPipeError, 141)]
)
def test_a_run_that_is_cut_short_says_how(cli, monkeypatch, error, expected):
    class FailingOutput(io.StringIO):
        def write(self, text):
            raise error

    with monkeypatch.context() as patch:
        patch.setattr(sys, "stdout", FailingOutput())
        code, _, _ = cli(LOOKUP)
    assert code == expected


def test_errors_keep_their_classes(tmp_path):
    with pytest.raises(rsurf.InputError):
        rsurf.critical_values("F", case=12, k=1)
    with pytest.raises(rsurf.DomainError):
        rsurf.critical_values("F", case=3, k=1, nobs=8, strict=True)
    with pytest.raises(rsurf.WorkLimitError):
        rsurf.simulate("F", case=3, k=1, nobs=50, reps=10**12)
    with pytest.raises(rsurf.StorageError):
        rsurf.critical_values("F", case=3, k=1, surfaces=tmp_path)


def test_warnings_keep_their_classes():
    with pytest.warns(rsurf.SimulationWarning):
        rsurf.critical_values("F", case=3, k=1, nobs=8)
    with pytest.warns(rsurf.DataWarning):
        rsurf.nardl("macrodata", "realcons", "realdpi", lags=1)


@pytest.mark.parametrize("subject", REPORTS)
def test_reports_are_text(subject):
    report = made(subject)
    for text in (report.summary(), report.to_html(), report.to_latex(), report.to_markdown()):
        assert isinstance(text, str)
        assert text


@pytest.mark.parametrize("kind", ["text", "html", "latex", "markdown", "csv", "json"])
def test_formats(cli, kind):
    code, text, _ = cli(f"{LOOKUP} --format {kind}")
    assert code == 0
    assert text


@pytest.mark.parametrize("ending", ["txt", "html", "tex", "md", "csv", "json"])
def test_saving(cli, tmp_path, ending):
    from_python = tmp_path / f"fit.{ending}"
    made("ardl").save(from_python)
    assert from_python.stat().st_size

    from_command = tmp_path / f"values.{ending}"
    cli(f"{LOOKUP} --save", from_command)
    assert from_command.stat().st_size


@pytest.mark.parametrize(
    ("ending", "member"), [("docx", "word/document.xml"), ("xlsx", "xl/workbook.xml")]
)
def test_saving_for_an_office_program(cli, tmp_path, ending, member):
    if ending == "docx":
        pytest.importorskip("docx")
    path = tmp_path / f"values.{ending}"
    cli(f"{LOOKUP} --save", path)
    with zipfile.ZipFile(path) as archive:
        assert member in archive.namelist()


def test_flags_that_dress_one_table(cli):
    dress = "--table long_run --digits 2 --stars --caption Money --label tab:money"
    code, text, _ = cli(f"{MONEY} --no-bootstrap {dress} --format latex --standalone")
    assert code == 0
    for part in (r"\documentclass", r"\caption{Money}", r"\label{tab:money}"):
        assert part in text


def test_flags_that_read_a_file(cli, danish, tmp_path):
    text_file = tmp_path / "money.csv"
    danish.to_csv(text_file, sep=";", decimal=",", encoding="cp1251")
    workbook = tmp_path / "money.xlsx"
    danish.to_excel(workbook, sheet_name="money")

    def f_statistic(line, *file):
        code, text, errors = cli(f"{line} --json", *file)
        assert code == 0, errors
        return json.loads(text)["statistics"]["F"]["statistic"]

    model = "test --y lrm --x lry --lags 1"
    expected = pytest.approx(f_statistic(MONEY))
    assert f_statistic(f"{model} --encoding cp1251 --decimal , --no-dates", text_file) == expected
    assert f_statistic(f"{model} --sheet money --time period", workbook) == expected


def test_flags_that_choose_rows(cli, danish, tmp_path):
    marked = danish.assign(country="DK")
    marked.loc[marked.index[0], "lrm"] = -999
    path = tmp_path / "countries.csv"
    pd.concat([marked, danish.assign(country="SE")]).to_csv(path)

    rows = "--where country=DK --missing -999"
    _, text, _ = cli(f"test --y lrm --x lry --lags 1 {rows} --no-bootstrap --json", path)
    assert json.loads(text)["sample"] == ["1974Q3", "1987Q3"]


@pytest.mark.filterwarnings("ignore::rsurf.SimulationWarning")
@pytest.mark.parametrize("flag", ["--seasonal", "--seasonal 4"])
def test_the_seasonal_flag(cli, flag):
    _, text, _ = cli(f"test danish_data --y lrm --x lry ibo --lags 1 {flag} --json")
    expected = made("ardl, seasons").bounds_test().table.loc["F", "statistic"]
    assert json.loads(text)["statistics"]["F"]["statistic"] == pytest.approx(expected)


@pytest.mark.slow
@pytest.mark.usefixtures("closing_figures")
@pytest.mark.parametrize("subject", PLOTS)
def test_kinds_of_plot(subject):
    for kind in [None, *PLOTS[subject]]:
        assert made(subject).plot(kind).axes


@pytest.mark.slow
@pytest.mark.usefixtures("closing_figures")
def test_options_of_plots():
    assert made("ardl").plot("multipliers", horizon=5, cumulative=False).axes
    assert made("nardl").plot("multipliers", horizon=5, bootstrap=19, seed=1).axes
    assert made("qardl").plot("rolling", window=120, step=40).axes
    assert made("ardl, bounds test").plot().axes
    assert made("joint qardl, equality test").plot().axes
    assert made("ardl, bootstrap test").plot().axes
    assert made("joint qardl, bootstrap tests").plot().axes
    assert len(made("ardl").plot("multipliers", panel="ibo").axes) == 1


@pytest.mark.slow
@pytest.mark.usefixtures("closing_figures")
@pytest.mark.parametrize(("flag", "ending"), [("", "png"), ("--plot-format svg", "svg")])
def test_names_of_plot_files(cli, tmp_path, flag, ending):
    cli(f"{MONEY} {flag} --plots", tmp_path)
    written = {path.name for path in tmp_path.iterdir()}
    assert written >= {f"{kind}.{ending}" for kind in PLOTS["ardl"]}
