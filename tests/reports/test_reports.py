"""All four families print the same kind of report, take the same keywords and raise the same
errors.
"""

import csv
import inspect
import io
import json
import pickle
import re
import shutil
import subprocess
import sys
from xml.etree import ElementTree

import docx
import numpy as np
import openpyxl
import pytest
from helpers import panel_walks, walks

import rsurf

pytestmark = pytest.mark.usefixtures("brief_power")
NAMES = {"y": "=x", "a": "a_b & <c>", "b": "$5|100% {of} " + "a very long name " * 6 + "*\\"}
Y, *X = NAMES.values()
SERIES = walks(np.random.default_rng(1), 90).rename(columns=NAMES)
PANEL = panel_walks(np.random.default_rng(1), [(0, 25)] * 4).rename(columns=NAMES)
MODELS = {
    "ardl": (rsurf.ardl, SERIES, {}),
    "nardl": (rsurf.nardl, SERIES, {}),
    "two-step": (rsurf.nardl, SERIES, {"method": "two-step", "asymmetric": X[:1]}),
    "qardl": (rsurf.qardl, SERIES, {"quantile": 0.4}),
    "joint": (rsurf.qardl, SERIES, {"quantile": "quartiles"}),
    "panel": (rsurf.panel_ardl, PANEL, {"unit": "unit", "time": "year"}),
}


@pytest.fixture(scope="module", params=MODELS)
def fit(request):
    function, data, options = MODELS[request.param]
    return function(data, Y, X, max_lags=1, **options)


def test_the_summary_fits_80_columns(fit):
    summary = fit.summary()
    assert max(map(len, summary.splitlines())) <= 80
    assert all(
        part in summary
        for part in ("a_b & <c>", "Sample:", "Long run", "Bounds from", "Decision at the 5% level")
    )
    assert not re.search(r"\bnan\b", summary) and repr(summary) == str(fit)


def test_names_stay_text_in_html(fit):
    page = ElementTree.fromstring(fit._repr_html_())
    tags = "div style h2 h3 p table caption thead tbody tr th td span"
    assert {element.tag for element in page.iter()} <= set(tags.split())
    assert all(name in "".join(page.itertext()) for name in NAMES.values())


def test_names_stay_text_in_latex_and_markdown(fit):
    latex, markdown = fit.to_latex(), fit.to_markdown()
    assert r"a\_b \& \textless{}c\textgreater{}" in latex and r"\$5\textbar{}100\% \{of\}" in latex
    tabulars = re.findall(r"begin\{tabular\}\{@\{\}(\w+)@\{\}\}(.*?)\\end", latex, re.DOTALL)
    assert tabulars
    for columns, body in tabulars:
        rows = [row for row in body.splitlines() if row.endswith("\\\\") and "multicol" not in row]
        assert {len(re.findall(r"(?<!\\)&", row)) for row in rows} == {len(columns) - 1}
    assert r"a\_b &amp; &lt;c&gt;" in markdown and "<c>" not in markdown
    for table in re.findall(r"(?:^\|.*\n)+", markdown, re.MULTILINE):
        assert len({len(re.findall(r"(?<!\\)\|", row)) for row in table.splitlines()}) == 1


def test_names_stay_text_in_word(fit, tmp_path):
    fit.to_docx(tmp_path / "report.docx", plots=False)
    document = docx.Document(tmp_path / "report.docx")
    assert all(name in document.paragraphs[0].text for name in NAMES.values())
    cells = {cell.text for table in document.tables for cell in table.columns[0].cells}
    assert "=x.L1" in cells


def test_a_workbook_has_real_numbers_and_no_formula(fit, tmp_path):
    fit.save(tmp_path / "report.xlsx")
    workbook = openpyxl.load_workbook(tmp_path / "report.xlsx")
    cells = [cell for sheet in workbook for row in sheet.iter_rows() for cell in row]
    assert {cell.data_type for cell in cells} == {"s", "n"}
    assert "=x.L1" in {cell.value for cell in cells}

    numbers = [cell.value for cell in cells if isinstance(cell.value, float)]
    for estimate in fit.long_run["estimate"]:
        assert np.isclose(numbers, estimate, rtol=1e-14, atol=0).any()


def test_a_page_holds_its_style_and_plots(fit):
    page = fit.to_html()
    assert page.startswith("<!DOCTYPE html>") and "<style>" in page
    sources = re.findall(r'(?:src|href)="(.{0,22})', page)
    assert len(sources) >= 2 and set(sources) == {"data:image/png;base64,"}


def test_every_table_can_be_had_alone(fit):
    report = fit.report(bootstrap=0)
    assert {"long_run", "error_correction", "levels", "unit_roots"} <= set(report.table_names)
    for name in report.table_names:
        text = report.select_table(name, digits=2, stars=True, caption="Mine").summary()
        assert text.startswith("Mine\n") and not re.search(r"\bnan\b", text)


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
@pytest.mark.parametrize("model", MODELS)
def test_latex_compiles_within_the_page(model, tmp_path):
    function, data, options = MODELS[model]
    names = dict(zip(NAMES.values(), ["Δlog Ω_π", "PIB réel", "Købe & ß 100%"], strict=True))
    y, *x = names.values()
    options = options | ({"asymmetric": x[:1]} if "asymmetric" in options else {})
    fit = function(data.rename(columns=names), y, x, max_lags=2, **options)
    side_by_side = rsurf.compare([fit] * 5, caption="Côte à côte, τ", label="tab:side")

    for report in (fit.report(full=True), side_by_side):
        report.to_latex(tmp_path / "report.tex", standalone=True)
        command = ["pdflatex", "-interaction=nonstopmode", "report.tex"]
        done = subprocess.run(command, cwd=tmp_path, capture_output=True, errors="replace")
        log = (tmp_path / "report.log").read_text(errors="replace")
        assert done.returncode == 0, log
        assert not re.findall("Overfull.*|Float too large.*|Missing character.*", log)


def test_a_spreadsheet_gets_no_formula_and_json_is_strict(fit):
    cells = [cell for row in csv.reader(io.StringIO(fit.to_csv())) for cell in row]
    assert any("=x.L1" in cell for cell in cells)
    assert all(
        re.fullmatch(r"-[\d.e+-]+", cell) for cell in cells if cell.startswith(tuple("=+-@"))
    )
    report = json.loads(fit.to_json(), parse_constant=pytest.fail)
    assert (report["y"], report["nobs"], report["lags"]) == (Y, fit.nobs, list(fit.lags))
    assert {"decision", "statistics", "notes"} <= set(report)


def test_saving_follows_the_ending(fit, tmp_path):
    fit.save(tmp_path / "report.tex")
    assert (tmp_path / "report.tex").read_text(encoding="utf-8") == fit.to_latex()
    with pytest.raises(rsurf.InputError, match="must end in"):
        fit.save(tmp_path / "report.doc")


def test_a_fit_can_be_sent_to_another_process(fit):
    summary = fit.summary()
    assert pickle.loads(pickle.dumps(fit)).summary() == summary


def test_every_picture_draws(fit):
    pyplot = pytest.importorskip("matplotlib.pyplot")
    for kind in fit.plot_kinds:
        figure = fit.plot(kind, **({"window": 80} if kind == "rolling" else {}))
        figure.canvas.draw()
        assert all(np.isfinite(axes.lines[0].get_ydata()).all() for axes in figure.axes)
        pyplot.close(figure)


def test_a_missing_extra_says_how_to_install_it(danish, monkeypatch, tmp_path):
    for name in ("matplotlib.pyplot", "distributed", "docx"):
        monkeypatch.setitem(sys.modules, name, None)
    with pytest.raises(rsurf.MissingExtraError, match=re.escape('pip install ".[plot]"')):
        rsurf.ardl(danish, "lrm", "lry").plot()
    fit = rsurf.ardl(danish, "lrm", "lry", lags=2)
    assert "There are no plots" in fit.to_html()
    with pytest.raises(rsurf.MissingExtraError, match=re.escape('pip install ".[word]"')):
        fit.save(tmp_path / "report.docx")
    with pytest.raises(rsurf.MissingExtraError, match=re.escape('pip install ".[dask]"')):
        rsurf.refit(tmp_path, preset="smoke", family="linear", scheduler="tcp://127.0.0.1:1")


@pytest.mark.parametrize("function", [rsurf.nardl, rsurf.qardl, rsurf.panel_ardl])
def test_the_families_share_their_keywords(function):
    own = inspect.signature(function).parameters
    for name, parameter in inspect.signature(rsurf.ardl).parameters.items():
        assert own[name].default == parameter.default or name == "time"


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"x": "a_b"}, "not a (column|regressor)"),
        ({"case": 0}, "case must"),
        ({"lags": -1}, "lags"),
        ({"level": 5}, "level"),
    ],
)
def test_the_families_share_their_errors(model, change, message):
    function, data, options = MODELS[model]
    with pytest.raises(rsurf.InputError, match=message):
        function(data, **{"y": Y, "x": X, **options, **change})
