"""A report builds only what is asked of it, and nothing that a user holds can change it."""

import ast
import pickle

import numpy as np
import pandas as pd
import pytest
from helpers import DANISH, ROOT

import rsurf
from rsurf._models.inference import bootstrap_test, intervals, trial
from rsurf._models.panel import hausman
from rsurf._models.resampling import limits
from rsurf._models.resampling.loop import resample
from rsurf._reports.document import Document

pytestmark = [
    pytest.mark.filterwarnings("ignore::rsurf.DataWarning"),
    pytest.mark.usefixtures("brief_power"),
]
GRUNFELD = {"data": "grunfeld", "y": "invest", "x": "value", "unit": "firm", "time": "year"}
MACRO = {"data": "macrodata", "y": "tbilrate", "x": "infl"}
FITS = {
    "searched": lambda: rsurf.ardl(**MACRO, max_lags=2),
    "no regressor": lambda: rsurf.ardl("danish_data", "ibo", lags=1),
    "two steps": lambda: rsurf.nardl(**MACRO, lags=1, method="two-step"),
    "joint": lambda: rsurf.qardl(**MACRO, lags=1, quantile="quartiles"),
    "mean group": lambda: rsurf.panel_ardl(**GRUNFELD, lags=1, estimator="pmg"),
}


@pytest.fixture
def runs(monkeypatch):
    """The name of the module behind each run of draws."""
    names = []
    for module in (bootstrap_test, trial, intervals, hausman):

        def counted(*arguments, module=module, **keywords):
            names.append(module.__name__.rpartition(".")[2])
            return resample(*arguments, **keywords)

        monkeypatch.setattr(module, "resample", counted)
    return names


def test_draws_are_made_only_when_needed_and_only_once(runs):
    fit = FITS["searched"]()
    assert {"evidence", "by_lags", "bootstrap", "bootstrap_intervals"} <= set(fit.table_names)
    for name in ("error_correction", "statistics", "levels", "in_differences", "diagnostics"):
        fit.select_table(name)
    assert runs == []

    fit.select_table("long_run")  # Its stars depend on the verdict.
    assert runs == ["trial"] * 2  # one under each null

    fit.summary()
    fit.bootstrap_intervals()
    assert runs[2:] == ["intervals"]

    fit.to_dict()
    fit.to_csv()
    assert runs[3:] == ["bootstrap_test"]

    fit.report(full=True).to_csv()
    fit.by_lags()
    assert runs[4:] == ["trial"] * 4  # at each of two lag orders


def test_a_mean_group_lists_its_tables_without_draws(runs):
    assert {"hausman", "bootstrap", "units"} <= set(FITS["mean group"]().table_names)
    assert runs == []


def assert_lists_what_it_builds(report):
    assert report.table_names == list(Document(report._document().blocks, {}).tables())


@pytest.mark.parametrize("bootstrap", [0, 19])
@pytest.mark.parametrize("kind", FITS)
def test_the_tables_that_are_listed_are_those_that_are_built(kind, bootstrap):
    assert_lists_what_it_builds(FITS[kind]().report(bootstrap=bootstrap))


def test_a_bootstrap_past_its_limit_is_not_listed(monkeypatch):
    monkeypatch.setattr(limits, "MAX_DRAW_CELLS", 10)
    fit = FITS["searched"]()
    assert not {"evidence", "by_lags", "bootstrap", "bootstrap_intervals"} & set(fit.table_names)
    assert_lists_what_it_builds(fit)


def test_a_listed_table_whose_draws_fail_says_why(monkeypatch):
    def fail(*arguments, **keywords):
        raise rsurf.InputError("the draws failed")

    monkeypatch.setattr(intervals, "resample", fail)
    with pytest.raises(rsurf.InputError, match="no table 'bootstrap_intervals'.*the draws failed"):
        FITS["searched"]().select_table("bootstrap_intervals")


@pytest.mark.parametrize("seed", [True, np.array([1, 2])])
def test_a_bad_seed_is_refused_whatever_was_drawn_before(seed):
    fit = FITS["two steps"]()
    fit.symmetry_tests(bootstrap=19, seed=1)
    with pytest.raises(rsurf.InputError, match="seed must be"):
        fit.symmetry_tests(bootstrap=19, seed=seed)
    assert fit.symmetry_tests().equals(fit.symmetry_tests(seed=seed))


@pytest.mark.filterwarnings("ignore::rsurf.SimulationWarning")
def test_a_full_report_lists_no_table_that_it_left_out():
    fit = rsurf.panel_ardl(**GRUNFELD, lags=1, end=1939)
    report = fit.report(bootstrap=0, full=True)
    assert "A table is left out" in report.summary()
    assert "unit_roots" not in report.table_names
    assert_lists_what_it_builds(report)


def test_a_strict_joint_fit_refuses_the_report_itself():
    fit = rsurf.qardl(**MACRO, lags=1, quantile=[0.25, 0.5], strict=True)
    fit.bounds_test()
    with pytest.raises(rsurf.DomainError, match="these quantiles"):
        fit.report(bootstrap=0)


def test_a_table_that_is_starred_twice_explains_its_stars_once():
    once = FITS["no regressor"]().select_table("statistics", stars=True)
    assert once.select_table(stars=True).summary() == once.summary()


def spoil_tables(result):
    """Overwrite every table that a result has as an attribute. Returns how many those are."""
    found = [
        getattr(result, name, None) for name in dir(result) if name[0] != "_" and name != "ols"
    ]
    tables = [each for each in found if isinstance(each, pd.DataFrame | pd.Series)]
    for table in tables:
        spoil(table)
    return len(tables)


def spoil(table):
    if isinstance(table, pd.Series):
        table.iloc[:] = 0.0
    else:
        for name in table.select_dtypes(float):
            table.loc[:, name] = 0.0


@pytest.mark.parametrize("kind", ["searched", "two steps", "joint", "mean group"])
def test_editing_what_a_fit_returned_changes_no_later_report(kind):
    fit = FITS[kind]()
    results = [fit.bounds_test(), fit.bootstrap_test(19)]
    if kind == "two steps":
        results.append(fit.bounds_test(conventional=True))
    if kind != "mean group":
        results.append(fit.evidence(19))

    def reports():
        return [each.to_json() for each in (*results, fit.report(bootstrap=19))]

    before = reports()
    assert all(spoil_tables(result) for result in (fit, *results))
    if kind == "searched":
        spoil(fit.selection.best)
        spoil(fit.bootstrap_intervals(19))
        fit.ols.model.endog.setflags(write=True)
        fit.ols.model.endog[:] = 0
    if kind == "two steps":
        spoil(fit.symmetry_tests(bootstrap=19))
    assert reports() == before


@pytest.mark.parametrize("kind", ["searched", "joint"])
def test_a_fit_and_its_report_survive_pickling(kind):
    fit = FITS[kind]()
    for result in (fit.report(bootstrap=19), fit):
        summary = result.summary()
        assert pickle.loads(pickle.dumps(result)).summary() == summary


def test_a_joint_fit_has_all_that_its_members_have():
    joint = FITS["joint"]()
    member = joint[0.25]
    assert {name for name in dir(member) if name[0] != "_"} - set(dir(joint)) == {"quantile"}

    assert joint.params.loc[0.25].tolist() == member.params.tolist()
    assert joint.resid[0.25].tolist() == member.resid.tolist()
    assert joint.aic[0.25] == member.aic != joint.aic[0.5]
    assert joint.stata_form.loc[0.25].equals(member.stata_form)
    assert joint.multiplier_bands(2).loc[0.25].equals(member.multiplier_bands(2))
    assert (
        joint.multipliers(2, cumulative=False)
        .loc[0.25]
        .equals(member.multipliers(2, cumulative=False))
    )


def test_a_verdicts_details_are_those_of_the_test_that_decided(danish):
    given = rsurf.ardl(danish, **DANISH, lags=2)
    details = given.verdict_details()
    assert (details.decision, details.source, details.warning) == (given.verdict(), "bounds", None)
    assert details.table.loc["F", "pvalue"] == given.bounds_test().table.loc["F", "p_i1"]

    searched = rsurf.ardl(danish, **DANISH)
    details = searched.verdict_details(0.1)
    assert (details.level, details.source) == (0.1, "bootstrap")
    assert details.table["pvalue"].equals(searched.evidence().table["pvalue"])
    assert details.pvalue == details.evidence.pvalue == details.table["pvalue"].max()


def test_compare_reads_no_private_name():
    source = (ROOT / "rsurf/_models/results/compare.py").read_text(encoding="utf-8")
    read = {node.attr for node in ast.walk(ast.parse(source)) if isinstance(node, ast.Attribute)}
    assert "verdict_details" in read
    assert {name for name in read if name.startswith("_")} <= {"_replace", "_fields", "__name__"}


def test_advice_is_spelt_as_its_reader_would_type_it(cli):
    line = "test grunfeld --y invest --x value --unit firm --time year --lags 1 --estimator pmg"
    printed = " ".join(cli(f"{line} --no-bootstrap")[1].split())
    assert "try --cce." in printed and "--cov cluster gives safer ones" in printed
    assert "with --estimator pmg, cov must" in cli(f"{line} --cov hac")[2]

    in_python = " ".join(FITS["mean group"]().report(bootstrap=0).summary().split())
    assert "try cce=True." in in_python and "cov='cluster' gives safer ones" in in_python


def test_a_series_name_cannot_mislead_a_caution(danish):
    name = "m (ADF on D.x) (real)"
    data = danish.assign(**{name: danish["lrm"].sub(11.4).cumsum().cumsum()})
    summary = rsurf.ardl(data, "lry", [name], lags=1).report(bootstrap=0).summary()
    assert f"I(2) series, as {name} may be" in " ".join(summary.split())
