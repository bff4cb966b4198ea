import itertools

import numpy as np
import pandas as pd
import pytest
from helpers import DANISH, plain_columns, walks
from hypothesis import given, settings
from hypothesis import strategies as st
from statsmodels.regression.linear_model import OLS

import rsurf
from rsurf._models.search import lag_search


@settings(max_examples=15)
@given(
    st.integers(0, 999),
    st.sampled_from(["aic", "bic", "hqic"]),
    st.tuples(st.integers(2, 3), st.integers(0, 3), st.integers(0, 2)),
)
def test_the_ranking_equals_brute_force(seed, ic, most):
    data, values = walks(np.random.default_rng(seed), 40), {}
    for lags in itertools.product(range(1, most[0] + 1), range(most[1] + 1), range(most[2] + 1)):
        dy, y_level, levels, short = plain_columns(
            data.y.values, data[["a", "b"]].values.T, lags, max(most)
        )
        ols = OLS(
            dy, np.column_stack([np.ones(len(dy)), np.arange(len(dy)), y_level, *levels, *short])
        ).fit()
        values[lags] = ols.info_criteria(ic)
    fit = rsurf.ardl(data, "y", ["a", "b"], max_lags=most, ic=ic, case=5)
    best = sorted(values, key=values.get)[:10]
    assert fit.selection.best["lags"].tolist() == best and fit.selection.models == len(values)
    np.testing.assert_allclose(fit.selection.best[ic], [values[lags] for lags in best])
    assert (fit.lags, fit.nobs, fit.selection.nobs) == (best[0], 40 - max(best[0]), 40 - max(most))


def test_batches_do_not_change_the_result(danish, monkeypatch):
    whole = rsurf.ardl(danish, **DANISH).selection.best
    monkeypatch.setattr(lag_search, "_CELLS_AT_ONCE", 50)
    assert rsurf.ardl(danish, **DANISH).selection.best.equals(whole)


def test_orders_can_be_pinned_and_capped(danish):
    by_place = rsurf.ardl(
        danish, **DANISH, lags=(None, 2, None, None), max_lags=(4, 4, 1, 4), ic="aic"
    )
    by_name = rsurf.ardl(danish, **DANISH, lags={"lry": 2}, max_lags={"ibo": 1}, ic="aic")
    assert by_place.lags == by_name.lags and by_name.selection.models == 4 * 2 * 5
    assert all(lags[1] == 2 and lags[2] <= 1 for lags in by_name.selection.best["lags"])
    assert "every row that the chosen lags leave" in " ".join(by_name.summary().split())


def test_singular_models_are_passed_over():
    data = walks(np.random.default_rng(1), 60)
    data = data.assign(b=data.a.shift(2)).iloc[2:]
    best = rsurf.ardl(data, "y", ["a", "b"], max_lags=3).selection.best
    assert all(lags[1] < 2 for lags in best["lags"])


def test_a_huge_search_is_refused_with_its_size():
    data = walks(np.random.default_rng(1), 500, "yabcdefghij")
    with pytest.raises(rsurf.WorkLimitError, match="27,894,275,208 models"):
        rsurf.ardl(data, "y", list("abcdefghij"), max_lags=8)


def test_orders_go_by_their_labels_and_never_by_a_sets_order(danish):
    labelled = pd.Series({"ibo": 1, "lrm": 3, "lry": 2})
    assert rsurf.ardl(danish, "lrm", ["lry", "ibo"], lags=labelled).lags == (3, 2, 1)
    assert rsurf.ardl(danish, "lrm", ["lry", "ibo"], lags=pd.Series([1, 3, 2])).lags == (1, 3, 2)
    with pytest.raises(rsurf.InputError, match="a set has no order"):
        rsurf.ardl(danish, "lrm", ["lry", "ibo"], lags={2, 1, 3})


@pytest.mark.parametrize(
    "rows, k, default",
    [(30, 5, 2), (35, 5, 2), (41, 5, 3), (55, 3, 4), (49, 5, 4), (48, 5, 3), (16, 4, 1)],
)
def test_the_default_maximum_fits_the_sample(rows, k, default):
    """With maximum L the largest model has rows - L rows, and 1 + L + k (L + 1) coefficients."""
    x = list("abcde")[:k]
    fit = rsurf.ardl(walks(np.random.default_rng(1), rows, "yabcde"), "y", x)
    assert (fit.selection.models, fit.selection.nobs) == (
        default * (default + 1) ** k,
        rows - default,
    )
    assert any(f"lowered from 4 to {default}" in note for note in fit.notes) == (default < 4)


def test_a_maximum_that_the_user_gave_is_never_lowered():
    data = walks(np.random.default_rng(1), 35, "yabcde")
    fit = rsurf.ardl(data, "y", list("abcde"), max_lags=4)
    assert fit.selection.models == 4 * 5**5 and not any("lowered" in note for note in fit.notes)
    partly = rsurf.ardl(data, "y", list("abcde"), max_lags={"a": 4})
    assert partly.selection.models == 2 * 5 * 3**4
    with pytest.raises(rsurf.InputError, match="lower max_lags"):
        rsurf.ardl(data[:30], "y", list("abcde"), max_lags=4)
