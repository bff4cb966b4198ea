"""Everything in the record of release 0.1.0 still holds. See `released_snapshot`."""

import json
import math
from pathlib import Path

import pytest
from released_calls import COMMAND_LINES, COMMANDS, SUBJECTS
from released_comparison import differences
from released_snapshot import command_fact, help_fact, python_fact

RECORD = json.loads(Path(__file__).with_name("released.json").read_text(encoding="utf-8"))
CALLS = [(name, call) for name, subject in SUBJECTS.items() for call in subject.expressions]
# Release 0.1.0 drew panels of over 65 units by a biased short cut, so these draws are new.
CORRECTED = "it.simulate('t', case=3, k=1, nobs=20, units=200, effects='entity', reps=200, seed=7)"


def assert_kept(group, name, current):
    found = list(differences(RECORD[group][name], current, (group, name)))
    if found:
        pytest.fail("changed since release 0.1.0:\n" + "\n".join(found), pytrace=False)


def test_every_recorded_fact_is_checked():
    recorded = {(group, name) for group, facts in RECORD.items() for name in facts}
    helps = [("help", command) for command in COMMANDS]
    lines = [("command", line) for line in COMMAND_LINES]
    assert recorded == {*CALLS, *helps, *lines}


@pytest.mark.parametrize(("subject", "call"), [pair for pair in CALLS if pair[1] != CORRECTED])
def test_call(subject, call):
    assert_kept(subject, call, python_fact(subject, call))


def test_the_corrected_draws_keep_their_shape_and_their_mean():
    released = RECORD["rsurf"][CORRECTED]["cells"]
    current = python_fact("rsurf", CORRECTED)["cells"]
    for bound in ("i0", "i1"):
        draws = released[bound]["length"]
        assert current[bound]["length"] == draws

        # Every t here is negative, and its standard deviation is below 1.
        difference = current[bound]["absolute total"] - released[bound]["absolute total"]
        assert abs(difference) < 4 * math.sqrt(2 * draws)


@pytest.mark.parametrize("command", COMMANDS)
def test_flags(cli, command):
    assert_kept("help", command, help_fact(cli, command))


@pytest.mark.parametrize("line", COMMAND_LINES)
def test_command(cli, line):
    # The release took this persistent series for white noise, which only --strict still does.
    typed = f"{line} --strict" if "--fixed ide" in line else line
    assert_kept("command", line, command_fact(cli, typed))
