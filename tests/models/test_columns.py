"""A regression may be any list of columns, and not only that of a full ARDL model."""

from dataclasses import replace

import numpy as np
import pytest
from helpers import partial_sums, plain_statistics

import rsurf
from rsurf._models.estimation import dynamics
from rsurf._models.estimation.collinearity import checked_observations
from rsurf._models.estimators.ols import OLS
from rsurf._models.spec.columns import Y, change, level

RISES, FALLS, WHOLE = 1, 2, 3


@pytest.fixture
def uneven(danish):
    """The level is split and the changes are not, and y has its first and fourth change only."""
    full = rsurf.nardl(danish, "lrm", "ibo", lags=(5, 2))._analysis.regression
    levels = [level(Y, 1), level(RISES, 1), level(FALLS, 1)]
    return replace(full, lagged=[*levels, change(Y, 1), change(Y, 4), change(WHOLE, 1)])


def test_it_is_named_and_fitted_like_any_other(danish, uneven):
    assert uneven.names == [
        *("const", "lrm.L1", "ibo+.L1", "ibo-.L1"),
        *("D.lrm.L1", "D.lrm.L4", "D.ibo.L1"),
    ]
    assert uneven.lags == (5, 2, 2)

    y = danish["lrm"].to_numpy()
    x = danish["ibo"].to_numpy()
    dy = np.diff(y)
    short_run = [dy[3:-1], dy[:-4], np.diff(x)[3:-1]]
    expected = plain_statistics(dy[4:], y[4:-1], [s[4:-1] for s in partial_sums(x)], short_run, 3)

    estimates = OLS().estimates(checked_observations(uneven))
    assert estimates.df == expected["df"]
    for name in ("F", "t", "Fx"):
        assert estimates.statistics[name].value == pytest.approx(expected[name])


def test_a_whole_regressors_change_counts_in_the_multipliers_of_both_parts(uneven):
    estimates = OLS().estimates(checked_observations(uneven))
    params = dict(zip(uneven.names, estimates.coefficients.params, strict=True))
    paths = dynamics.multipliers(uneven, estimates.coefficients.params, 400, cumulative=True)

    second = [params[name] + params["D.ibo.L1"] for name in ("ibo+.L1", "ibo-.L1")]
    np.testing.assert_allclose(paths[:, :2], [[0, second[0]], [0, second[1]]])
    np.testing.assert_allclose(paths[:, -1], estimates.long_run.params)


def test_it_gets_no_bounds_of_another_model(uneven):
    with pytest.raises(rsurf.InputError, match="cover only full lag orders"):
        _ = uneven.design
