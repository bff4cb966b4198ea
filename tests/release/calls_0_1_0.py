"""The calls whose results are in the record, spelled as a user of release 0.1.0 spells them.

`SUBJECTS` maps a name to an object and the expressions to evaluate on it, in which the object is
`it`. The text of an expression is also its key in the record, so neither is ever edited.

The models and levels are such that no decision turns on a p-value within a surface's error of
its level.
"""

import functools
import re
from collections.abc import Callable
from typing import NamedTuple

from released_corrections import ANY, Correction
from statsmodels.tsa.ardl import ARDL, UECM

import rsurf


class Subject(NamedTuple):
    make: Callable[[], object]
    expressions: list[str]

    def made(self):
        """The object, which is made once for all the releases that share it."""
        return made_once(self.make)


@functools.cache
def made_once(make):
    return make()


# Data and models


def danish(function, **options):
    data = rsurf.read_data("danish_data")
    data["dummy"] = (data.index >= "1983-01-01").astype(float)
    return function(data, "lrm", ["lry", "ibo"], **options)


def macro(function, x=("infl",), **options):
    return function("macrodata", "tbilrate", x, **options)


def grunfeld(**options):
    regressors = ["value", "capital"]
    return rsurf.panel_ardl("grunfeld", "invest", regressors, unit="firm", time="year", **options)


def unbalanced_panel():
    data = rsurf.read_data("grunfeld").iloc[3:-2]
    return rsurf.panel_ardl(data, "invest", "value", unit="firm", time="year", lags=1)


def statsmodels_test(model, **options):
    data = rsurf.read_data("danish_data").to_period("Q")
    orders = {"lry": 1, "ibo": 3, "ide": 2}
    result = model(data["lrm"], 3, data[list(orders)], orders).fit()
    return rsurf.bounds_test(result, **options)


def linear_fit():
    return danish(rsurf.ardl, max_lags=3, ic="aic")


def asymmetric_fit(**options):
    return macro(rsurf.nardl, ["infl", "unemp"], asymmetric=["infl"], lags=(2, 2, 1), **options)


def joint_fit():
    return macro(rsurf.qardl, quantile=[0.25, 0.5, 0.75], lags=(2, 1), level=0.1)


# What is asked of them. `interface` and `outputs` are in `released_snapshot`.

REPORT = ["interface(it)", "outputs(it)"]
SAMPLE = ["it.lags", "it.nobs", "it.case", "it.sample"]
ESTIMATES = ["it.params", "it.bse", "it.long_run"]
TABLES = ["it.error_correction", "it.levels", "it.adjustment"]
PATHS = ["it.resid", "it.equilibrium_error", "it.multipliers(3)"]
OLS = ["it.ols.params", "it.ols.df_resid", "it.ols.rsquared"]
STATISTICS = ["it.bounds_test().table['statistic']"]
PVALUES = "it.bounds_test().table[['statistic', 'p_i0', 'p_i1']]"
VERDICT = [PVALUES, "it.bounds_test().decision()"]
BANDS = ["it.multiplier_bands(2)"]

WHOLE_FIT = [*REPORT, *SAMPLE, *ESTIMATES, *TABLES, *PATHS, *VERDICT, "it.selection", "it.notes"]
VARIANT = [*SAMPLE, *ESTIMATES, *VERDICT]
WHOLE_TEST = [*REPORT, "it.table", "it.source"]

DANISH_FORECAST = "it.forecast(future(lry=[6.05, 6.06, 6.07], ibo=[0.12, 0.11, 0.13]))"
MACRO_FORECAST = "it.forecast(future(infl=[2.0, 4.0, 1.0], unemp=[9.0, 8.5, 8.0]))"

ASYMMETRY = [
    "it.shares",
    "it.symmetry_tests()",
    "it.symmetry_tests(bootstrap=39, seed=1)",
    "it.symmetry_tests(robust=True, bootstrap=39, seed=2)",
    "it.wald({'infl+': 1, 'infl-': -1})",
    "it.wald([[1, 0, 0], [0, 0, 1]], [1, 0], robust=True, bootstrap=39, seed=3)",
    "it.multiplier_bands(2, bootstrap=39, seed=4)",
    MACRO_FORECAST,
]

LINEAR = {
    "ardl": Subject(
        linear_fit,
        [
            *WHOLE_FIT,
            *OLS,
            *BANDS,
            DANISH_FORECAST,
            "it.multipliers().shape",
            "it.multipliers(3, cumulative=False)",
            "it.multiplier_bands(2, cumulative=False)",
            "interface(it.selection)",
        ],
    ),
    "ardl, bounds test": Subject(
        lambda: linear_fit().bounds_test(),
        [
            *WHOLE_TEST,
            "it.decision()",
            "it.decision(0.001)",
            "it.explain(level=0.1)",
            "it.diagnostics",
            "it.notes",
            "it.conventional",
            "it.verify(reps=1000, seed=1).table[['simulated']]",
        ],
    ),
    "ardl, restricted intercept": Subject(
        lambda: danish(rsurf.ardl, lags=(2, 1, 0), case=2, level=0.1),
        [*VARIANT, *TABLES, *PATHS, DANISH_FORECAST],
    ),
    "ardl, restricted trend": Subject(
        lambda: danish(rsurf.ardl, lags=2, case="IV", start="1975Q1", end="1986Q4"),
        [*VARIANT, "it.equilibrium_error"],
    ),
    "ardl, no terms": Subject(lambda: danish(rsurf.ardl, lags=1, case=1), VARIANT),
    "ardl, quadratic trend": Subject(
        lambda: danish(rsurf.ardl, lags=1, case=9), [*VARIANT, DANISH_FORECAST]
    ),
    "ardl, some orders pinned": Subject(
        lambda: danish(rsurf.ardl, lags={"lry": 1}, max_lags={"ibo": 2}, ic="hqic"),
        [*SAMPLE, "it.selection"],
    ),
    "ardl, no regressors": Subject(
        lambda: rsurf.ardl("danish_data", "ibo", lags=2, case=5), [*VARIANT, "it.forecast(3)"]
    ),
    "ardl, fixed regressor": Subject(
        lambda: danish(rsurf.ardl, lags=1, fixed=["ide"]),
        [*VARIANT, "it.to_dict()['design']", "it.to_dict()['fixed']"],
    ),
    # The released p-values took dummies for white noise, so these two have none in the record.
    "ardl, dummy": Subject(
        lambda: danish(rsurf.ardl, lags=1, fixed="dummy"), [*SAMPLE, *ESTIMATES, *STATISTICS]
    ),
    "ardl, seasons": Subject(
        lambda: danish(rsurf.ardl, lags=1, seasonal=True),
        [*SAMPLE, *ESTIMATES, *STATISTICS, DANISH_FORECAST],
    ),
    "statsmodels ARDL": Subject(
        lambda: statsmodels_test(ARDL), ["interface(it)", "it.table", "it.decision()"]
    ),
    "statsmodels UECM": Subject(
        lambda: statsmodels_test(UECM, case=2),
        ["it.table[['statistic', 'p_i0', 'p_i1']]", "it.decision()"],
    ),
}

ASYMMETRIC = {
    "nardl": Subject(
        asymmetric_fit,
        [
            *WHOLE_FIT,
            *OLS,
            *ASYMMETRY,
            "it.bounds_test(conventional=True).conventional",
            "interface(it.wald({'unemp': 1}))",
        ],
    ),
    "nardl, lags chosen": Subject(
        lambda: macro(rsurf.nardl, max_lags=2, case=4), [*VARIANT, "it.selection"]
    ),
    "two steps": Subject(
        lambda: asymmetric_fit(method="two-step"), [*WHOLE_FIT, *OLS, *ASYMMETRY, "it.bandwidth"]
    ),
    "two steps, trend": Subject(
        lambda: asymmetric_fit(method="two-step", case=5, bandwidth=6),
        [*VARIANT, *PATHS, MACRO_FORECAST],
    ),
    "two steps, two split": Subject(
        lambda: macro(rsurf.nardl, ["infl", "unemp"], lags=1, method="two-step"),
        [*VARIANT, *PATHS, "it.symmetry_tests()", MACRO_FORECAST],
    ),
    "two steps, plain": Subject(
        lambda: asymmetric_fit(method="two-step", fully_modified=False),
        ["it.params", "it.long_run", "it.bandwidth"],
    ),
}

QUANTILE = {
    "qardl": Subject(
        lambda: macro(rsurf.qardl, quantile=0.4, lags=(2, 1), level=0.1),
        [
            *WHOLE_FIT,
            *BANDS,
            "it.quantile",
            "it.quantiles",
            "it.wald({'infl': 1}, 1)",
            "it.wald({'tbilrate.L2': 1}, on='autoregressive')",
            "it.bootstrap_intervals(39, seed=1)",
            "it.rolling(151, step=40)",
            "it.equality_test('deciles').table[['statistic', 'p_i0', 'p_i1']]",
        ],
    ),
    "qardl, restricted trend": Subject(lambda: macro(rsurf.qardl, lags=2, case=4), VARIANT),
    "qardl, split": Subject(
        lambda: macro(rsurf.qardl, asymmetric="infl", lags=2),
        [*SAMPLE, *ESTIMATES, "it.symmetry_tests()"],
    ),
    "joint qardl": Subject(
        joint_fit,
        [
            *REPORT,
            *SAMPLE,
            *TABLES,
            "it.long_run",
            "it.quantiles",
            "it[0.75].params",
            "it.wald({(0.25, 'infl'): 1, (0.75, 'infl'): -1})",
            "it.wald_across()",
            "it.wald_across('autoregressive')",
            "it.wald_across('levels')",
            "it.wald_across(on='error_correction', names=['D.infl.L0'])",
            "it.bootstrap_intervals(19, seed=2)",
            "it.rolling(151, step=40)",
        ],
    ),
    "joint qardl, bounds tests": Subject(
        lambda: joint_fit().bounds_test(),
        [*REPORT, "it.table", "it.decision()", "it[0.25].decision()"],
    ),
    "joint qardl, equality test": Subject(lambda: joint_fit().equality_test(), WHOLE_TEST),
}

PANEL_SHAPE = ["it.units", "it.effects", "it.rows", "it.balanced"]
PANEL = {
    "panel": Subject(
        lambda: grunfeld(max_lags=2),
        [*WHOLE_FIT, *OLS, *BANDS, *PANEL_SHAPE, "it.bounds_test().diagnostics"],
    ),
    "panel, two-way": Subject(
        lambda: grunfeld(lags=1, effects="twoway"), [*VARIANT, *PANEL_SHAPE, "it.resid"]
    ),
    "panel, pooled": Subject(lambda: grunfeld(lags=1, effects="none", case=4), VARIANT),
    "panel, split": Subject(
        lambda: grunfeld(lags=1, asymmetric=["value"]), [*ESTIMATES, "it.symmetry_tests()"]
    ),
    "panel, unbalanced": Subject(unbalanced_panel, [*SAMPLE, *ESTIMATES, *PANEL_SHAPE]),
}

# Each design is simulated and looked up.
DESIGNS = [
    "'F', case=3, k=2, nobs=40, lags=(2, 0, 3)",
    "'t', case=5, k=1, nobs=30, sr=3, fixed=2",
    "'Fx', case=2, k=3, nobs=60, lags=1",
    "'tx', case='XI', k=2, nobs=50",
    "'F', case=4, k=2",
    "'t', case=3, k=2, asymmetric=1, nobs=60, lags=1",
    "'F', case=3, k=1, asymmetric=1",
    "'t', case=3, k=1, nobs=61, lags=1, quantile=0.3",
    "'Wyx', case=3, k=1, nobs=61, quantiles='quartiles'",
    "'F', case=3, k=1, nobs=20, units=5",
    "'t', case=3, k=1, nobs=20, lags=1, units=5, effects='entity'",
    "'F', case=3, k=2, nobs=20, units=6, effects='twoway'",
    "'t', case=3, k=1, nobs=20, units=200, effects='entity'",
]
STUDENT_DESIGNS = [
    "'F', case=3, k=1, nobs=40, errors='t(5)'",
    "'F', case=3, k=1, nobs=41, quantile=0.5, errors='t(5)'",
    "'t', case=3, k=1, nobs=15, units=70, effects='entity', errors='t(5)'",
]

PACKAGE = {
    "rsurf": Subject(
        lambda: rsurf,
        [
            "exports(it)",
            "it.read_data('danish_data')",
            "it.read_data('macrodata').shape",
            "it.read_data('grunfeld').shape",
            *(f"it.critical_values({design})" for design in DESIGNS),
            "it.critical_values('F', level=[0.1, 0.01], case=3, k=2, nobs=[[30], [None]])",
            "it.pvalue(4.0, 'F', case=3, k=3, nobs=52, lags=(3, 1, 3, 2))",
            "it.pvalue([-3.0, -2.0], 't', case=3, k=1, asymmetric=1, nobs=240, lags=1)",
            "it.standard_errors('F', level=[0.05, 0.01], case=3, k=3, nobs=52)",
            *(f"it.simulate({design}, reps=200, seed=7)" for design in DESIGNS + STUDENT_DESIGNS),
            "it.simulate('F', case=3, k=1, nobs=30, reps=20_000, seed=0, workers=2)",
        ],
    ),
    "verification": Subject(
        lambda: rsurf.verify("t", case=5, k=2, nobs=40, lags=(2, 0, 3), reps=4000, seed=1),
        [*REPORT, "it.table", "it.ok", "it.reps", "it.seed", "it.errors"],
    ),
}

SUBJECTS = PACKAGE | LINEAR | ASYMMETRIC | QUANTILE | PANEL


# The command line

COMMANDS = ["", "test", "cv", "pvalue", "table", "verify", "refit"]

FIXED_REGRESSOR_LINE = (
    "test danish_data --y lrm --x lry ibo --lags .,1,. --max-lags 2 --ic aic --case 2"
    " --fixed ide --start 1975Q1 --end 1986Q4 --level 0.1"
)

# These are run with --json and with --format csv.
COMMAND_LINES = [
    "cv --stat F --case 3 --k 3 --nobs 52 --lags 3,1,3,2 --se",
    "cv --stat t --case V --k 2 --asymmetric 1 --nobs inf --level 0.05 --strict",
    "cv --stat Wy --case 3 --k 1 --nobs 200 --quantiles deciles --level 0.1,0.05",
    "cv --case 3 --k 1 --nobs 30 --units 10 --effects entity --sr 2 --fixed 1 --level 0.05",
    "pvalue -3.1 --stat t --case 3 --k 3 --nobs 152 --lags 1 --quantile 0.5",
    "table --stat F --case 2 --nobs 60 --lags 1 --k 2",
    "verify --stat t --case 5 --k 2 --nobs 40 --level 0.05 --reps 2000 --seed 1 --workers 1",
    "verify --sweep 2 --family linear --reps 200 --seed 1 --workers 1",
    FIXED_REGRESSOR_LINE,
    "test macrodata --y tbilrate --x infl --asymmetric infl --lags 1 --method two-step"
    " --robust --bootstrap 39 --seed 1 --conventional",
    "test macrodata --y tbilrate --x infl --quantile 0.25 0.5 0.75 --lags 1 --level 0.1",
    "test grunfeld --y invest --x value --unit firm --time year --effects twoway --lags 1",
]

# The facts that take too long for the quick tests, each by its group and name.
SLOW = []


# Deliberate corrections. `test_released_record` checks what is left of each of these promises.

LARGE_PANEL_DRAWS = (
    "it.simulate('t', case=3, k=1, nobs=20, units=200, effects='entity', reps=200, seed=7)"
)
DRAWN = re.compile("ends|absolute total")
LOOKED_UP = re.compile("p_i[01]|i[01]_.*%")
FIXED_REGRESSOR_JSON = ("command", FIXED_REGRESSOR_LINE, "json")
WHITE_NOISE = "A persistent fixed regressor was taken for white noise, as only `strict` still does."

CORRECTIONS = [
    Correction(
        ("rsurf", LARGE_PANEL_DRAWS, "cells", ANY, DRAWN),
        "Panels of over 65 units were drawn by a biased short cut.",
    ),
    Correction(("ardl, fixed regressor", PVALUES, "cells", LOOKED_UP), WHITE_NOISE),
    Correction((*FIXED_REGRESSOR_JSON, "statistics", ANY, LOOKED_UP), WHITE_NOISE),
    Correction((*FIXED_REGRESSOR_JSON, "adjustment", LOOKED_UP), WHITE_NOISE),
    Correction((*FIXED_REGRESSOR_JSON, "error_correction", ANY, LOOKED_UP), WHITE_NOISE),
]
