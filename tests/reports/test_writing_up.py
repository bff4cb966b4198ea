"""The report's order and words, single tables, comparisons and plots."""

import re

import numpy as np
import pandas as pd
import pytest
from helpers import DANISH
from hypothesis import given
from hypothesis import strategies as st

import rsurf
from rsurf._reports.frames import frame_table

pytestmark = pytest.mark.usefixtures("brief_power")
LAGS = (3, 1, 3, 2)


@pytest.fixture(scope="module")
def fit():
    return rsurf.ardl("danish_data", **DANISH, lags=LAGS)


@pytest.fixture
def pyplot():
    pyplot = pytest.importorskip("matplotlib.pyplot")
    yield pyplot
    pyplot.close("all")


def test_the_first_screen_has_the_verdict_the_doubts_and_the_long_run(fit):
    screen = "\n".join(fit.summary().splitlines()[:24])
    parts = [
        "ARDL(3,1,3,2)",
        "evidence of a long-run",
        "Verdict",
        "normality",
        "Long run",
        "2.8915",
    ]
    positions = [screen.index(part) for part in parts]
    assert positions == sorted(positions)


def test_nulls_are_spelled_out_and_the_adjustment_has_its_own_sign(fit):
    summary = fit.summary()
    assert all(f"Null hypothesis of {name}:" in summary for name in ("F", "t", "Fx", "tx"))
    assert re.search(r"Adjustment\n.*\n-+\nlrm.L1 +-0.4169 +0.0917 +-4.548", summary)
    assert fit.adjustment["estimate"] == fit.to_dict()["adjustment"]["estimate"] > 0
    assert "step" not in summary


def test_without_a_relationship_the_long_run_is_marked_and_the_rest_is_on_request():
    fit = rsurf.ardl("danish_data", "lry", "ibo", max_lags=2)
    assert fit.long_run.loc["ibo", "pvalue"] < 0.1
    summary = fit.summary()
    assert "Long run, if there is one" in summary and "model in differences" in summary
    assert "*" not in fit.select_table("long_run", stars=True).summary()
    stata_form = fit.select_table("stata_form", stars=True).summary()
    assert "only if there is a level relationship" in stata_form
    assert not re.search(r"^(lry.L1|ibo) .*\*", stata_form, re.MULTILINE)
    for title in ("Levels form", "Best models"):
        assert title not in summary and title in fit.summary(full=True) and title in fit.to_csv()


def test_a_single_table_keeps_its_caveats():
    fit = rsurf.ardl("danish_data", **DANISH, max_lags=3, cov="hac")
    bounds_only = fit.report(bootstrap=0)
    for report, name in [
        (fit, "statistics"),
        (bounds_only, "adjustment"),
        (bounds_only, "stata_form"),
    ]:
        text = report.select_table(name, stars=True).summary()
        assert "Caution: the bounds reject too often" in text
        assert not re.search(r"^(lrm.L1|F) .*\*", text, re.MULTILINE)

    assert "This p-value is the verdict's" in fit.select_table("adjustment").summary()
    assert "Newey-West" in fit.select_table("long_run").summary()


def test_a_panels_nobs_is_always_its_periods():
    fit = rsurf.panel_ardl("grunfeld", "invest", "value", unit="firm", time="year", max_lags=1)
    assert set(re.findall(r"nobs\s+(\d+)", fit.summary(full=True))) == {"19"}


@given(st.lists(st.floats(-1e12, 1e12), min_size=1, max_size=6))
def test_a_columns_numbers_share_one_format(values):
    table = frame_table("", pd.DataFrame({"estimate": values, "statistic": values}))
    for column in list(zip(*table.rows, strict=True))[1:]:
        patterns = {re.sub(r"\d", "0", cell.shown.split(".")[1].split("e")[0]) for cell in column}
        assert len(patterns) == len({"e" in cell.shown for cell in column}) == 1


def test_one_table_takes_digits_stars_a_caption_and_a_label(fit, cli):
    table = fit.select_table("long_run", digits=2, stars=True, caption="50% & more", label="tab:lr")
    assert re.search(r"lry +1.00\*\*\* +0.12 +8.04 +<0.01", table.summary())
    latex = table.to_latex()
    assert r"\caption{50\% \& more}" in latex and r"\label{tab:lr}" in latex and "toprule" in latex

    command = "test danish_data --y lrm --x lry ibo ide --lags 3 1 3 2 --table long_run --digits 2"
    assert (
        cli(f"{command} --stars --format latex --label tab:lr --caption", "50% & more")[1] == latex
    )


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"name": "longrun"}, "must be one of.*long_run"),
        ({"name": "long_run", "digits": -1}, "digits must"),
        ({"name": "long_run", "label": r"a}\input{b"}, "label must"),
    ],
)
def test_a_bad_request_for_a_table_is_named(fit, options, message):
    with pytest.raises(rsurf.InputError, match=message):
        fit.select_table(**options)


def test_a_comparison_has_errors_under_estimates_and_tests_below(fit):
    other = rsurf.ardl("danish_data", "lrm", "lry", lags=1, cov="hac")
    comparison = rsurf.compare({"All": fit, "Income": other}, digits=3)
    text = comparison.summary()
    estimate, std_error = other.long_run.loc["lry", ["estimate", "std_error"]]
    assert re.search(rf"lry +0.996\*\*\* +{estimate:.3f}\n +\(0.124\) +\({std_error:.3f}\)", text)
    assert text.index("Long run") < text.index("Short run") < text.index("6.206**")
    assert "In Income, the long run holds only if there is a level relationship" in " ".join(
        text.split()
    )

    models = comparison.to_dict()["models"]
    assert [each["verdict"] for each in models.values()] == [fit.verdict(), other.verdict()]
    assert models["All"]["statistics"]["F"]["pvalue"] == fit.bounds_test().table.loc["F", "p_i1"]


def test_one_model_gets_the_same_stars_whichever_criterion_chose_it():
    fits = {ic: rsurf.ardl("danish_data", "lrm", ["lry", "ibo"], ic=ic) for ic in ("aic", "bic")}
    assert fits["aic"].lags == fits["bic"].lags

    # The chosen model's own bootstrap would star the adjustment under one criterion only.
    comparison = rsurf.compare(fits)
    models = comparison.to_dict()["models"]
    assert models["aic"]["statistics"]["t"]["pvalue"] < 0.1
    assert models["bic"]["statistics"]["t"]["pvalue"] > 0.1

    lines = comparison.summary().splitlines()
    rows = [line.split() for line in lines if re.search(r"\d\.\d+\S*  +\S*\d\.\d", line)]
    assert any(row[0] == "lagged" and row[-1].endswith("*") for row in rows)
    assert all(row[-2] == row[-1] for row in rows)


@pytest.mark.parametrize("fits", [{}, "fit", {"a": 1}])
def test_a_comparison_needs_fits(fits):
    with pytest.raises(rsurf.InputError, match="fits"):
        rsurf.compare(fits)


def test_a_plot_draws_in_the_users_axes(fit, pyplot):
    pyplot.close("all")
    figure, (left, right) = pyplot.subplots(1, 2)
    assert fit.plot("equilibrium", ax=left) is figure
    fit.plot("multipliers", ax=right, panel="ibo")
    assert pyplot.get_fignums() == [figure.number]
    assert all(axes.get_xlabel() and axes.get_ylabel() for axes in figure.axes)

    levels = {line.get_ydata()[0] for line in right.lines if np.ptp(line.get_ydata()) == 0}
    assert levels == {0, fit.long_run.loc["ibo", "estimate"]}
    with pytest.raises(rsurf.InputError, match="3 panel.*panel= from 'lry'"):
        fit.plot("multipliers", ax=left)


@pytest.mark.parametrize(("ending", "start"), [("pdf", b"%PDF"), ("svg", b"<?xml")])
def test_plots_save_as_vectors(cli, tmp_path, ending, start):
    command = f"test danish_data --y lrm --x lry --lags 1 --no-bootstrap --plot-format {ending}"
    assert cli(f"{command} --plots", tmp_path)[0] == 0
    assert (tmp_path / f"multipliers.{ending}").read_bytes().startswith(start)


def test_a_tick_in_mathtext_is_typeset_and_a_name_is_not(danish, pyplot):
    data = danish.assign(**{"$a_b$": danish.lrm * 1e9})
    with pyplot.rc_context({"axes.formatter.use_mathtext": True}):
        figure = rsurf.ardl(data, "$a_b$", "lry", lags=1).plot("equilibrium")
        figure.canvas.draw()
    (axes,) = figure.axes
    assert not axes.yaxis.label.get_parse_math()
    ticks = [*axes.get_yticklabels(), axes.yaxis.get_offset_text()]
    assert all("$" in tick.get_text() and tick.get_parse_math() for tick in ticks)
