"""The adjustment, the error-correction form and its fit, and the model's other forms."""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import cached_property, partial
from operator import attrgetter

import numpy as np
import pandas as pd

from rsurf._core.errors import InputError
from rsurf._models.estimation.other_forms import LAGGED_ERROR
from rsurf._models.inference.decision import NO_RELATIONSHIP
from rsurf._reports.document import Block, Cell, Heading, Table, decimal
from rsurf._reports.frames import coefficient_format, frame_table, stacked_by_group

from .base import Content, Section
from .coefficient_tables import (
    IF_RELATED,
    coefficient_table,
    covariance_notes,
    grouped_by_quantile,
    without_stars,
)

_STATA_GROUPS: dict[object, str] = {
    "ADJ": "Adjustment (ADJ)",
    "LR": "Long run (LR)",
    "SR": "Short run (SR)",
}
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
_BOUNDS = ["p_i0", "p_i1"]
_AS_IN_VERDICT = "This p-value is the verdict's, for the claim that y adjusts."
_PLAIN_RATIO = "A level's t is the plain one, which the bounds need."
_PSEUDO_MEASURES = "R-squared is a pseudo R-squared, and the likelihood is the asymmetric Laplace."


class _Coefficients(Section):
    is_by_member = True

    @cached_property
    def frame(self) -> pd.DataFrame:
        """The fit's table that has this section's key for a name."""
        return self.subject.frame(attrgetter(f"forms.{self.key}"))

    @property
    def level_notes(self) -> list[str]:
        """For a table with the levels' t ratios."""
        notes = covariance_notes(self.fit)
        has_bounds = notes and pd.notna(self.fit.forms.adjustment["p_i1"])
        return [*notes, _PLAIN_RATIO] if has_bounds else notes

    @property
    def is_bootstrapped(self) -> bool:
        """If so, people do not get the bounds' p-values, which would contradict the verdict."""
        return any(map(self.subject.is_bootstrapped, self.subject.members))

    def for_people(self, make: Callable[[pd.DataFrame], Table], frame: pd.DataFrame) -> Table:
        """The table that `make` makes of a frame. Programs always get the bounds' p-values."""
        table = make(frame)
        if not self.is_bootstrapped:
            return table
        abridged = make(frame.drop(columns=_BOUNDS, errors="ignore"))
        return abridged._replace(for_programs=table.for_programs, unabridged=table)

    def labels(self, alone: str) -> list[str]:
        """For a table with a row a member."""
        joint = self.subject.joint
        return [f"quantile {tau:g}" for tau in joint.taus] if joint else [alone]


class Adjustment(_Coefficients):
    key = "adjustment"

    def blocks(self) -> list[Block]:
        """People get the coefficient of y's level with its own sign, and programs the speed."""
        subject = self.subject
        speeds = pd.DataFrame([member.forms.adjustment for member in subject.members])
        for_programs = frame_table("Adjustment", speeds)
        if subject.joint:
            by_quantile = speeds.set_axis(subject.joint.taus)
            for_programs = frame_table("Speed of adjustment, by quantile", by_quantile)

        regression = self.fit.regression
        labels = self.labels(regression.names[regression.y_level])
        coefficients = speeds.assign(estimate=-speeds["estimate"]).set_axis(labels)
        make = partial(coefficient_table, "Adjustment", key=self.key)
        if self.is_bootstrapped and self.fit.tests.are_of_the_fit:
            pvalues = [verdict.adjustment_pvalue for verdict in subject.verdicts]
            table = self.for_people(make, coefficients.assign(pvalue=pvalues))
            table = table.noting(_AS_IN_VERDICT)
        else:
            table = make(coefficients)
        if not subject.joint and subject.is_related:
            table = table.noting(_half_life_note(self.fit.forms.half_life))
        return [table._replace(for_programs=for_programs).noting(*self.level_notes)]

    def content(self) -> Content:
        forms = self.fit.forms
        return {"adjustment": forms.adjustment.to_dict(), "half_life": forms.half_life}


def _half_life_note(half_life: float) -> str:
    if math.isinf(half_life):
        return "An equilibrium error does not die out, so it has no half-life."
    return f"At this rate, the half-life of an equilibrium error is {half_life:.2f} periods."


class ErrorCorrection(_Coefficients):
    key = "error_correction"

    def blocks(self) -> list[Block]:
        is_joint = self.subject.joint is not None
        which = "by quantile" if is_joint else f"for {self.fit.regression.dependent_name}"
        title = f"Error-correction form, {which}"
        table = self.for_people(partial(coefficient_table, title, key=self.key), self.frame)
        if "p_i0" in self.frame:
            table = table.noting(_BOUNDS_LEGEND if table.has_bounds else _UNTESTED_LEGEND)
        heading = Heading("The regressions" if is_joint else "The regression")
        return [heading, table.noting(*self.level_notes)]

    def content(self) -> Content:
        return {self.key: self.frame}


class MeasuresOfFit(_Coefficients):
    key = "measures"

    def blocks(self) -> list[Block]:
        """A column has one measure, so that its numbers are alike."""
        measures = [member.estimates.measures for member in self.subject.members]
        to_error = coefficient_format(np.array([each.rmse for each in measures]))
        rows = []
        for label, each in zip(
            self.labels(self.fit.regression.dependent_name), measures, strict=True
        ):
            cells = {name: decimal(value, 3) for name, value in each._asdict().items()}
            cells["rmse"] = to_error(each.rmse)
            row: list[Cell] = [label, *cells.values()]
            rows.append(row)

        legend = "DW is the Durbin-Watson statistic."
        if self.fit.estimator.quantile:
            legend += f" {_PSEUDO_MEASURES}"
        elif self.fit.regression.effects != "none":
            legend += " R-squared is that within the effects."
        table = Table("Measures of fit", ["", *_MEASURE_HEADINGS.values()], rows, self.key)
        return [table.noting(legend)]

    def content(self) -> Content:
        return self.fit.estimates.measures._asdict()


class _OtherForm(_Coefficients):
    def is_shown(self) -> bool:
        return False

    def table(self, title: str, note: str) -> list[Block]:
        table = coefficient_table(title, self.frame, self.key)
        return [table.noting(note, *covariance_notes(self.fit))]


class Levels(_OtherForm):
    key = "levels"

    def is_in_files(self) -> bool:
        return True

    def blocks(self) -> list[Block]:
        return self.table("Levels form", "These p-values hold if there is a level relationship.")

    def content(self) -> Content:
        return {self.key: self.frame}


class Restricted(_OtherForm):
    key = "restricted_error_correction"

    def blocks(self) -> list[Block]:
        return self.table(
            f"Restricted error-correction form, for {self.fit.regression.dependent_name}",
            f"{LAGGED_ERROR} is the lagged equilibrium error. These standard errors take the long "
            "run as known, so its t is no test of a level relationship.",
        )


class StataForm(_OtherForm):
    key = "stata_form"

    def blocks(self) -> list[Block]:
        return [self.for_people(self._table, self.frame)]

    def _table(self, frame: pd.DataFrame) -> Table:
        name = self.fit.regression.dependent_name
        title = f"Error-correction form with the regressors' levels dated t, for {name}"
        table = frame_table(title, frame, self.key, headings={"statistic": "t"})
        if not self.subject.is_related:
            is_long_run = frame.index.get_level_values(-2) == "LR"
            rows = [
                without_stars(row) if is_marked else row
                for row, is_marked in zip(table.rows, is_long_run, strict=True)
            ]
            note = f"The long run holds {IF_RELATED}."
            table = table._replace(rows=rows).noting(note)

        table = table.noting(*self.level_notes)
        if self.subject.joint:
            return grouped_by_quantile(table, frame)
        return stacked_by_group(table, frame, _STATA_GROUPS)


class InDifferences(_OtherForm):
    key = "in_differences"

    def is_shown(self) -> bool:
        """Weak evidence of a relationship is no reason to turn to this model."""
        return self.is_in_files() and all(each.strength == "none" for each in self.subject.verdicts)

    def is_in_files(self) -> bool:
        if any(ruling.decision != NO_RELATIONSHIP for ruling in self.subject.rulings):
            return False
        try:
            return not self.frame.empty
        except InputError:  # Asking for the table then says why there is none.
            return False

    def blocks(self) -> list[Block]:
        return self.table(
            f"Short-run model in differences, for {self.fit.regression.dependent_name}",
            "This is the model to use if there is no level relationship.",
        )
