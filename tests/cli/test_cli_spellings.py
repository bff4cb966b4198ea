"""The ways to spell a command line, each against the call or the plain line that it means."""

import inspect
import json
import shlex

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import rsurf
from rsurf._cli.main import build_parser
from rsurf._cli.name_lists import names_in_table, split_names

MODEL = "--y lrm --x lry ibo"
DESIGN = "--case 3 --k 3 --nobs 52"
JOINT = "--stat Wy --case 3 --k 1 --nobs 200"


def parsed(line):
    return vars(build_parser().parse_args(shlex.split(line)))


@pytest.mark.parametrize(
    ("line", "plain"),
    [
        (f"test {MODEL} --lags 3 1 3 a.csv", f"test a.csv {MODEL} --lags 3,1,3"),
        (f"test {MODEL} --max-lags 3, . 2 a.csv", f"test a.csv {MODEL} --max-lags 3,.,2"),
        (f"test {MODEL} a.csv", f"test a.csv {MODEL}"),
        (f"test {MODEL} danish_data --fixed b c.d", f"test danish_data {MODEL} --fixed b c.d"),
        (f"test {MODEL} -- a", f"test a {MODEL}"),
        ("test --x=lry a --y lrm", "test a --y lrm --x lry"),
        ("test --y lrm a.csv", "test a.csv --y lrm"),
        (f"test {MODEL} --seasonal a.csv", f"test a.csv {MODEL} --seasonal"),
        (f"test {MODEL} --seasonal 4 a.csv", f"test a.csv {MODEL} --seasonal 4"),
        (f"test {MODEL} --asymmetric a.csv", f"test a.csv {MODEL} --asymmetric"),
        (f"test {MODEL} --quantile .2 .5 a.csv", f"test a.csv {MODEL} --quantile .2,.5"),
        (f"test {MODEL} --missing -9 a.csv", f"test a.csv {MODEL} --missing -9"),
        (f"test a {MODEL} --lags lry=1 --lags ibo=2", f"test a {MODEL} --lags lry=1,ibo=2"),
        (f"pvalue {DESIGN} --lags 3 1 3 2 6", f"pvalue 6 {DESIGN} --lags 3,1,3,2"),
        (f"pvalue --lags 1 -4.5 {DESIGN}", f"pvalue -4.5 {DESIGN} --lags 1"),
        (f"pvalue {JOINT} --quantiles .2 .5 7", f"pvalue 7 {JOINT} --quantiles .2,.5"),
        (f"cv {DESIGN} --level .1 .05 --lags 1 2", f"cv {DESIGN} --level .1,.05 --lags 1,2"),
        ("table --case 3 --level .1, .05", "table --case 3 --level .1,.05"),
        ("verify --lags 1 2 --level .1 .05", "verify --lags 1,2 --level .1,.05"),
    ],
)
def test_spellings_that_mean_the_same(line, plain):
    assert parsed(line) == parsed(plain)


def test_any_text_can_be_a_missing_mark():
    arguments = parsed("test a --missing -999 -- - -n/a- 9,9 --y b --missing=-- --missing=--na")
    assert arguments["missing"] == ["-999", "--", "-", "-n/a-", "9,9", "--", "--na"]


def test_orders_by_names_that_hold_commas_and_equals_signs():
    arguments = parsed("test a --y b --lags lag(x, 2)=1 'CPI (2010 = 100)=2,b, c=.' x+=0")
    assert arguments["lags"] == {"lag(x, 2)": 1, "CPI (2010 = 100)": 2, "b, c": None, "x+": 0}


@pytest.mark.parametrize(
    ("words", "names"),
    [
        ("a,b c", ["a", "b", "c"]),
        ("a, b , c,", ["a", "b", "c"]),
        ("'a b log(c)'", ["a", "b", "log(c)"]),
        ("'a misspelt'", ["a misspelt"]),
        ("'a + b,log(a/b)'", ["a + b", "log(a/b)"]),
        ("a + b c", ["a + b", "c"]),
        ("lag(d(a), 2),b log(a / b)", ["lag(d(a), 2)", "b", "log(a / b)"]),
        ("'`p, q`,a'", ["`p, q`", "a"]),
        ("'Population, total' a", ["Population, total", "a"]),
        ("Population, total", ["Population, total"]),
        ("'a,Population, total,b'", ["a", "Population, total", "b"]),
        ("'a / Population, total'", ["a / Population, total"]),
        ("'open (' a", ["open (", "a"]),
    ],
)
def test_words_become_names(words, names):
    known = {"a", "b", "c", "population, total", "open ("}
    assert split_names(shlex.split(words), known) == names


@settings(max_examples=50, derandomize=True, deadline=None)
@given(
    names=st.lists(st.sampled_from(["a", "b", "lag(a, 2)", "log(a / b)", "a + b"]), max_size=5),
    separator=st.sampled_from([",", " ", ", ", " , "]),
)
def test_names_survive_any_separator_and_the_shell(names, separator):
    assert split_names(separator.join(names).split(), {"a", "b"}) == names


def test_a_name_with_a_comma_may_be_a_cell(danish):
    table = danish.head(2).assign(series=["Population, total", "GDP"])
    assert names_in_table(["Population, total,GDP"], table) == ["Population, total", "GDP"]


@pytest.mark.parametrize(
    ("flags", "model", "keywords"),
    [
        ("--lags lrm=2 lry=1 ibo=0", rsurf.ardl, {"lags": (2, 1, 0)}),
        (
            "--lags lry=1 --max-lags lrm=2,ibo=1",
            rsurf.ardl,
            {"lags": {"lry": 1}, "max_lags": (2, 4, 1)},
        ),
        ("--lags 1 --asymmetric", rsurf.nardl, {"lags": 1}),
        ("--lags 1 --asymmetric ibo,lry", rsurf.nardl, {"lags": 1}),
        (
            "--lags 1 --asymmetric --method two-step --bandwidth 0",
            rsurf.nardl,
            {"lags": 1, "method": "two-step", "bandwidth": 0},
        ),
        (
            "--lags 1 --asymmetric --method two-step --no-fully-modified",
            rsurf.nardl,
            {"lags": 1, "method": "two-step", "fully_modified": False},
        ),
    ],
)
def test_a_flag_sets_its_keyword(cli, flags, model, keywords):
    _, out, _ = cli(f"test --json --no-bootstrap --y lrm --x lry,ibo {flags} danish_data")
    fit = model("danish_data", "lrm", ["lry", "ibo"], **keywords)
    assert json.loads(out) == fit.report(bootstrap=0).to_dict()


@pytest.mark.parametrize(("name", "count"), [("quartiles", 3), ("deciles", 9)])
def test_a_set_of_quantiles_by_name(cli, name, count):
    line = f"test --json --no-bootstrap --y tbilrate --x infl --lags 1 --quantile {name} macrodata"
    assert len(json.loads(cli(line)[1])["quantiles"]) == count


@pytest.mark.parametrize("model", [rsurf.ardl, rsurf.nardl, rsurf.qardl, rsurf.panel_ardl])
def test_every_model_keyword_has_a_flag(model):
    flags = parsed("test a --y b")
    _, *keywords = inspect.signature(model).parameters
    assert [name for name in keywords if name not in flags and f"no_{name}" not in flags] == []


def test_a_panel_finds_a_column_named_time(cli, tmp_path):
    path = tmp_path / "firms.csv"
    rsurf.read_data("grunfeld").rename(columns={"year": "Time"}).to_csv(path, index=False)
    line = "test --y invest --x value --lags 1 --unit firm --json"
    report = json.loads(cli(line, path)[1])
    assert report["statistics"] == json.loads(cli(f"{line} --time year grunfeld")[1])["statistics"]


@pytest.mark.parametrize(
    ("line", "message"),
    [
        (f"test {MODEL}", "required: file"),
        (f"test {MODEL} none.csv", "cannot read none.csv"),
        (f"test danish_data {MODEL} --lgas 1", "unrecognized arguments"),
        (f"test danish_data {MODEL} --lags lry=a", "NAME=NUMBER"),
        (f"test danish_data {MODEL} --where Denmark", "COLUMN=VALUE"),
        (f"test danish_data {MODEL} --bandwidth 2", "goes with --asymmetric"),
        (f"test danish_data {MODEL} --asymmetric --bandwidth 2", "--method two-step"),
        (f"test danish_data {MODEL} --quantile thirds", "deciles"),
        ("test grunfeld --y invest --x value --unit firm", "a panel needs --time"),
        ("test grunfeld --y invest --x value --unit frim", "Did you mean 'firm'"),
        (f"pvalue {DESIGN} --lags 1", "required: value"),
    ],
)
def test_a_wrong_line_says_what_is_wrong(cli, line, message):
    code, out, err = cli(line)
    assert (code, out) == (2, "")
    assert message in err


@pytest.mark.parametrize(
    ("line", "meant"),
    [
        (f"cv {DESIGN} --level 0.95", "--level 0.05"),
        ("table --case 3 --k 1 --level 0.9 0.05 0.99", "--level 0.1,0.01"),
        (f"verify {DESIGN} --reps 500 --seed 1 --level 0.95", "--level 0.05"),
        (f"test danish_data {MODEL} --lags 1 --no-bootstrap --level 0.95", "--level 0.05"),
        (f"pvalue -4.5 {DESIGN}", "--stat t"),
        (f"pvalue -4.5 --stat Fx {DESIGN}", "--stat tx"),
        (f"pvalue -4.5 {JOINT} --quantiles deciles", "--stat t"),
    ],
)
def test_a_likely_slip_gets_a_warning_and_its_answer(cli, line, meant):
    code, out, err = cli(f"{line} --json")
    assert code == 0
    assert json.loads(out)
    assert f"probably meant {meant}\n" in err


@pytest.mark.parametrize("line", [f"cv {DESIGN} --level 0.5", f"pvalue -4 --stat t {DESIGN}"])
def test_a_sound_line_gets_no_warning(cli, line):
    assert cli(line)[2] == ""


def test_marks_and_names_with_commas_reach_the_reader(cli, danish, tmp_path):
    path = tmp_path / "marked.csv"
    marked = danish.rename(columns={"lry": "Income, real"})
    marked.iloc[0, marked.columns.get_loc("ibo")] = -999
    marked.to_csv(path)

    _, out, _ = cli("test --json --lags 1 --missing -999 --y lrm --x", "Income, real,ibo", path)
    clean = rsurf.ardl(danish.iloc[1:], "lrm", ["lry", "ibo"], lags=1).to_dict()
    statistic = json.loads(out)["statistics"]["F"]["statistic"]
    assert statistic == pytest.approx(clean["statistics"]["F"]["statistic"])


@pytest.mark.parametrize(
    ("flags", "is_one_series"), [("", True), ("--unit firm", False), ("--where firm=IBM", False)]
)
def test_only_one_series_has_the_lower_limit_on_rows(monkeypatch, cli, flags, is_one_series):
    limits = []

    def read_data(path, max_rows=None, **options):
        limits.append(max_rows)
        raise rsurf.InputError("enough")

    monkeypatch.setattr(rsurf, "read_data", read_data)
    cli(f"test grunfeld --y invest {flags}")
    assert limits == [1_000_000 if is_one_series else None]
