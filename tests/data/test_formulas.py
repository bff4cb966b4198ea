"""A formula gives what pandas computes, and is never run as Python."""

import numpy as np
import pandas as pd
import pytest
from helpers import panel_walks, walks
from hypothesis import given, settings
from hypothesis import strategies as st

import rsurf

QUARTERS = pd.period_range("1980Q1", periods=60, freq="Q")
DATA = np.exp(walks(np.random.default_rng(1), 60, "yab") / 10).set_axis(QUARTERS)
A = DATA["a"]
B = DATA["b"]


def assert_same(fit, expected):
    np.testing.assert_allclose(fit.params, expected.params, rtol=1e-8)
    assert fit.sample == expected.sample


def with_column(values, data=DATA, **options):
    return rsurf.ardl(data.assign(x=values), "y", "x", lags=1, **options)


@pytest.mark.parametrize(
    "formula, values",
    [
        ("log(a)", np.log(A)),
        (" LN( A ) ", np.log(A)),
        ("100 * log10(a / b)", 100 * np.log10(A / B)),
        ("d(a)", A.diff()),
        ("d(d(log(a)))", np.log(A).diff().diff()),
        ("lag(a)", A.shift()),
        ("a - lag(a, 4)", A.diff(4)),
        ("a + b * a", A + B * A),
        ("a - b - a / b / 2", A - B - A / B / 2),
        ("-a^2", -(A**2)),
        ("a ** -b ** 2", A ** -(B**2)),
        ("sqrt(abs(a - 1)) + exp(`b`) * 1e-1", np.sqrt((A - 1).abs()) + np.exp(B) / 10),
    ],
    ids=lambda item: item if isinstance(item, str) else "",
)
def test_a_formula_equals_its_column(formula, values):
    fit = rsurf.ardl(DATA, "y", formula, lags=1)
    assert_same(fit, with_column(values))
    assert list(fit.long_run.index) == [formula.strip()]


FORMULAS = st.recursive(
    st.sampled_from([("a", A), ("b", B), ("2", 2.0)]),
    lambda inner: st.tuples(inner, st.sampled_from("+*/"), inner).map(
        lambda parts: (
            f"({parts[0][0]}{parts[1]}{parts[2][0]})",
            {"+": np.add, "*": np.multiply, "/": np.divide}[parts[1]](parts[0][1], parts[2][1]),
        )
    ),
    max_leaves=5,
)


@settings(max_examples=25)
@given(FORMULAS)
def test_any_nesting_equals_its_arithmetic(formula):
    text, values = formula
    assert_same(rsurf.ardl(DATA, "y", f"a*b^2*{text}", lags=1), with_column(A * B**2 * values))


@settings(max_examples=100)
@given(st.text("ab+-*/^(),` 2.log", max_size=12))
def test_any_text_is_a_variable_or_a_clear_error(text):
    try:
        fit = rsurf.ardl(DATA, "y", text, lags=1)
    except rsurf.InputError as error:
        assert str(error)
    else:
        assert np.isfinite(fit.params).all()


def test_a_formula_goes_wherever_a_name_does():
    ready = DATA.assign(ly=np.log(DATA.y), la=np.log(A), db=B.diff())
    fit = rsurf.nardl(
        DATA, "log(y)", "log(a)", fixed="d(b)", asymmetric="log(a)", lags={"log(a)": 2, "log(y)": 1}
    )
    assert_same(fit, rsurf.nardl(ready, "ly", "la", fixed="db", lags=(1, 2)))
    assert fit.nobs == 58


def test_an_exact_name_wins_and_names_may_hold_symbols():
    data = DATA.assign(**{"a-b": A * B, "GDP (current US$)": B})
    assert_same(rsurf.ardl(data, "y", "a-b", lags=1), with_column(A * B))
    assert_same(rsurf.ardl(data, "y", "log(a-b)", lags=1), with_column(np.log(A * B)))
    assert_same(rsurf.ardl(data, "y", "a - b", lags=1), with_column(A - B))
    assert_same(
        rsurf.ardl(data, "y", "log(GDP (current US$)/a)", lags=1), with_column(np.log(B / A))
    )


def test_lags_follow_the_dates_and_stay_within_a_unit():
    with pytest.warns(rsurf.DataWarning, match="newest first"):
        assert_same(rsurf.ardl(DATA[::-1], "y", "lag(a)", lags=1), with_column(A.shift()))
    later = rsurf.ardl(DATA, "y", "d(a)", lags=1, start="1985Q1")
    assert_same(later, with_column(A.diff(), start="1985Q1"))

    panel = panel_walks(np.random.default_rng(1), [(0, 20), (20, 20), (3, 25)])
    options = {"unit": "unit", "time": "year", "lags": 1}
    ready = panel.assign(x=panel.groupby("unit")["a"].diff())
    fit = rsurf.panel_ardl(panel.sample(frac=1, random_state=1), "y", "d(a)", **options)
    assert_same(fit, rsurf.panel_ardl(ready, "y", "x", **options))


@pytest.mark.parametrize(
    "formula, value, message",
    [
        ("log(a)", 0, r"log\(a\) has no value at 1982Q3, as it takes the log of 0"),
        ("b + lag(log(a), 2)", -1.5, r"log\(a\) has no value at 1982Q3.* of -1.5"),
        ("b / a", 0, "1982Q3, as it divides by zero"),
        ("a ^ 0.5", -4, "1982Q3, as it raises -4 to the power 0.5"),
        ("exp(a)", 1000, "1982Q3, as the result is too large"),
        ("d(a)", "oops", "column 'a' has 'oops' at 1982Q3"),
        ("log(a)", np.nan, r"'log\(a\)' has a missing value at 1982Q3"),
    ],
)
def test_a_value_that_is_undefined_names_its_row_unless_it_is_outside_the_sample(
    formula, value, message
):
    data = DATA.assign(a=A.astype(object).mask(QUARTERS == "1982Q3", value))
    with pytest.raises(rsurf.InputError, match=message):
        rsurf.ardl(data, "y", formula, lags=1)
    assert rsurf.ardl(data, "y", formula, lags=1, start="1984Q1").sample[0] == "1984Q1"


def test_the_log_of_a_first_value_is_an_error_and_not_trimmed():
    with pytest.raises(rsurf.InputError, match="no value at 1980Q1"):
        rsurf.ardl(DATA.assign(a=A - A.iloc[0]), "y", "log(abs(a))", lags=1)


@pytest.mark.parametrize(
    "formula, message",
    [
        ("log(aa)", "no column 'aa'. Did you mean 'a'"),
        ("log(a", "closing bracket is missing at the end"),
        ("a +", "a column or a number is missing at the end"),
        ("sin(a)", "'sin' is none of the functions log,"),
        ("lag(a, -1)", "lag takes a whole number"),
        ("2 * 3", "no column in it"),
        ("(" * 400 + "a" + ")" * 400, "may have 100 terms"),
        ("__import__('os').getcwd()", "none of the functions"),
        ("log(y)", "named twice"),
    ],
    ids=lambda text: text[:20],
)
def test_a_bad_formula_says_what_is_wrong(formula, message):
    with pytest.raises(rsurf.InputError, match=message):
        rsurf.ardl(DATA, "log(y)", formula, lags=1)


def test_a_forecast_computes_formulas_from_the_samples_end():
    ready = DATA.assign(x=np.log(A).diff(), z=B.shift(2))
    fit = rsurf.ardl(DATA[:50], "y", "d(log(a))", fixed="lag(b, 2)", lags=2)
    expected = rsurf.ardl(ready[:50], "y", "x", fixed="z", lags=2).forecast(ready[50:])
    np.testing.assert_allclose(fit.forecast(DATA[50:]), expected)
    named = ready[50:].rename(columns={"x": "d(log(a))", "z": "lag(b, 2)"}).drop(columns=["a", "b"])
    np.testing.assert_allclose(fit.forecast(named), expected)
    with pytest.raises(rsurf.InputError, match="no value at 1993Q1"):
        fit.forecast(DATA[50:].assign(a=[1, 1, -1] + [1] * 7))
