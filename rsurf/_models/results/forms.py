"""The sections of a report that show one model's coefficients, in each of its forms."""

from __future__ import annotations

from contextlib import suppress
from functools import partial
from typing import Protocol

import pandas as pd

from rsurf._core.choices import Decision
from rsurf._core.errors import InputError
from rsurf._models.estimation.estimates import Estimates
from rsurf._models.estimation.regression import Regression
from rsurf._models.estimation.specification import Specification
from rsurf._models.inference.decision import NO_RELATIONSHIP, RELATIONSHIP
from rsurf._models.inference.unit_roots import unit_root_report
from rsurf._reports.document import Block, Document, Heading, OnRequest, Table

from . import coefficient_tables as tables

PSEUDO_MEASURES = "R-squared is a pseudo R-squared, and the likelihood is the asymmetric Laplace."


class Forms(Protocol):
    """The tables of a `Fit`."""

    @property
    def long_run(self) -> pd.DataFrame: ...
    @property
    def adjustment(self) -> pd.Series: ...
    @property
    def half_life(self) -> float: ...
    @property
    def error_correction(self) -> pd.DataFrame: ...
    @property
    def levels(self) -> pd.DataFrame: ...
    @property
    def restricted_error_correction(self) -> pd.DataFrame: ...
    @property
    def stata_form(self) -> pd.DataFrame: ...
    @property
    def in_differences(self) -> pd.DataFrame: ...


def long_run_section(fit: Forms, specification: Specification, is_related: bool) -> Document:
    long_run = fit.long_run
    content: dict[str, object] = {"long_run": long_run, "long_run_is_meaningful": is_related}
    if long_run.empty:
        return Document([], content)

    table = tables.long_run_table(long_run, specification.settings.level, specification.searched)
    if not is_related:
        return Document([tables.marked(table)], content)
    return Document([table.noting(*_covariance_notes(specification))], content)


def _covariance_notes(specification: Specification) -> list[str]:
    covariance = specification.covariance
    if not covariance.is_robust:
        return []
    return [f"Standard errors are {covariance.describe(specification.regression.data.is_panel)}."]


def regression_section(
    fit: Forms, specification: Specification, estimates: Estimates, decision: Decision
) -> Document:
    """The adjustment, the error-correction form and its fit, and the other forms on request."""
    regression = specification.regression
    dependent_name = regression.dependent_name
    notes = _covariance_notes(specification)
    level_notes = [*notes, "A level's t is the plain one, which the bounds need."] if notes else []

    speed = fit.adjustment
    label = regression.names[regression.y_level]
    adjustment = tables.adjustment_table(speed.to_frame().T, [label], "Adjustment")
    if decision == RELATIONSHIP:
        adjustment = adjustment.noting(tables.half_life_note(fit.half_life))

    error_correction = fit.error_correction
    title = f"Error-correction form, for {dependent_name}"
    remark = PSEUDO_MEASURES if estimates.design.quantile else _effects_remark(regression)
    blocks: list[Block] = [
        adjustment.noting(*level_notes),
        Heading("The regression"),
        tables.error_correction_table(title, error_correction).noting(*level_notes),
        tables.measures_table({dependent_name: estimates.measures}, remark),
    ]

    for key in ("levels", "restricted_error_correction", "stata_form", "in_differences"):
        make = partial(_other_form, fit, key, dependent_name, notes)
        block: Block = OnRequest(key, make, is_in_files=key == "levels")
        if key == "in_differences" and decision == NO_RELATIONSHIP:
            with suppress(InputError):  # Asking for the table then says why there is none.
                table = make()
                block = table if table.rows else block
        blocks.append(block)

    content: dict[str, object] = {
        "adjustment": speed.to_dict(),
        "half_life": fit.half_life,
        "error_correction": error_correction,
        "levels": fit.levels,
        **estimates.measures._asdict(),
    }
    return Document(blocks, content)


def _effects_remark(regression: Regression) -> str:
    return "" if regression.effects == "none" else "R-squared is that within the effects."


def _other_form(fit: Forms, key: str, dependent_name: str, notes: list[str]) -> Table:
    if key == "levels":
        table = tables.levels_table(fit.levels)
    elif key == "restricted_error_correction":
        table = tables.restricted_table(dependent_name, fit.restricted_error_correction)
    elif key == "stata_form":
        table = tables.stata_table(dependent_name, fit.stata_form)
    else:
        table = tables.differences_table(dependent_name, fit.in_differences)
    return table.noting(*notes)


def unit_root_section(regression: Regression) -> Document:
    return Document([OnRequest("unit_roots", partial(unit_root_report, regression))], {})
