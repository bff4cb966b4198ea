"""A correction frees only what it names, and fails once it is of no use."""

import re

import pytest
from released_corrections import ANY, Correction, not_yet_pinned, problems

FACT = ("fit", "it.table")
RELEASED = {"names": ["F", "t"], "cells": {"estimate": [1.0, 2.0], "std_error": [0.1, 0.2]}}
RECORD = {"fit": {"it.table": RELEASED, "it.nobs": 50}}


def corrected(*steps):
    return Correction((*FACT, *steps), "It was wrong.")


def with_cells(**cells):
    return RELEASED | {"cells": RELEASED["cells"] | cells}


def found(current, *corrections):
    return list(problems(RELEASED, current, FACT, corrections))


@pytest.mark.parametrize(
    "steps",
    [
        (),
        ("cells", "std_error"),
        ("cells", "std_error", 1),
        ("cells", ANY, 1),
        ("cells", re.compile("std_.*")),
    ],
)
def test_a_listed_change_passes(steps):
    current = with_cells(std_error=[0.1, 0.3])
    assert found(current)
    assert corrected(*steps).is_in(RECORD)
    assert not found(current, corrected(*steps))


def test_a_change_beside_a_listed_one_fails():
    current = with_cells(std_error=[0.5, 0.3])
    assert found(current, corrected("cells", "std_error", 1)) == [
        "fit > it.table > cells > std_error > 0: was 0.1, is 0.5"
    ]


def test_a_removal_is_listed_by_its_name():
    current = {"names": ["F"], "cells": {"estimate": [1.0, 2.0]}}
    corrections = [corrected("names", "t"), corrected("cells", "std_error")]
    assert all(correction.is_in(RECORD) for correction in corrections)
    assert not found(current, *corrections)


def test_a_correction_that_no_longer_differs_fails():
    current = with_cells(std_error=[0.1, 0.3])
    assert found(current, corrected("cells", "std_error"), corrected("cells", "estimate")) == [
        "fit > it.table > cells > estimate: is listed as corrected, but does not differ"
    ]


def test_a_correction_of_another_fact_has_no_effect():
    other = Correction(("fit", "it.nobs"), "It was wrong.")
    assert not found(RELEASED, other)
    assert found(with_cells(estimate=[1.0, 3.0]), other)


@pytest.mark.parametrize(
    "path",
    [
        ("test", "it.table"),
        ("fit", "it.lags"),
        ("fit", "it.nobs", 0),
        (*FACT, "names", "Fx"),
        (*FACT, "cells", "estimate", 2),
        (*FACT, "cells", re.compile("std")),
    ],
)
def test_a_path_to_nothing_is_not_in_the_record(path):
    assert not Correction(path, "It was wrong.").is_in(RECORD)


def test_a_new_record_holds_only_additions_and_what_was_corrected():
    assert not_yet_pinned(RELEASED, RELEASED, FACT, []) == {}

    current = with_cells(pvalue=[0.5, 0.6]) | {"names": ["F", "t", "Fx"]}
    assert not_yet_pinned(RELEASED, current, FACT, [corrected("cells", "std_error")]) == {
        "names": ["F", "t", "Fx"],
        "cells": {"std_error": [0.1, 0.2], "pvalue": [0.5, 0.6]},
    }
