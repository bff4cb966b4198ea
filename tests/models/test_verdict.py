"""Which test gives the verdict, and how reports and the command line say so."""

import json
import re

import numpy as np
import pytest
from helpers import DANISH, walks
from statsmodels.tsa.ardl import ARDL

import rsurf
from rsurf._models.inference import bootstrap_test, trial
from rsurf._models.inference.decision import strength_of
from rsurf._models.resampling import limits
from rsurf._reports.document import as_relation

COMMAND = "test danish_data --y lrm --x lry ibo ide --ic aic"


def prose(result):
    return " ".join(result.summary().split())


@pytest.fixture(scope="module")
def borderline():
    """Its evidence is weak, where the bounds are sure of a relationship."""
    return rsurf.ardl("danish_data", "lrm", ["lry", "ibo"], ic="aic")


def first_fit(is_wanted, late_scale=1.0):
    """The first of a run of seeded samples, fitted with given lags, that `is_wanted`."""
    for seed in range(200):
        data = walks(np.random.default_rng(seed), 60).diff().fillna(0)
        data.loc[40:, "y"] *= late_scale
        fit = rsurf.ardl(data.cumsum(), "y", ["a", "b"], lags=1)
        test = fit.bounds_test()
        if is_wanted(
            test.decision(), test.diagnostics.filter(like="Heterosk", axis=0)["concern"].item()
        ):
            return fit
    raise AssertionError("no such sample")


def test_after_a_search_the_evidence_decides_and_both_are_shown(danish):
    fit = rsurf.ardl(danish, **DANISH, ic="aic")
    assert fit.verdict() == "no level relationship"
    assert fit.verdict(0.4) == fit.evidence().decision(0.4) == "level relationship"
    assert fit.bounds_test().decision() == "level relationship"
    assert any("chosen from the data" in note for note in fit.bounds_test().notes)

    opening = " ".join(fit.summary().splitlines()[:8])
    assert "Verdict at the 5% level: no level relationship." in opening
    assert "The bounds alone say: level relationship." in prose(fit)
    assert "bootstrap intervals that repeat the search" in prose(fit.report(full=True))

    report = fit.to_dict()
    assert (report["decision"], report["verdict"]) == ("level relationship", fit.verdict())
    assert report["verdict_from"] == "bootstrap"
    assert report["evidence"] == fit.evidence().to_dict()
    assert report["bootstrap"]["bounds_size"] == fit.bootstrap_test().bounds_size().to_dict()
    assert report["bootstrap"]["statistics"]["F"] == fit.bootstrap_test().table.loc["F"].to_dict()
    assert (
        report["bootstrap_intervals"]["long_run: lry"]
        == fit.bootstrap_intervals().iloc[0].to_dict()
    )


@pytest.mark.filterwarnings("ignore:A model with no levels:rsurf.DataWarning")
def test_conclusive_bounds_for_given_lags_need_no_bootstrap(danish, monkeypatch):
    for module in (bootstrap_test, trial):
        monkeypatch.setattr(module, "resample", lambda *_: pytest.fail("not needed"))
    fit = rsurf.ardl(danish, **DANISH, lags=2)
    assert fit.verdict() == "level relationship"
    assert (fit.to_dict()["verdict_from"], fit.to_dict()["bootstrap"]) == ("bounds", None)
    assert fit.to_dict()["evidence"] is None
    assert not any("chosen" in note for note in fit.bounds_test().notes)


def test_inconclusive_bounds_give_way():
    fit = first_fit(lambda decision, is_flagged: decision == "inconclusive" and not is_flagged)
    assert fit.verdict() == fit.evidence().decision()
    assert "bootstrap's decision, because the bounds are inconclusive" in prose(fit)


def test_flagged_heteroskedasticity_makes_the_bounds_give_way():
    fit = first_fit(
        lambda decision, is_flagged: decision != "inconclusive" and is_flagged, late_scale=5
    )
    assert fit.verdict() == fit.evidence().decision()
    assert "bootstrap's decision, because the errors look heteroskedastic" in prose(fit)


def test_past_the_limit_a_report_says_that_it_has_only_the_bounds(danish, monkeypatch):
    monkeypatch.setattr(limits, "MAX_DRAW_CELLS", 100)
    fit = rsurf.ardl(danish, **DANISH, ic="aic")
    with pytest.warns(rsurf.DataWarning, match="only the bounds.*limit is 100"):
        assert fit.verdict() == "level relationship"
    assert "Warning: this verdict has only the bounds" in prose(fit)
    assert "they are too narrow. There are no bootstrap intervals" in prose(fit)


def test_a_small_level_gets_enough_draws(danish):
    report = rsurf.ardl(danish, **DANISH, level=0.002).to_dict()
    assert report["bootstrap"]["reps"] == 9999 and report["verdict_from"] == "bootstrap"
    assert report["evidence"]["reps"] == 9999


@pytest.mark.parametrize("lags", [None, 1])
def test_a_panels_verdict_is_always_the_bootstraps(lags):
    fit = rsurf.panel_ardl("grunfeld", "invest", "value", unit="firm", time="year", lags=lags)
    report = fit.to_dict()
    assert fit.verdict() == fit.bootstrap_test().decision() == report["verdict"]
    assert report["verdict_from"] == "bootstrap"
    assert report["evidence"] is None
    assert report["decision"] == fit.bounds_test().decision()
    assert "Warning: this verdict has only the bounds" in fit.report(bootstrap=0).summary()


def test_a_joint_fit_has_a_verdict_at_each_quantile():
    fit = rsurf.qardl("macrodata", "tbilrate", "infl", quantile="quartiles", max_lags=2)
    evidence = fit.evidence()
    assert fit.verdict() == evidence.decision()
    report = fit.to_dict()
    assert list(report["verdict_pvalue"].values()) == list(evidence.pvalue.values())
    assert report["verdict"] == {str(tau): verdict for tau, verdict in fit.verdict().items()}
    assert report["bootstrap"]["0.5"] == report["quantiles"]["0.5"]["bootstrap"]

    lines = fit.summary().splitlines()
    assert lines[5].startswith("Quantile 0.25. ")
    assert any(line.startswith("Verdict at quantile") for line in lines[:14])


def test_a_report_leads_with_the_pvalue_that_decided(borderline):
    pvalue = borderline.evidence().pvalue
    text = prose(borderline)
    headline = "Weak evidence of a long-run relationship (cointegration) of lrm with lry and ibo"
    assert f"{headline}, p = {pvalue:.3f}. Verdict at the 5% level: no level relationship." in text
    assert re.search(r"\bp [=<>] ([\d.]+\d)", text)[1] == f"{pvalue:.3f}"

    report = borderline.to_dict()
    assert (report["verdict_pvalue"], report["verdict_strength"]) == (pvalue, "weak")


def test_a_report_has_one_pvalue_for_the_adjustment(borderline):
    pvalue = borderline.evidence().table.loc["y adjusts", "pvalue"]
    assert f"needs lrm to adjust (p = {pvalue:.3f})" in prose(borderline)

    # A coefficient's row has its name, estimate, standard error and t, and then any p-values.
    for name, expected in [
        ("adjustment", [f"{pvalue:.4f}"]),
        ("error_correction", []),
        ("stata_form", []),
    ]:
        lines = borderline.select_table(name).summary().splitlines()
        (row,) = [line.split() for line in lines if line.startswith("lrm.L1")]
        assert row[4:] == expected

    bounds = prose(borderline).partition("Bounds test")[2]
    assert bounds.index("For comparison only") < bounds.index("Decision at")
    assert "Bootstrap test" not in borderline.summary()


def test_programs_still_get_the_bounds_pvalues_of_the_levels(borderline):
    lower, upper = borderline.adjustment[["p_i0", "p_i1"]]
    for name in ("adjustment", "error_correction", "stata_form"):
        table = borderline.select_table(name)
        content = table.to_dict()
        (row,) = [row for row in content["rows"] if row[0] == "lrm.L1"]
        cells = dict(zip(content["header"], row, strict=True))
        assert (cells["p I(0)"], cells["p I(1)"]) == (lower, upper)
        assert f"lrm.L1,p I(1),{float(upper)!r}" in table.to_csv()


def test_weak_evidence_is_not_called_none(borderline):
    text = prose(borderline)
    assert not re.search("no meaning|not to be interpreted|[Nn]o evidence", text)
    assert "the evidence of one is weak" in text and "bootstrap intervals" in text
    assert "model in differences" not in text and "model in differences" in borderline.to_csv()


@pytest.mark.parametrize(
    ("pvalues", "grade"),
    [
        ((0.0005, 0.01), "strong"),
        ((0.0105, 0.05), "moderate"),
        ((0.0505, 0.1), "weak"),
        ((0.1005, 1.0), "none"),
    ],
)
def test_a_grade_includes_its_upper_end(pvalues, grade):
    assert set(map(strength_of, pvalues)) == {grade}


@pytest.mark.parametrize(
    ("x", "lags", "opening"),
    [
        (["lry", "ibo"], (3, 1, 0), "Strong evidence of"),
        (DANISH["x"], (3, 1, 3, 2), "Moderate evidence of"),
        (["lry"], 1, "No evidence of"),
        ([], 1, "No evidence against a unit root in lrm"),
    ],
)
def test_the_headline_has_the_grade(danish, x, lags, opening):
    report = rsurf.ardl(danish, "lrm", x, lags=lags).report(bootstrap=0)
    assert report.summary().splitlines()[5].startswith(opening)
    assert "no meaning" not in prose(report.select_table("long_run") if x else report)


@pytest.mark.parametrize(
    ("pvalue", "level", "text"),
    [
        (0.05, 0.05, "= 0.050"),
        (0.0498, 0.05, "= 0.050"),
        (0.0502, 0.05, "= 0.0502"),
        (0.050004, 0.05, "= 0.050004"),
        (0.1003, 0.05, "= 0.1003"),
        (0.0202, 0.02, "= 0.0202"),
        (0.0025, 0.0025, "= 0.0025"),
        (0.0202, 0.05, "= 0.020"),
        (0.0005, 0.05, "< 0.001"),
    ],
)
def test_rounding_takes_no_pvalue_across_a_level(pvalue, level, text):
    assert as_relation(pvalue, level) == text


def test_a_pvalue_just_above_the_fits_level_is_not_printed_as_that_level(danish, monkeypatch):
    fit = rsurf.ardl(danish, **DANISH, lags=(3, 1, 3, 2), level=0.012)
    monkeypatch.setattr(limits, "MAX_DRAW_CELLS", 100)  # so that the bounds decide
    assert 0.012 < fit.verdict_details().pvalue < 0.0125
    assert re.search(r"and ide, p = 0\.012\d+, by bounds that may not hold here", prose(fit))
    assert re.search(r"Deciding p +\[0\.012\d+\]", rsurf.compare({"a": fit}).summary())


def test_a_report_that_finds_nothing_says_what_it_could_have_found(danish):
    fit = rsurf.ardl(danish, "lry", "ibo", lags=1)
    power = fit.power(0.25, samples=60)["power"].item()
    assert (
        "does not show that there is none. With the estimated long run, a relationship that "
        f"closes 25% of a gap each period would be found in about {round(10 * power)} of 10 samples"
    ) in prose(fit)

    without_draws = prose(fit.report(bootstrap=0))
    assert "does not show that there is none" in without_draws
    assert "would be found" not in without_draws
    assert "there is none" not in prose(rsurf.ardl(danish, **DANISH, lags=(3, 1, 3, 2)))


def test_with_high_power_only_a_slow_adjustment_was_missed():
    fit = rsurf.ardl("macrodata", "log(realcons)", "log(realdpi)")
    assert "Only a slow adjustment is likely to have been missed." in prose(fit)


def test_a_report_tells_of_a_close_call(danish):
    fit = rsurf.ardl(danish, **DANISH)
    assert abs(fit.evidence().pvalue - 0.05) < 0.005
    assert "another seed could change the verdict" in prose(fit)
    assert "The evidence falls short of that level." in prose(fit)

    at_ten_percent = prose(rsurf.ardl(danish, **DANISH, level=0.1))
    assert "another seed" not in at_ten_percent
    assert "falls short" not in at_ten_percent


def test_a_report_says_so_if_its_power_cannot_be_simulated(danish):
    fit = rsurf.ardl(danish, "lrm", "lry", lags=1)  # Its long run is 24, and draws explode.
    assert "What could have been found is not known" in prose(fit)


def test_a_report_offers_its_method_for_a_paper(borderline):
    method = borderline.evidence().method
    assert f"For a paper: {method}" in prose(borderline)
    assert borderline.to_dict()["evidence"]["method"] == method
    assert all(part in method for part in ("wild bootstrap", "1,999 draws", "(4,4,4)"))


def test_a_statsmodels_result_says_that_its_lags_are_taken_as_fixed(danish):
    data = danish.to_period("Q")
    test = rsurf.bounds_test(ARDL(data.lrm, 2, data[["lry"]], 1).fit())
    assert "take the model's lags as fixed in advance" in prose(test)


def test_the_flags_choose_the_draws(cli, danish):
    report = json.loads(cli(f"{COMMAND} --bootstrap 199 --seed 7 --json")[1])
    fit = rsurf.ardl(danish, **DANISH, ic="aic")
    assert report["verdict_pvalue"] == fit.evidence(199, 7).pvalue

    expected = fit.bootstrap_test(199, 7)
    assert (report["bootstrap"]["reps"], report["bootstrap"]["seed"]) == (199, 7)
    assert report["bootstrap"]["statistics"]["t"] == expected.table.loc["t"].to_dict()

    asked_for = json.loads(cli(f"{COMMAND} --lags 2 --bootstrap 199 --json")[1])
    assert asked_for["verdict_from"] == "bounds" and asked_for["bootstrap"]["reps"] == 199


def test_without_a_bootstrap_the_report_warns(cli):
    code, out, _ = cli(f"{COMMAND} --no-bootstrap")
    assert code == 0 and "Bootstrap test" not in out and "Evidence for" not in out
    assert "Verdict at the 5% level: level relationship." in out
    assert "Warning: this verdict has only the bounds" in out


@pytest.mark.parametrize(
    "flags, message",
    [
        ("--no-bootstrap --bootstrap 99", "--bootstrap does not go with --no-bootstrap"),
        ("--bootstrap 5", "bootstrap must be a whole number of at least 19"),
        ("--bootstrap 10000000", "may have 1,000,000 draws"),
        ("--bootstrap 50 --level 0.01", "cannot reject at the 1% level"),
        ("--seed -1", "seed must"),
    ],
)
def test_bad_bootstrap_flags_are_named(cli, flags, message):
    code, _, err = cli(f"{COMMAND} {flags}")
    assert code == 2 and message in err
