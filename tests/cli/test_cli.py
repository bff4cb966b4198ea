import json
import re

import pytest

import rsurf
from rsurf._core.choices import FORMATS
from rsurf._core.options import options_as_flags

pytestmark = pytest.mark.usefixtures("brief_power")
FLAGS = "--case 3 --k 3 --nobs 52 --lags 3,1,3,2"
DESIGN = {"case": 3, "k": 3, "nobs": 52, "lags": (3, 1, 3, 2)}


@pytest.mark.parametrize(
    ("flags", "keywords"),
    [
        (FLAGS, DESIGN),
        ("--case IV --k 2 --nobs inf", {"case": 4, "k": 2}),
        (
            "--case 3 --k 2 --nobs 70 --sr 4 --fixed 1 --asymmetric 1",
            {"case": 3, "k": 2, "nobs": 70, "sr": 4, "fixed": 1, "asymmetric": 1},
        ),
        (
            "--case 5 --k 1 --nobs 90 --quantile 0.25",
            {"case": 5, "k": 1, "nobs": 90, "quantile": 0.25},
        ),
        (
            "--case 3 --k 1 --nobs 30 --units 12 --effects twoway",
            {"case": 3, "k": 1, "nobs": 30, "units": 12, "effects": "twoway"},
        ),
    ],
)
def test_cv_equals_the_function(cli, flags, keywords):
    report = json.loads(cli(f"cv --stat t --level 0.05 --se --json {flags}")[1])
    assert (report["i0"], report["i1"]) == rsurf.critical_values("t", **keywords)
    assert report["se_i1"] == rsurf.standard_errors("t", **keywords).i1


def macrodata():
    return rsurf.read_data("macrodata")


def grunfeld():
    return rsurf.read_data("grunfeld")


RATES = "test macrodata --y tbilrate --x infl --lags 2"
PUBLIC_CALLS = {
    f"cv {FLAGS} --se": lambda: rsurf.critical_values_report("F", se=True, **DESIGN),
    f"pvalue -4.5 --stat t {FLAGS}": lambda: rsurf.pvalue_report(-4.5, "t", **DESIGN),
    "table --case 3 --nobs 30 --lags 2": lambda: rsurf.bounds_table("F", case=3, nobs=30, lags=2),
    f"verify {FLAGS} --reps 500 --seed 1": lambda: rsurf.verify("F", reps=500, seed=1, **DESIGN),
    "verify --sweep 1 --reps 200 --workers 1": lambda: rsurf.sweep(1, reps=200, workers=1),
    RATES: lambda: rsurf.ardl(macrodata(), "tbilrate", ["infl"], lags=2),
    f"{RATES} --asymmetric infl --conventional --robust --bootstrap 99 --seed 3": lambda: (
        rsurf.nardl(macrodata(), "tbilrate", ["infl"], lags=2).report(
            conventional=True, robust=True, bootstrap=99, seed=3
        )
    ),
    f"{RATES} --quantile 0.25 0.5 0.75": lambda: rsurf.qardl(
        macrodata(), "tbilrate", ["infl"], lags=2, quantile=[0.25, 0.5, 0.75]
    ),
    "test grunfeld --y invest --x value --unit firm --time year": lambda: rsurf.panel_ardl(
        grunfeld(), "invest", ["value"], unit="firm", time="year"
    ),
}


@pytest.mark.parametrize("line", PUBLIC_CALLS)
def test_a_command_prints_what_its_public_call_returns(cli, line):
    with options_as_flags():  # Advice is spelt as its reader would type it.
        report = PUBLIC_CALLS[line]()
        content, summary = report.to_dict(), report.summary()
    assert json.loads(cli(f"{line} --json")[1]) == content
    assert cli(line)[1] == f"{summary}\n"


@pytest.mark.parametrize("format_name", sorted(set(FORMATS.values()) - {"word", "excel"}))
def test_every_text_format_can_be_printed(cli, format_name):
    code, out, _ = cli(f"pvalue 6.25 {FLAGS} --format {format_name}")
    assert code == 0 and "6.25" in out and out.endswith("\n")


@pytest.mark.parametrize("value", ["-4.5", "-45e-1", "-.45e1"])
def test_a_negative_statistic_is_an_argument(cli, value):
    for line in (
        f"pvalue {value} --stat t {FLAGS} --json",
        f"pvalue --stat t --json {FLAGS} {value}",
    ):
        assert json.loads(cli(line)[1])["i1"] == rsurf.pvalue(-4.5, "t", **DESIGN).i1


def test_a_tiny_p_value_prints_as_a_bound(cli):
    assert cli(f"pvalue 40 {FLAGS}")[1].count("<0.0001") == 2


def test_a_table_runs_over_k_as_far_as_the_surfaces_go(cli):
    rows = json.loads(cli("table --stat Fx --case 2 --level 0.05,0.01 --json")[1])["rows"]
    assert [row["k"] for row in rows] == list(range(1, 11))
    assert rows[2]["i1"][1] == pytest.approx(
        rsurf.critical_values("Fx", case=2, k=3, level=0.01).i1
    )
    text = cli("table --case 3 --nobs 30 --lags 2")[1]
    assert "The surfaces end here" in text and max(map(len, text.splitlines())) <= 80


@pytest.mark.filterwarnings("default::rsurf.SimulationWarning")
def test_a_simulated_answer_warns_apart_from_the_output(cli):
    code, out, err = cli("cv --case 3 --k 1 --nobs 12 --json")
    assert (
        code == 0
        and "simulation" in json.loads(out)["source"]
        and "rsurf: warning: no surface" in err
    )


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("", "required"),
        ("cv --case 3", "--k"),
        ("cv --case 13 --k 1", "case must"),
        (f"cv {FLAGS} --level 5", "write 0.05"),
        ("cv --case 3 --k 1 --lags a", "whole numbers"),
        ("cv --case 3 --k 1 --nobs 12 --strict", "no surface"),
        (f"cv {FLAGS} --surfaces nowhere", "no fitted linear"),
        (f"cv {FLAGS} --save a.doc", "must end in"),
        ("table --case 3 --lags 1,1", "one number"),
        ("table --case 3 --stat Fx --k 0", "at least 1, not 0"),
        ("verify", "--case and --k"),
        ("verify --sweep 2 --k 1", "draws its own"),
        ("refit --out nowhere", "no campaign"),
        ("refit --out nowhere --plan none.toml", "cannot read"),
        ("refit --out nowhere --preset big", "preset"),
        ("test none.csv --y a", "cannot read"),
        ("test danish_data --y lrmm", "Did you mean 'lrm'"),
        ("test danish_data --y lrm --effects entity", "is for panels"),
        ("test danish_data --y lrm --x lry --robust", "goes with --asymmetric"),
        ("test danish_data --y lrm --x lry --quantile 2", "quantile must"),
        ("test grunfeld --y invest --x value", "repeated.*unit and time"),
    ],
)
def test_bad_input_is_a_message_and_exit_code_2(cli, line, message, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    code, out, err = cli(line)
    assert (code, out) == (2, "") and re.search(message, err) and not list(tmp_path.iterdir())


def test_a_report_never_overwrites_its_data(cli, danish, tmp_path):
    danish.to_csv(path := tmp_path / "data.csv")
    assert cli("test --y lrm --save", path, path)[0] == 2
    assert rsurf.read_data(path).shape == (55, 6)


def test_plots_and_a_saved_report(cli, tmp_path):
    assert (
        cli(
            "test danish_data --y lrm --x lry --plots", tmp_path, "--save", tmp_path / "report.html"
        )[0]
        == 0
    )
    assert {path.name for path in tmp_path.iterdir()} == {
        "report.html",
        "test.png",
        "evidence.png",
        "bootstrap.png",
        "multipliers.png",
        "equilibrium.png",
        "stability.png",
    }


def test_a_panel_has_no_picture_of_the_evidence(cli, tmp_path):
    line = "test grunfeld --y invest --x value --unit firm --time year --lags 1 --bootstrap 19"
    assert cli(f"{line} --plots", tmp_path)[0] == 0
    assert (tmp_path / "bootstrap.png").exists() and not (tmp_path / "evidence.png").exists()
