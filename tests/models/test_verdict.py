"""Which test gives the verdict, and how reports and the command line say so."""

import json

import numpy as np
import pytest
from helpers import DANISH, walks
from statsmodels.tsa.ardl import ARDL

import rsurf
from rsurf._models.inference import bootstrap_test
from rsurf._models.resampling import limits

COMMAND = "test danish_data --y lrm --x lry ibo ide --ic aic"


def prose(result):
    return " ".join(result.summary().split())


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


def test_after_a_search_the_bootstrap_decides_and_both_are_shown(danish):
    fit = rsurf.ardl(danish, **DANISH, ic="aic")
    assert fit.verdict() == "no level relationship"
    assert fit.verdict(0.4) == fit.bootstrap_test().decision(0.4) == "level relationship"
    assert fit.bounds_test().decision() == "level relationship"
    assert any("chosen from the data" in note for note in fit.bounds_test().notes)

    assert "Verdict at the 5% level: no level relationship." in fit.summary().splitlines()[:6]
    assert "The bounds alone say: level relationship." in prose(fit)
    assert "bootstrap intervals that repeat the search" in prose(fit.report(full=True))

    report = fit.to_dict()
    assert (report["decision"], report["verdict"]) == ("level relationship", fit.verdict())
    assert report["verdict_from"] == "bootstrap"
    assert report["bootstrap"]["bounds_size"] == fit.bootstrap_test().bounds_size().to_dict()
    assert report["bootstrap"]["statistics"]["F"] == fit.bootstrap_test().table.loc["F"].to_dict()
    assert (
        report["bootstrap_intervals"]["long_run: lry"]
        == fit.bootstrap_intervals().iloc[0].to_dict()
    )


def test_conclusive_bounds_for_given_lags_need_no_bootstrap(danish, monkeypatch):
    monkeypatch.setattr(bootstrap_test, "resample", lambda *_: pytest.fail("not needed"))
    fit = rsurf.ardl(danish, **DANISH, lags=2)
    assert fit.verdict() == "level relationship"
    assert (fit.to_dict()["verdict_from"], fit.to_dict()["bootstrap"]) == ("bounds", None)
    assert not any("chosen" in note for note in fit.bounds_test().notes)


def test_inconclusive_bounds_give_way():
    fit = first_fit(lambda decision, is_flagged: decision == "inconclusive" and not is_flagged)
    assert fit.verdict() == fit.bootstrap_test().decision()
    assert "bootstrap's decision, because the bounds are inconclusive" in prose(fit)


def test_flagged_heteroskedasticity_makes_the_bounds_give_way():
    fit = first_fit(
        lambda decision, is_flagged: decision != "inconclusive" and is_flagged, late_scale=5
    )
    assert fit.verdict() == fit.bootstrap_test().decision()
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


@pytest.mark.parametrize("lags", [None, 1])
def test_a_panels_verdict_is_always_the_bootstraps(lags):
    fit = rsurf.panel_ardl("grunfeld", "invest", "value", unit="firm", time="year", lags=lags)
    report = fit.to_dict()
    assert fit.verdict() == fit.bootstrap_test().decision() == report["verdict"]
    assert report["verdict_from"] == "bootstrap"
    assert report["decision"] == fit.bounds_test().decision()
    assert "Warning: this verdict has only the bounds" in fit.report(bootstrap=0).summary()


def test_a_joint_fit_has_a_verdict_at_each_quantile():
    fit = rsurf.qardl("macrodata", "tbilrate", "infl", quantile="quartiles", max_lags=2)
    assert fit.verdict() == fit.bootstrap_test().decision()
    report = fit.to_dict()
    assert report["verdict"] == {str(tau): verdict for tau, verdict in fit.verdict().items()}
    assert report["bootstrap"]["0.5"] == report["quantiles"]["0.5"]["bootstrap"]
    assert any(line.startswith("Verdict at quantile") for line in fit.summary().splitlines()[:6])


def test_a_statsmodels_result_says_that_its_lags_are_taken_as_fixed(danish):
    data = danish.to_period("Q")
    test = rsurf.bounds_test(ARDL(data.lrm, 2, data[["lry"]], 1).fit())
    assert "take the model's lags as fixed in advance" in prose(test)


def test_the_flags_choose_the_draws(cli, danish):
    report = json.loads(cli(f"{COMMAND} --bootstrap 199 --seed 7 --json")[1])
    expected = rsurf.ardl(danish, **DANISH, ic="aic").bootstrap_test(199, 7)
    assert (report["bootstrap"]["reps"], report["bootstrap"]["seed"]) == (199, 7)
    assert report["bootstrap"]["statistics"]["t"] == expected.table.loc["t"].to_dict()

    asked_for = json.loads(cli(f"{COMMAND} --lags 2 --bootstrap 199 --json")[1])
    assert asked_for["verdict_from"] == "bounds" and asked_for["bootstrap"]["reps"] == 199


def test_without_a_bootstrap_the_report_warns(cli):
    code, out, _ = cli(f"{COMMAND} --no-bootstrap")
    assert code == 0 and "Bootstrap test" not in out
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
