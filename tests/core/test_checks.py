"""The checks of single arguments."""

import numpy as np
import pytest

from rsurf import InputError
from rsurf._bounds.families import FAMILIES
from rsurf._core import checks, choices
from rsurf._core.design import EFFECTS_CASES, QUANTILE_SETS


@pytest.mark.parametrize("value", [3, 3.0, np.int8(3), np.array(3)])
def test_a_count_is_a_plain_int(value):
    assert repr(checks.count("k", value)) == "3"


@pytest.mark.parametrize("value", [True, np.True_, "3", 2.5, 0, np.nan, np.inf, None, [3]])
def test_a_count_refuses_all_else(value):
    with pytest.raises(InputError, match="k must be a whole number of at least 1, not"):
        checks.count("k", value, 1)


@pytest.mark.parametrize("value", [0, 1, "0.5", np.nan, None, pytest.param(10**400, id="huge")])
def test_a_fraction_lies_strictly_between_0_and_1(value):
    with pytest.raises(InputError, match="quantile must be a fraction"):
        checks.fraction("quantile", value)


def test_a_choice_takes_any_letter_case():
    assert checks.choice("ic", "BIC", choices.CRITERIA) == "bic"
    with pytest.raises(InputError, match="one of 'aic', 'bic', 'hqic', not 'sic'"):
        checks.choice("ic", "sic", choices.CRITERIA)


def test_the_literals_name_what_is_registered():
    assert tuple(FAMILIES) == choices.FAMILY_NAMES
    assert tuple(EFFECTS_CASES) == choices.EFFECTS
    assert tuple(QUANTILE_SETS) == choices.QuantileSet.__args__
