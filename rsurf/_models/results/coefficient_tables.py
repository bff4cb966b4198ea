"""A model's coefficients as tables of its report.

A frame of several quantiles has them as the first level of its rows.
"""

from __future__ import annotations

import math
from collections.abc import Mapping

import pandas as pd

from rsurf._models.estimation.measures import Measures
from rsurf._models.estimation.other_forms import LAGGED_ERROR
from rsurf._reports.document import Rows, Table, decimal, percent
from rsurf._reports.frames import coefficient_format, frame_table, stacked_by_group

NOT_TO_BE_INTERPRETED = "not to be interpreted"
STATA_GROUPS = {"ADJ": "Adjustment (ADJ)", "LR": "Long run (LR)", "SR": "Short run (SR)"}

_MEASURE_HEADINGS = {
    "rsquared": "R-squared",
    "rsquared_adj": "adj. R-sq.",
    "rmse": "root MSE",
    "llf": "log-lik.",
    "aic": "AIC",
    "bic": "BIC",
    "durbin_watson": "DW",
}
_BOUNDS_LEGEND = (
    "A level's t has no Student distribution. Its p-value lies between p I(0), for stationary "
    "regressors, and p I(1), for regressors with unit roots."
)
_UNTESTED_LEGEND = "A level's t has no Student distribution, and is no test of a relationship."


def coefficient_table(title: str, frame: pd.DataFrame, key: str) -> Table:
    table = frame_table(title, frame, key, headings={"statistic": "t"})
    if frame.index.names[0] == "quantile" and frame.index.nlevels > 1:
        table = stacked_by_group(table, frame, _group_names(frame))
    return table


def too_narrow(searched: str) -> str:
    return (
        f"These intervals take {searched} as fixed in advance. After a search they are too narrow."
    )


def long_run_table(long_run: pd.DataFrame, level: float, searched: str) -> Table:
    title = f"Long run, with {percent(1 - level)} intervals"
    table = coefficient_table(title, long_run, "long_run")
    if searched and long_run["lower"].notna().any():
        return table.noting(too_narrow(searched))
    return table


def without_stars(rows: Rows) -> Rows:
    return [
        [cell if isinstance(cell, str) else cell._replace(pvalue=math.nan) for cell in row]
        for row in rows
    ]


def marked(table: Table) -> Table:
    """A table of the long run, where the verdict is not for a level relationship."""
    rows = without_stars(table.rows)
    note = "No level relationship was found, so these estimates and their tests have no meaning."
    return table._replace(title=f"Long run: {NOT_TO_BE_INTERPRETED}", rows=rows, notes=[note])


def adjustment_table(speeds: pd.DataFrame, labels: list[str], title: str) -> Table:
    """People get the coefficient of y's level with its own sign, and programs the speed."""
    coefficients = speeds.assign(estimate=-speeds["estimate"]).set_axis(labels)
    table = coefficient_table("Adjustment", coefficients, "adjustment")
    return table._replace(for_programs=frame_table(title, speeds))


def half_life_note(half_life: float) -> str:
    if math.isinf(half_life):
        return "An equilibrium error does not die out, so it has no half-life."
    return f"At this rate, the half-life of an equilibrium error is {half_life:.2f} periods."


def error_correction_table(title: str, frame: pd.DataFrame) -> Table:
    table = coefficient_table(title, frame, "error_correction")
    if "p_i0" not in frame:
        return table
    return table.noting(_BOUNDS_LEGEND if frame["p_i0"].notna().any() else _UNTESTED_LEGEND)


def levels_table(frame: pd.DataFrame) -> Table:
    table = coefficient_table("Levels form", frame, "levels")
    return table.noting("These p-values hold if there is a level relationship.")


def restricted_table(dependent_name: str, frame: pd.DataFrame) -> Table:
    title = f"Restricted error-correction form, for {dependent_name}"
    return coefficient_table(title, frame, "restricted_error_correction").noting(
        f"{LAGGED_ERROR} is the lagged equilibrium error. These standard errors take the long run "
        "as known, so its t is no test of a level relationship."
    )


def stata_table(dependent_name: str, frame: pd.DataFrame, is_related: bool) -> Table:
    title = f"Error-correction form with the regressors' levels dated t, for {dependent_name}"
    table = frame_table(title, frame, "stata_form", headings={"statistic": "t"})
    if not is_related:
        is_long_run = frame.index.get_level_values(-2) == "LR"
        rows = [
            without_stars([row])[0] if is_marked else row
            for row, is_marked in zip(table.rows, is_long_run, strict=True)
        ]
        note = f"Where there is no level relationship, the long run is {NOT_TO_BE_INTERPRETED}."
        table = table._replace(rows=rows).noting(note)
    return stacked_by_group(table, frame, _group_names(frame))


def _group_names(frame: pd.DataFrame) -> dict[object, str]:
    if frame.index.names[0] == "quantile":
        return {tau: f"Quantile {tau:g}" for tau in frame.index.unique(0)}
    return dict(STATA_GROUPS.items())


def differences_table(dependent_name: str, frame: pd.DataFrame) -> Table:
    title = f"Short-run model in differences, for {dependent_name}"
    return coefficient_table(title, frame, "in_differences").noting(
        "This is the model to use where there is no level relationship."
    )


def measures_table(measures: Mapping[str, Measures], remark: str = "") -> Table:
    """A row for each fit. A column has one measure, so that its numbers are alike."""
    frame = pd.DataFrame(list(measures.values()), index=list(measures))
    to_error = coefficient_format(frame["rmse"].to_numpy())
    rows = [
        [
            label,
            *(
                to_error(value) if name == "rmse" else decimal(value, 3)
                for name, value in row.items()
            ),
        ]
        for label, row in frame.iterrows()
    ]
    table = Table("Measures of fit", ["", *_MEASURE_HEADINGS.values()], rows, "measures")
    return table.noting(f"DW is the Durbin-Watson statistic. {remark}".strip())
