"""What release 0.2.0 adds to `calls_0_1_0`, which explains the form of the calls.

A call that both modules have is made once, and this release's record holds only what it gained.
"""

import calls_0_1_0
from calls_0_1_0 import (
    DANISH_FORECAST,
    ESTIMATES,
    FIXED_REGRESSOR_JSON,
    FIXED_REGRESSOR_LINE,
    LARGE_PANEL_DRAWS,
    PVALUES,
    REPORT,
    SAMPLE,
    TABLES,
    Subject,
    danish,
    macro,
)
from released_corrections import ANY, Correction

import rsurf

# Deliberate corrections. `test_released_record` checks what is left of each of these promises.

QUARTILES_LINE = (
    "test macrodata --y tbilrate --x infl --quantile 0.25 0.5 0.75 --lags 1 --level 0.1"
)
QUARTILES_JSON = ("command", QUARTILES_LINE, "json")
COMPARED = ("comparison", "it.to_dict()", "models", "searched")
IN_DIFFERENCES = "Short-run model in differences, for D.lrm"
BY_EVIDENCE = "The verdict is the decision of `evidence`, where it was that of `bootstrap_test`."
NOW_RELATED = "It follows the verdict, and `evidence` finds a relationship here."

CORRECTIONS = [
    Correction((*FIXED_REGRESSOR_JSON, "verdict"), BY_EVIDENCE),
    Correction((*FIXED_REGRESSOR_JSON, "long_run_is_meaningful"), NOW_RELATED),
    Correction(("command", FIXED_REGRESSOR_LINE, "csv", "sections", IN_DIFFERENCES), NOW_RELATED),
    Correction((*QUARTILES_JSON, "verdict", "0.25"), BY_EVIDENCE),
    Correction((*QUARTILES_JSON, "quantiles", "0.25", "verdict"), BY_EVIDENCE),
    Correction((*COMPARED, "verdict"), BY_EVIDENCE),
    Correction((*COMPARED, "long_run", ANY, "pvalue"), NOW_RELATED),
    Correction(
        (*COMPARED, "adjustment", "lagged level of y", "pvalue"),
        "It is the verdict's p-value for the adjustment, which no longer turns on the criterion.",
    ),
]


# Data and models


def earlier(calls):
    """More calls on subjects of release 0.1.0."""
    return {
        name: calls_0_1_0.SUBJECTS[name]._replace(expressions=expressions)
        for name, expressions in calls.items()
    }


def made_from(subject, method, *arguments, **options):
    """A maker of what a method of another subject returns."""

    def make():
        return getattr(SUBJECTS[subject].made(), method)(*arguments, **options)

    return make


def firms(**options):
    return rsurf.panel_ardl(
        "grunfeld", "invest", "value", unit="firm", time="year", lags=1, **options
    )


def comparison():
    """Each verdict here is the bootstrap's, so that no p-value comes from a surface."""
    fits = {"searched": danish(rsurf.ardl, max_lags=2), "panel": firms(cov="cluster")}
    return rsurf.compare(fits, digits=3, caption="Models", label="tab:models")


# What is asked of them

RESULT = [*REPORT, "classes(it)", "it.table_names"]
FIT = [*RESULT, "it.plot_kinds", "it.verdict()"]
MEASURES = "[it.rsquared, it.rsquared_adj, it.rmse, it.llf, it.aic, it.bic, it.durbin_watson]"
FORMS = ["it.levels", "it.restricted_error_correction", "it.stata_form", "it.in_differences"]
WHOLE_FIT = [*FIT, *FORMS, MEASURES, "it.half_life"]
TERMS = [*SAMPLE, "it.breaks", "it.fourier", "it.params"]
ROBUST = ["it.bse", "it.long_run", "it.adjustment"]

DRAWS = "it.bootstrap_test(39, seed=1).table"
INTERVALS = "it.bootstrap_intervals(39, seed=2)"
BOOTSTRAP_TEST = [*RESULT, "it.table", "it.decision()", "it.explain()", "it.bounds_size()"]


def f_form(test):
    return f"[(test := {test}).statistic, test.df_resid, test.f_statistic, test.f_pvalue]"


def first_checks(count):
    """Their numbers, without their labels. More checks may follow them."""
    return f"it.diagnostics.head({count})[['statistic', 'pvalue', 'concern']].to_numpy()"


LINEAR = earlier(
    {
        "ardl": [
            *WHOLE_FIT,
            "headers(it)",
            "it.verdict(0.2)",
            "it.unit_roots()",
            "it.unit_roots('ct', lags=2)",
            "it.wald({'lry': 1}, 1)",
            f_form("it.wald({'D.lry.L0': 1}, on='error_correction')"),
            "classes(it.wald({'lry': 1}))",
            "classes(it.selection)",
            INTERVALS,
            "by_column(it.select_table('long_run', digits=2, stars=True, caption='A', label='b'))",
            "outputs(it.select_table('long_run'))",
            "it.report(bootstrap=0).table_names",
            "it.report(bootstrap=0).to_dict()['verdict_from']",
            "it.report(bootstrap=199, seed=3).to_dict()['bootstrap']",
            "outputs(it.report(full=True))['csv']",
        ],
        "ardl, bounds test": [*RESULT, first_checks(11)],
        "ardl, restricted intercept": [*FORMS, DRAWS, INTERVALS],
        "ardl, restricted trend": [DRAWS],
        "ardl, no terms": [DRAWS, MEASURES],
        "ardl, some orders pinned": [DRAWS],
        "ardl, no regressors": [DRAWS],
        "ardl, fixed regressor": [PVALUES, DRAWS, "it.bounds_test().to_dict()['held']"],
        "ardl, dummy": [PVALUES, DRAWS],
        "ardl, seasons": [PVALUES, DRAWS],
        "statsmodels ARDL": ["classes(it)"],
    }
) | {
    "ardl, bootstrap test": Subject(
        made_from("ardl", "bootstrap_test", 199, seed=1),
        [
            *BOOTSTRAP_TEST,
            "it.decision(0.2)",
            "it.bounds_size(0.1)",
            "it.notes",
            "[it.reps, it.seed, it.explosive, it.singular]",
        ],
    ),
    "ardl, hc3": Subject(
        lambda: danish(rsurf.ardl, lags=2, cov="hc3"), [*ROBUST, "it.multiplier_bands(2)"]
    ),
    "ardl, hac": Subject(
        lambda: danish(rsurf.ardl, lags=2, cov="hac"), [*ROBUST, f_form("it.wald({'lry': 1}, 1)")]
    ),
    "ardl, hac lags": Subject(
        lambda: danish(rsurf.ardl, lags=1, cov="hac", hac_lags=6), ["it.bse"]
    ),
    "ardl, formulas": Subject(
        lambda: rsurf.ardl("macrodata", "log(realcons/pop)", ["log(realdpi)"], lags=1),
        ["it.params"],
    ),
    "comparison": Subject(comparison, [*RESULT, "it.to_dict()"]),
}

DETERMINISTIC = {
    "ardl, break": Subject(
        lambda: danish(rsurf.ardl, lags=2, breaks="1983Q1"),
        [*TERMS, PVALUES, DRAWS, DANISH_FORECAST],
    ),
    "ardl, Fourier pair": Subject(
        lambda: danish(rsurf.ardl, lags=1, fourier=1.5), [*TERMS, PVALUES, DANISH_FORECAST]
    ),
    "ardl, trend break and impulse": Subject(
        lambda: danish(rsurf.ardl, lags=1, case=5, trend_breaks="1982Q1", impulses=["1975Q4"]),
        [*TERMS, DANISH_FORECAST],
    ),
    "ardl, break searched": Subject(
        lambda: danish(rsurf.ardl, max_lags=2, breaks="auto"), [*TERMS, DRAWS, INTERVALS]
    ),
    "ardl, Fourier pair searched": Subject(
        lambda: danish(rsurf.ardl, max_lags=2, fourier="auto"), [*TERMS, DRAWS]
    ),
    "nardl, break searched": Subject(
        lambda: macro(rsurf.nardl, lags=1, breaks="auto"), [*TERMS, DRAWS]
    ),
    "qardl, Fourier pair": Subject(lambda: macro(rsurf.qardl, lags=1, fourier=1), TERMS),
    "panel, break": Subject(lambda: firms(breaks=1946), [*TERMS, DRAWS]),
}

ASYMMETRIC = earlier(
    {
        "nardl": [
            *WHOLE_FIT,
            DRAWS,
            INTERVALS,
            "it.symmetry_tests()",
            "interface(it.wald({'unemp': 1}))",
            f_form("it.wald({'infl+': 1, 'infl-': -1})"),
        ],
        "nardl, lags chosen": [DRAWS, INTERVALS],
        "two steps": [*WHOLE_FIT, DRAWS, INTERVALS],
    }
) | {
    "nardl, hac": Subject(
        lambda: macro(rsurf.nardl, lags=1, cov="hac"), [*ROBUST, "it.symmetry_tests()"]
    ),
}

QUANTILE = earlier(
    {
        "qardl": [*WHOLE_FIT, DRAWS],
        "qardl, split": [DRAWS],
        "joint qardl": [*FIT, "headers(it)", "it.levels", "it.breaks", "it.fourier"],
        "joint qardl, bounds tests": RESULT,
        "joint qardl, equality test": RESULT,
    }
) | {
    "qardl, lags chosen": Subject(lambda: macro(rsurf.qardl, max_lags=2), ["it.lags", DRAWS]),
    "joint qardl, bootstrap tests": Subject(
        made_from("joint qardl", "bootstrap_test", 99, seed=1),
        [*BOOTSTRAP_TEST, "it[0.25].decision()"],
    ),
}

MEAN_GROUP = [*ESTIMATES, *TABLES, "it.estimator", "it.cce_lags"]
PANEL = earlier(
    {
        "panel": [*WHOLE_FIT, DRAWS, "it.estimator", "it.cce_lags", "it.unit_roots()"],
        "panel, two-way": [DRAWS],
        "panel, pooled": [DRAWS],
        "panel, split": [DRAWS, "it.symmetry_tests()"],
        "panel, unbalanced": [DRAWS, "it.unit_roots('ct', lags=1)"],
    }
) | {
    "panel, bounds test": Subject(made_from("panel", "bounds_test"), [first_checks(4)]),
    "panel, two-way bounds test": Subject(
        made_from("panel, two-way", "bounds_test"), [first_checks(4)]
    ),
    "panel, clustered": Subject(lambda: firms(cov="cluster"), ROBUST),
    "panel, hac": Subject(lambda: firms(cov="hac", hac_lags=2), ROBUST),
    "panel, cce": Subject(
        lambda: firms(cce=True, cce_lags=1),
        [*ESTIMATES, "it.cce_lags", "it.hausman('mg', bootstrap=19, seed=1)"],
    ),
    "panel, mg": Subject(
        lambda: firms(estimator="mg"),
        [
            *MEAN_GROUP,
            "interface(it, without=['ols'])",  # A mean group has none, and asking is an error.
            "classes(it)",
            "it.plot_kinds",
            "it.unit_coefficients",
            "it.unit_std_errors",
            "it.multiplier_bands(2)",
            "it.resid",
            MEASURES,
        ],
    ),
    "panel, pmg": Subject(
        lambda: firms(estimator="pmg"),
        [
            *MEAN_GROUP,
            "it.unit_coefficients",
            "it.hausman(bootstrap=19, seed=1)",
            "it.hausman(sigmamore=True, bootstrap=0)",
        ],
    ),
    "panel, report of a pmg": Subject(
        made_from("panel, pmg", "report", bootstrap=19, seed=2),
        ["outputs(it)", "it.table_names", "headers(it)"],
    ),
    "panel, clustered pmg": Subject(lambda: firms(estimator="pmg", cov="cluster"), ROBUST),
    "panel, mg with cce": Subject(lambda: firms(estimator="mg", cce=True), MEAN_GROUP),
    "panel, pmg with cce": Subject(
        lambda: firms(estimator="pmg", cce=True, cce_lags=0), MEAN_GROUP
    ),
}

# Each design is simulated and looked up.
DESIGNS = [
    "'F', case=3, k=2, nobs=53, lags=2, breaks=0.64",
    "'t', case=5, k=1, nobs=60, lags=1, fourier=1.5",
    "'Fx', case=2, k=2, nobs=50, lags=1, seasonal=4",
    "'t', case=3, k=1, nobs=120, fixed=1, seasonal=12",
    "'F', case=4, k=1, breaks=0.3",
]
SIMULATED_DESIGNS = [
    "'F', case=3, k=1, nobs=40, breaks=(0.3, 0.7), fourier=1, seasonal=4",
    "'t', case=3, k=1, asymmetric=1, nobs=40, breaks=0.5",
    "'t', case=3, k=1, nobs=41, quantile=0.5, fourier=1",
    "'F', case=3, k=1, nobs=20, units=5, effects='entity', breaks=0.5",
]
LOOKUP_REPORTS = [
    "it.critical_values_report('F', se=True, case=3, k=2, nobs=50, lags=1)",
    "it.critical_values_report('t', level=0.05, case=3, k=1, nobs=50, breaks=0.5)",
    "it.pvalue_report(4.0, 'F', case=3, k=3, nobs=52, lags=(3, 1, 3, 2))",
    "it.bounds_table('t', level=[0.1, 0.05], case=5, k=2, nobs=60, lags=1)",
]

PACKAGE = earlier(
    {
        "rsurf": [
            "exports(it)",
            "methods(it.Result)",
            "methods(it.Fit)",
            LARGE_PANEL_DRAWS,
            *(f"it.critical_values({design})" for design in DESIGNS),
            "it.pvalue([4.0, 6.0], 'F', case=3, k=2, nobs=60, lags=1, fourier=0.7)",
            "it.standard_errors('F', case=3, k=2, nobs=60, breaks=0.5)",
            *(f"it.simulate({design}, reps=200, seed=7)" for design in DESIGNS + SIMULATED_DESIGNS),
            *(f"{report}.to_dict()" for report in LOOKUP_REPORTS),
            *(f"{report}.table_names" for report in LOOKUP_REPORTS),
            *(f"classes({report})" for report in LOOKUP_REPORTS),
            "it.read_data('danish_data', columns=['lrm', 'ibo']).shape",
        ],
        "verification": ["interface(it)", "classes(it)", "it.table_names"],
    }
) | {
    # Its designs and figures follow the surfaces and their domain.
    "sweep": Subject(
        lambda: rsurf.sweep(2, family="terms", reps=200, seed=1, workers=1),
        ["interface(it)", "classes(it)", "it.table_names"],
    ),
}

SUBJECTS = PACKAGE | LINEAR | DETERMINISTIC | ASYMMETRIC | QUANTILE | PANEL


# The command line

COMMANDS = ["test", "cv", "pvalue", "table", "verify"]

MEAN_GROUP_LINE = (
    "test grunfeld --y invest --x value --unit firm --time year --lags 1 --estimator mg"
    " --cce --cce-lags 0 --bootstrap 19 --seed 1"
)

# These are run with --json and with --format csv.
COMMAND_LINES = [
    *(line for line in calls_0_1_0.COMMAND_LINES if line.startswith("test")),
    "cv --case 3 --k 2 --nobs 60 --lags 1 --fourier 1.5 --level 0.05",
    "pvalue -3.9 --stat t --case 3 --k 2 --nobs 60 --lags 1 --breaks 0.4",
    "table --case 3 --k 1 --nobs 60 --seasonal 4 --level 0.05",
    "test danish_data --y lrm --x lry --max-lags 2 --breaks auto --cov hac --hac-lags 2"
    " --bootstrap 39 --seed 1",
    "test danish_data --y lrm --x lry --lags 1 --fourier 1 --no-bootstrap --full",
    MEAN_GROUP_LINE,
]

SLOW = [
    ("ardl", "headers(it)"),
    ("joint qardl", "headers(it)"),
    *(("panel, report of a pmg", call) for call in PANEL["panel, report of a pmg"].expressions),
    ("command", MEAN_GROUP_LINE),
]
