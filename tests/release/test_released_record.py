"""Everything in the releases' records still holds, but for their lists of corrections."""

import json
import math

import pytest
from calls_0_1_0 import FIXED_REGRESSOR_LINE, LARGE_PANEL_DRAWS, danish
from calls_0_2_0 import QUARTILES_LINE
from released_comparison import differences
from released_corrections import problems
from released_snapshot import command_fact, fact_of, python_fact
from releases import RELEASES, SUBJECTS

import rsurf

pytestmark = pytest.mark.usefixtures("brief_power")
KEYS = dict.fromkeys(key for release in RELEASES for key in release.keys)
SLOW_KEYS = {key for release in RELEASES for key in release.slow_keys}
FACTS = [pytest.param(*key, marks=[pytest.mark.slow] if key in SLOW_KEYS else []) for key in KEYS]
FIRST_RECORD = RELEASES[0].record

each_release = pytest.mark.parametrize("release", RELEASES, ids=lambda release: release.version)


@pytest.mark.parametrize(("group", "name"), FACTS)
def test_fact(cli, group, name):
    current = fact_of(cli, group, name)
    found = [
        f"release {release.version}: {problem}"
        for release in RELEASES
        if (group, name) in release.keys
        for problem in problems(
            release.record[group][name], current, (group, name), release.corrections
        )
    ]
    if found:
        pytest.fail("\n".join(found), pytrace=False)


@each_release
def test_every_recorded_fact_is_checked(release):
    recorded = {(group, name) for group, facts in release.record.items() for name in facts}
    assert recorded == set(release.keys)


@each_release
def test_a_subjects_name_means_one_object(release):
    for name, subject in release.subjects.items():
        assert subject.make is SUBJECTS[name].make, name


@each_release
def test_each_correction_names_a_recorded_fact_and_a_reason(release):
    for correction in release.corrections:
        assert correction.is_in(release.record), correction
        assert len(correction.path) >= 2, correction
        assert correction.reason, correction


# What is left of the promises of release 0.1.0 that were corrected


def test_the_corrected_draws_keep_their_shape_and_their_mean():
    released = FIRST_RECORD["rsurf"][LARGE_PANEL_DRAWS]["cells"]
    current = python_fact("rsurf", LARGE_PANEL_DRAWS)["cells"]
    for bound in ("i0", "i1"):
        draws = released[bound]["length"]
        assert current[bound]["length"] == draws

        # Every t here is negative, and its standard deviation is below 1.
        difference = current[bound]["absolute total"] - released[bound]["absolute total"]
        assert abs(difference) < 4 * math.sqrt(2 * draws)


def test_a_strict_fit_still_takes_a_fixed_regressor_for_white_noise():
    subject = "ardl, fixed regressor"
    fit = danish(rsurf.ardl, lags=1, fixed=["ide"], strict=True)
    for call, released in FIRST_RECORD[subject].items():
        current = python_fact(subject, call, make=lambda _: fit)
        assert not list(differences(released, current, (subject, call)))


def test_a_strict_command_still_takes_a_fixed_regressor_for_white_noise(cli):
    released = FIRST_RECORD["command"][FIXED_REGRESSOR_LINE]
    current = command_fact(cli, f"{FIXED_REGRESSOR_LINE} --strict")
    assert not list(differences(released, current, ("command", FIXED_REGRESSOR_LINE)))


# What is left of the promises of release 0.2.0 that were corrected


@pytest.mark.parametrize("line", [FIXED_REGRESSOR_LINE, QUARTILES_LINE])
def test_a_corrected_verdict_is_the_decision_of_the_evidence(cli, line):
    report = json.loads(cli(f"{line} --json")[1])
    member = report["quantiles"]["0.25"] if "quantiles" in report else report
    assert member["verdict"] == member["evidence"]["decision"]
    assert member["bootstrap"]["decision"] == "no level relationship"  # the released verdict


def test_a_corrected_comparison_follows_the_evidence():
    fit = danish(rsurf.ardl, max_lags=2)
    evidence = fit.evidence()
    compared = SUBJECTS["comparison"].made().to_dict()["models"]["searched"]
    assert compared["verdict"] == evidence.decision()
    assert compared["long_run"]["lry"]["pvalue"] == fit.long_run.loc["lry", "pvalue"]

    adjustment = compared["adjustment"]["lagged level of y"]
    assert adjustment["pvalue"] == evidence.table.loc["y adjusts", "pvalue"]
