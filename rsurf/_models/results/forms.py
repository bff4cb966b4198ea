"""The sections of a report that show one model's coefficients, in each of its forms."""

from __future__ import annotations

from collections.abc import Callable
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
from rsurf._reports.document import Block, Document, Heading, OnRequest, Table

from . import coefficient_tables as tables

PSEUDO_MEASURES = "R-squared is a pseudo R-squared, and the likelihood is the asymmetric Laplace."
_PLAIN_RATIO = "A level's t is the plain one, which the bounds need."
OTHER_FORMS = ("levels", "restricted_error_correction", "stata_form", "in_differences")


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


def long_run_section(
    fit: Forms, specification: Specification, estimates: Estimates, is_related: bool
) -> Document:
    long_run = fit.long_run
    content: dict[str, object] = {"long_run": long_run, "long_run_is_meaningful": is_related}
    if long_run.empty:
        return Document([], content)

    table = tables.long_run_table(long_run, specification.settings.level, specification.searched)
    if not is_related:
        table = tables.marked(table)
    own_note = estimates.long_run_note
    notes = [own_note] if own_note else _covariance_notes(specification)
    return Document([table.noting(*notes)], content)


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
    speed = fit.adjustment
    level_notes = [*notes, _PLAIN_RATIO] if notes and pd.notna(speed["p_i1"]) else notes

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

    for key in OTHER_FORMS:
        form_notes = level_notes if key == "stata_form" else notes
        make = partial(_other_form, fit, key, dependent_name, decision, form_notes)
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


def _other_form(
    fit: Forms, key: str, dependent_name: str, decision: Decision, notes: list[str]
) -> Table:
    table = form_table(key, getattr(fit, key), dependent_name, decision == RELATIONSHIP)
    return table.noting(*notes)


def form_table(key: str, frame: pd.DataFrame, dependent_name: str, is_related: bool) -> Table:
    """`key` is one of `OTHER_FORMS`, each of which names a property of a fit."""
    if key == "levels":
        return tables.levels_table(frame)
    if key == "restricted_error_correction":
        return tables.restricted_table(dependent_name, frame)
    if key == "stata_form":
        return tables.stata_table(dependent_name, frame, is_related)
    return tables.differences_table(dependent_name, frame)


def unit_root_section(make: Callable[[], Table]) -> Document:
    return Document([OnRequest("unit_roots", make)], {})
