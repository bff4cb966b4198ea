"""The comparison lets additions through, and names whatever would break a program."""

import pandas as pd
import pytest
from released_comparison import differences
from released_snapshot import csv_keys, plain, signature

TABLE = pd.DataFrame({"statistic": [5.0, -3.0], "p_i0": 0.05, "i0_5%": 4.0}, index=["F", "t"])
CSV = "section,row,column,value\nLong run,x,estimate,1\nLong run,x,s.e.,2\n"


def found(released, current, call="call"):
    return "\n".join(map(str, differences(released, current, ("subject", call))))


def signature_problems(function):
    released = signature(lambda data, x=(), *, max_lags=4, ic="bic": None)
    return found({"signatures": {"f": released}}, {"signatures": {"f": signature(function)}})


@pytest.mark.parametrize(
    "function",
    [
        lambda data, x=(), *, max_lags=4, new=None, ic="bic": None,
        lambda data, x=(), new=None, *, max_lags=4, ic="bic": None,
        lambda data, x=(), *, max_lags=None, ic="bic": None,
    ],
)
def test_compatible_signatures_pass(function):
    assert not signature_problems(function)


@pytest.mark.parametrize(
    ("function", "message"),
    [
        (lambda data, x=(), *, max_lags=4, criterion="bic": None, "'ic' is gone"),
        (lambda data, x=(), *, max_lags=3, ic="bic": None, "max_lags=4 became max_lags=3"),
        (lambda data, x=(), *, max_lags=4, ic="bic", new: None, "'new' has no default"),
        (lambda data, new=0, x=(), *, max_lags=4, ic="bic": None, "the order was"),
        (lambda data, *, x=(), max_lags=4, ic="bic": None, "the order was"),
        (lambda data, x=(), *, ic="bic", max_lags=4: None, "the order was"),
        (lambda data, /, x=(), *, max_lags=4, ic="bic": None, "'data' is gone"),
    ],
)
def test_other_signatures_fail(function, message):
    assert message in signature_problems(function)


@pytest.mark.parametrize(
    "table",
    [TABLE.assign(new=1.0), TABLE.assign(p_i0=0.053), TABLE.assign(**{"i0_5%": 4.05})],
)
def test_new_columns_and_refitted_surfaces_pass(table):
    assert not found(plain(TABLE), plain(table))


@pytest.mark.parametrize(
    ("table", "message"),
    [
        (TABLE.iloc[:, ::-1], "columns: must start with"),
        (TABLE.drop(columns="p_i0"), "p_i0: is gone"),
        (TABLE.rename({"t": "T"}), "was 't', is 'T'"),
        (TABLE.assign(statistic=[5.000001, -3.0]), "statistic > 0: was 5.0"),
        (TABLE.assign(p_i0=0.06), "p_i0 > 0: was 0.05"),
        (TABLE.assign(p_i0=float("nan")), "p_i0 > 0: was 0.05"),
        (TABLE.assign(**{"i0_5%": 4.2}), "i0_5% > 0: was 4.0"),
    ],
)
def test_other_tables_fail(table, message):
    assert message in found(plain(TABLE), plain(table))


def test_diagnostics_keep_only_their_keys():
    released = {"diagnostics": {"old name": {"pvalue": 0.1}}}
    assert not found(released, {"diagnostics": {"new name": {"pvalue": 0.7}}})
    assert "pvalue: is gone" in found(released, {"diagnostics": {"old name": {"p": 0.1}}})


def test_a_csv_title_may_change_and_a_column_may_not():
    assert not found(csv_keys(CSV), csv_keys(CSV.replace("Long run", "Equilibrium")))
    assert "Long run" in found(csv_keys(CSV), csv_keys(CSV.replace("s.e.", "error")))


@pytest.mark.parametrize("call", ["it.table_names", "it.plot_kinds"])
def test_a_name_may_be_added_anywhere_and_not_lost(call):
    assert not found(["a", "b"], ["new", "a", "b"], call)
    assert "b: is gone" in found(["a", "b"], ["a", "new"], call)


def test_a_verdicts_reason_may_change_and_the_verdict_may_not():
    released = {"verdict": "degenerate", "verdict_reason": "Old words."}
    assert not found(released, released | {"verdict_reason": "New words."})
    assert found(released, released | {"verdict": "inconclusive"})


def test_of_a_bootstraps_figures_only_the_bounds_size_has_room():
    released = {"pvalue": 0.2, "bounds_size": {"F": 0.2}}
    assert not found(released, released | {"bounds_size": {"F": 0.225}})
    assert found(released, released | {"bounds_size": {"F": 0.3}})
    assert found(released, released | {"pvalue": 0.2001})
