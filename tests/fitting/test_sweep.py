"""The sweep from Python: its numbers, its report and its plot."""

import json
import pickle

import pytest

import rsurf
from rsurf.fitting.sweep import sweep


@pytest.fixture(scope="module")
def result():
    return sweep(3, reps=500, seed=2, workers=1)


def test_the_command_line_prints_the_same_report_on_more_workers(result, cli):
    command = "verify --sweep 3 --reps 500 --seed 2 --workers 2"
    assert cli(command)[1] == result.summary() + "\n"
    assert json.loads(cli(command, "--json")[1]) == result.to_dict()


def test_the_attributes_hold_the_numbers_of_the_report(result):
    report = result.to_dict()
    assert result.ok is report["ok"] is True
    assert (result.family, result.errors, result.seed) == ("linear", "normal", 2)
    assert result.worst.to_dict("records") == report["worst"]

    assert len(result.table) == len(report["by_statistic"])
    for row in report["by_statistic"]:
        label = ("ols", row.pop("stat"), row.pop("bound"))
        assert result.table.loc[label].to_dict() == row


def test_a_sweep_can_be_sent_to_another_process(result):
    assert pickle.loads(pickle.dumps(result)).summary() == result.summary()


def test_the_plot_has_a_panel_for_each_statistic(result):
    pyplot = pytest.importorskip("matplotlib.pyplot")
    figure = result.plot()
    assert {axes.get_title() for axes in figure.axes} == set(result.table.index.unique("stat"))
    pyplot.close(figure)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"designs": 0}, "at least 1"),
        ({"designs": 20_001}, "at most 20,000"),
        ({"family": "cubic"}, "family must"),
        ({"reps": 99}, "reps must"),
        ({"errors": "t1"}, "errors must"),
    ],
)
def test_a_bad_argument_names_its_fault(change, message):
    with pytest.raises(rsurf.InputError, match=message):
        sweep(**{"designs": 2, **change})
