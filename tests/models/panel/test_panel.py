import json

import numpy as np
import pandas as pd
import pytest
from helpers import assert_rate, panel_walks, partial_sums, plain_columns, plain_statistics

import rsurf
from rsurf._models.estimation.regression import Regression
from rsurf._models.spec.columns import ardl_columns

PANEL = {"unit": "unit", "time": "year"}
BALANCED, UNBALANCED = [(0, 22)] * 6, [(0, 25), (0, 12), (4, 21), (9, 14), (2, 18)]
GRUNFELD = {"y": "invest", "x": ["value", "capital"], "unit": "firm", "time": "year"}


def plain(data, lags, case, effects, first=None, split=False):
    first, columns, units, years = first or max(lags), [], [], []
    for unit, own in data.sort_values("year").groupby("unit"):
        xs = [*(partial_sums(own.a.values) if split else [own.a.values]), own.b.values]
        columns.append(plain_columns(own.y.values, xs, lags, first))
        units += [unit] * (len(own) - first)
        years += own.year.tolist()[first:]
    dy, y_level, levels, short = (np.hstack(part) for part in zip(*columns, strict=True))
    dummies = [
        pd.get_dummies(codes, drop_first=True, dtype=float).values.T for codes in (units, years)
    ]
    dummies = [
        column
        for block in dummies[: ["none", "entity", "twoway"].index(effects)]
        for column in block
    ]
    return plain_statistics(
        dy, y_level, list(levels), [*short, *dummies], case, np.array(years) - min(years) + 1.0
    )


@pytest.mark.parametrize("spans", [BALANCED, UNBALANCED])
@pytest.mark.parametrize(
    ("effects", "case", "split"),
    [("none", 6, False), ("entity", 9, False), ("entity", 3, True), ("twoway", 3, False)],
)
def test_estimates_equal_least_squares_with_dummies(spans, effects, case, split):
    data, lags = panel_walks(np.random.default_rng(1), spans), (2, *[0] * split, 1, 0)
    fit = rsurf.panel_ardl(
        data.sample(frac=1, random_state=1),
        "y",
        ["a", "b"],
        **PANEL,
        lags=lags,
        case=case,
        effects=effects,
        asymmetric=["a"] * split,
    )
    expected = plain(data, lags, case, effects, split=split)
    for stat in ("F", "t", "Fx", "tx"):
        values = [
            row.value
            for name, row in fit._analysis.estimates.statistics.items()
            if name.partition("[")[0] == stat
        ]
        np.testing.assert_allclose(values, expected[stat], rtol=1e-7)
    assert fit.ols.df_resid == expected["df"] and fit.balanced == (spans is BALANCED)
    np.testing.assert_allclose(fit.ols.bse, fit.bse)


def test_lag_selection_ranks_the_models_with_their_effects():
    data = panel_walks(np.random.default_rng(2), UNBALANCED)
    fit = rsurf.panel_ardl(data, "y", ["a", "b"], **PANEL, effects="twoway", max_lags=2, ic="aic")
    for lags, value in fit.selection.best.itertuples(index=False):
        regression = Regression(
            fit._analysis.data, ardl_columns(lags), 3, fit._analysis.data.sample(2), "twoway"
        )
        columns, rows = regression.absorbed(regression.matrix()), fit.selection.nobs
        squares = np.linalg.lstsq(columns[:-1].T, columns[-1], rcond=None)[1][0]
        assert value == pytest.approx(
            rows * (1 + np.log(2 * np.pi * squares / rows))
            + 2 * (rows - plain(data, lags, 3, "twoway", 2)["df"])
        )


def test_grunfeld_from_python_an_index_and_a_file(cli, tmp_path):
    data = rsurf.read_data("grunfeld")
    fit = rsurf.panel_ardl(data, **GRUNFELD, lags=1, effects="twoway")
    assert (fit.units, fit.nobs, fit.rows) == (11, 19, 209)
    row = fit.bounds_test().table.loc["t"]
    assert (
        row["p_i1"]
        == rsurf.pvalue(
            row["statistic"], "t", case=3, k=2, nobs=19, lags=1, units=11, effects="twoway"
        ).i1
    )
    assert rsurf.panel_ardl(
        data.set_index(["firm", "year"]), **GRUNFELD, lags=1, effects="twoway"
    ).params.equals(fit.params)
    data[::-1].to_csv(tmp_path / "grunfeld.csv", index=False)
    flags = "--y invest --x value capital --unit firm --time year --effects twoway --lags 1 --json"
    report = json.loads(cli("test", tmp_path / "grunfeld.csv", *flags.split())[1])
    assert report["statistics"]["t"]["statistic"] == pytest.approx(row["statistic"])
    assert any("Cross-sectional" in name for name in report["diagnostics"])


@pytest.mark.parametrize(
    ("change", "options", "message"),
    [
        (lambda data: data.drop(30), {}, "gap in the dates between 1957 .* of unit 'u1' and 1959"),
        (lambda data: pd.concat([data, data[30:31]]), {}, "repeated, at 1958 .* of unit 'u1'"),
        (
            lambda data: data.assign(a=data.a.mask(data.index == 30)),
            {},
            "'a' has a missing value at 1958 .* of unit 'u1'",
        ),
        (lambda data: data.assign(unit=data.unit.mask(data.index == 30)), {}, "no unit"),
        (lambda data: data.assign(a=data.index // 22), {}, "'a.L1' is collinear with the effects"),
        (lambda data: data, {"case": 2}, "valid cases are 3, 4, 5, 9, 11"),
        (lambda data: data, {"case": 5, "effects": "twoway"}, "valid cases are 3$"),
        (lambda data: data, {"effects": "random"}, "effects must"),
    ],
)
def test_faulty_panels(change, options, message):
    with pytest.raises(rsurf.InputError, match=message):
        rsurf.panel_ardl(
            change(panel_walks(np.random.default_rng(1), BALANCED)),
            "y",
            ["a", "b"],
            **PANEL,
            lags=1,
            **options,
        )


def test_symmetry_tests_equal_those_of_the_within_regression():
    data = panel_walks(np.random.default_rng(1), BALANCED)
    fit = rsurf.panel_ardl(data, "y", "a", **PANEL, lags=1, asymmetric="a")
    expected = fit.ols.t_test([0, 0, 0, 1, -1]).tvalue.item() ** 2
    assert fit.symmetry_tests().loc[("a", "impact"), "statistic"] == pytest.approx(expected)


def test_a_unit_too_short_to_lag_is_reported():
    data = panel_walks(np.random.default_rng(1), [*BALANCED, (3, 2)])
    with pytest.warns(rsurf.DataWarning, match="'u6'"):
        assert rsurf.panel_ardl(data, "y", "a", **PANEL, lags=2).units == 6


@pytest.mark.parametrize("effects", ["entity", "twoway"])
def test_dependence_between_units_is_detected(effects):
    generator = np.random.default_rng(1)
    data = panel_walks(generator, [(0, 150)] * 12)
    data["y"] += np.outer(np.arange(12) % 2 * 3, generator.normal(size=150).cumsum()).ravel()
    assert "assume independent units" in " ".join(
        rsurf.panel_ardl(data, "y", "a", **PANEL, lags=1, effects=effects).notes
    )


@pytest.mark.filterwarnings("ignore::rsurf.SimulationWarning")
@pytest.mark.parametrize("effects", ["none", "entity", "twoway"])
@pytest.mark.parametrize(
    ("spans", "reps"),
    [
        (BALANCED, 300),
        pytest.param(BALANCED, 2000, marks=pytest.mark.slow),
        pytest.param(UNBALANCED, 2000, marks=pytest.mark.slow),
    ],
)
def test_the_tests_reject_at_their_level(effects, spans, reps):
    generator, pvalues = np.random.default_rng(7), []
    data = panel_walks(generator, spans)
    for _ in range(reps):
        shocks = pd.DataFrame(generator.normal(size=(len(data), 3)))
        # A pooled model's bounds assume that every unit starts at zero; effects absorb any start.
        levels = shocks.mask(data.groupby("unit").cumcount() == 0, 0).groupby(data.unit).cumsum()
        data[["y", "a", "b"]] = (
            levels.values
            + (effects != "none")
            * generator.normal(0, 9, (len(spans), 3))[pd.factorize(data.unit)[0]]
        )
        test = rsurf.panel_ardl(
            data, "y", ["a", "b"], **PANEL, lags=1, effects=effects
        ).bounds_test()
        pvalues.append(
            [
                *(test._readings[name].pvalues[1] for name in ("F", "t", "Fx")),
                test._diagnostics._dependence.pvalue,
            ]
        )
    *bounds, dependence = np.transpose(pvalues) < 0.05
    for hits in bounds:
        assert_rate(hits, 0.05)
    assert_rate(dependence, 0.05, slack=0.01)
