"""Look-ups as reports, and the design keywords that all look-ups share."""

import inspect
from functools import partial

import numpy as np
import pytest

import rsurf
from rsurf._bounds.keywords import DesignOptions

DESIGN = {"case": 3, "k": 2, "nobs": 60}
REPORTS = {
    "critical_values_report": partial(rsurf.critical_values_report, "F"),
    "pvalue_report": partial(rsurf.pvalue_report, 4.0, "F"),
    "bounds_table": partial(rsurf.bounds_table, "F"),
}


def keywords_of(function):
    return set(inspect.signature(function).parameters)


def test_every_look_up_takes_the_same_design_keywords():
    shared = {"stat", "case", "k", "nobs", *DesignOptions.__annotations__}
    assert keywords_of(rsurf.critical_values) == shared | {"level"}
    assert keywords_of(rsurf.standard_errors) == shared | {"level"}
    assert keywords_of(rsurf.pvalue) == shared | {"value"}
    assert keywords_of(rsurf.verify) >= shared
    assert keywords_of(rsurf.simulate) >= shared - {"surfaces", "strict"}


@pytest.mark.parametrize("name", sorted(DesignOptions.__annotations__.keys() - {"strict"}))
def test_every_look_up_passes_each_keyword_on(name):
    calls = [
        partial(rsurf.critical_values, "F"),
        partial(rsurf.standard_errors, "F"),
        partial(rsurf.pvalue, 4.0, "F"),
        partial(rsurf.verify, "F"),
        *REPORTS.values(),
    ]
    if name != "surfaces":
        calls.append(partial(rsurf.simulate, "F"))

    for call in calls:
        with pytest.raises(rsurf.InputError, match=f"{name} must"):
            call(**DESIGN, **{name: -1})


def test_reports_hold_the_look_ups_numbers():
    report = rsurf.critical_values_report("t", level=0.05, se=True, **DESIGN).to_dict()
    assert (report["i0"], report["i1"]) == rsurf.critical_values("t", **DESIGN)
    assert (report["se_i0"], report["se_i1"]) == rsurf.standard_errors("t", **DESIGN)

    report = rsurf.pvalue_report(-3, "t", **DESIGN).to_dict()
    assert (report["i0"], report["i1"]) == rsurf.pvalue(-3, "t", **DESIGN)

    last_row = rsurf.bounds_table("t", level=0.05, **DESIGN).to_dict()["rows"][-1]
    assert last_row["i1"] == [rsurf.critical_values("t", **DESIGN).i1]


@pytest.mark.parametrize("keyword", ["lag", "spans"])
@pytest.mark.parametrize("name", REPORTS)
def test_an_unknown_keyword_is_named_beside_the_known_ones(name, keyword):
    with pytest.raises(TypeError, match=f"{name}.*unexpected keyword argument '{keyword}'.*lags"):
        REPORTS[name](**DESIGN, **{keyword: 1})


@pytest.mark.parametrize(
    ("name", "change", "message"),
    [
        ("critical_values_report", {"nobs": [50, 60]}, "nobs must be a whole number"),
        ("critical_values_report", {"level": []}, "at least one fraction"),
        ("bounds_table", {"lags": (1, 1, 1)}, "lags must be one number"),
        ("bounds_table", {"k": 41}, "at most 40"),
    ],
)
def test_bad_input_to_a_report_names_its_cause(name, change, message):
    with pytest.raises(rsurf.InputError, match=message):
        REPORTS[name](**DESIGN | change)


def test_a_report_takes_one_value():
    with pytest.raises(rsurf.InputError, match="value must be one number"):
        rsurf.pvalue_report([3, 4], "F", **DESIGN)


def test_a_report_keeps_its_own_levels():
    levels = np.array([0.1, 0.05])
    report = rsurf.critical_values_report("F", level=levels, **DESIGN)
    levels[0] = 0.5
    assert report.to_dict()["level"] == [0.1, 0.05]
