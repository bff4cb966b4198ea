"""Results are public, shallow and described by their own docstrings."""

import inspect
import re

import numpy as np
import pytest
from helpers import DANISH

import rsurf

PUBLIC = {name: getattr(rsurf, name) for name in rsurf.__all__}
RESULT_CLASSES = [
    item
    for item in PUBLIC.values()
    if inspect.isclass(item) and issubclass(item, rsurf.Result | tuple)
]


@pytest.fixture(scope="module")
def joint():
    return rsurf.qardl("macrodata", "tbilrate", "infl", quantile=[0.25, 0.5], lags=2)


def test_whatever_a_call_returns_has_a_public_class(danish, joint):
    fit = rsurf.ardl(danish, **DANISH)
    two_step = rsurf.nardl(danish, "lrm", "ibo", lags=1, method="two-step")
    results = [
        fit,
        fit.selection,
        fit.bounds_test(),
        fit.bounds_test().verify(reps=200, seed=1),
        fit.evidence(19),
        two_step,
        two_step.report(),
        two_step.wald({"ibo+": 1}),
        joint,
        joint[0.5],
        joint.bounds_test(),
        joint.evidence(19),
        joint.equality_test("quartiles"),
        rsurf.panel_ardl("grunfeld", "invest", "value", unit="firm", time="year"),
        rsurf.panel_ardl("grunfeld", "invest", "value", unit="firm", time="year", estimator="mg"),
    ]
    for result in results:
        assert PUBLIC[type(result).__name__] is type(result)


@pytest.mark.parametrize("cls", RESULT_CLASSES, ids=lambda cls: cls.__name__)
def test_a_result_class_is_shallow_and_has_one_parent(cls):
    assert len(cls.__mro__[:-1]) <= 4
    if issubclass(cls, rsurf.Result):
        assert len(cls.__bases__) == 1


def test_public_docstrings_say_what_is_returned_and_need_no_other_file():
    members = dict(PUBLIC)
    for cls in RESULT_CLASSES:
        for name, member in vars(cls).items():
            if not name.startswith("_"):
                members[f"{cls.__name__}.{name}"] = member

    for name, member in members.items():
        docstring = inspect.getdoc(member)
        assert docstring and not re.search(r"docs/|\w\.md", docstring), name
        if inspect.isfunction(member):
            assert "Returns\n-------" in docstring, name


def test_changing_a_table_leaves_the_fit_as_it_was(danish):
    fit = rsurf.ardl(danish, **DANISH, lags=2)
    for name in ("params", "resid", "equilibrium_error", "long_run", "levels"):
        before = getattr(fit, name).to_numpy().copy()
        table = getattr(fit, name)
        table.iloc[:] = 0.0
        np.testing.assert_array_equal(getattr(fit, name), before)


def test_a_joint_test_has_all_that_a_single_one_has(joint):
    tests = joint.bounds_test()
    single = tests[0.25]
    assert tests.explain(0.1).splitlines()[0] == f"Quantile 0.25. {single.explain(0.1)}"
    assert tests.diagnostics.equals(single.diagnostics)
    assert tests.notes == single.notes and tests.source == single.source


def test_a_joint_test_verifies_every_quantile(joint):
    tests = joint.bounds_test()
    verification = tests.verify(reps=1000, seed=1)
    assert verification.ok
    for tau in joint.quantiles:
        alone = tests[tau].verify(reps=1000, seed=1).table.loc["F"]
        assert verification.table.loc[f"F at {tau}"].equals(alone)
        assert f"quantile {tau}" in " ".join(verification.summary().split())


def test_a_joint_test_plots_every_quantile(joint):
    pyplot = pytest.importorskip("matplotlib.pyplot")
    tests = joint.bounds_test()
    figure = tests.plot()
    titles = [axes.get_title() for axes in figure.axes]
    pyplot.close(figure)
    assert len(titles) == 6
    assert titles[4] == f"t at 0.5 = {tests.table.loc[(0.5, 't'), 'statistic']:.3f}"


def test_a_joint_tests_note_names_the_quantile_that_it_concerns():
    fit = rsurf.qardl("macrodata", "tbilrate", "infl", quantile=[0.5, 0.95], lags=2)
    tests = fit.bounds_test()
    assert list(fit) == list(tests) == [0.5, 0.95]
    assert fit[0.95].adjustment["estimate"] < 0 < fit[0.5].adjustment["estimate"]
    (note,) = [note for note in tests.to_dict()["notes"] if "speed of adjustment" in note]
    assert note.startswith("Quantile 0.95: ")
