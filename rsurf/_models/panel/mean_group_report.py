"""What a report adds for a mean group: the Hausman test, the likelihood's peaks, and the units."""

from __future__ import annotations

import math
from collections.abc import Mapping
from functools import partial

import numpy as np
import pandas as pd

from rsurf._models.inference.wald import WaldTest, wald_table
from rsurf._models.results.sections import WALD_HEADINGS
from rsurf._reports.document import Cell, Document, OnRequest, Table, Text, decimal, listed
from rsurf._reports.frames import coefficient_format, frame_table

from .hausman import shortfall
from .mean_group import MeanGroupEstimates

_HAUSMAN_LEGEND = (
    "The null hypothesis is that the long run is common to all units. A small p-value speaks "
    "for the mean group (MG), and against the pooled mean group (PMG). In a short panel the "
    "chi-squared p-value is often too small, so rely on the bootstrap's."
)


def own_long_run(name: str) -> str:
    """The column of a unit's own long-run coefficient."""
    return f"long_run[{name}]"


def absorbed_section(names: list[str]) -> Document:
    text = Text(
        f"The averages absorb the mean effect of {listed(names)}, so the tables have none. A "
        "unit's own coefficient measures how it differs from the others."
    )
    return Document([text] if names else [], {})


def hausman_section(test: WaldTest, coefficients: int) -> Document:
    reason = shortfall(test, coefficients)
    if math.isnan(test.statistic):
        return no_hausman_section("the pooled mean group is not the more precise")

    frame = wald_table({"PMG against MG": test}, ["test"])
    frame = frame.drop(columns=["f_statistic", "f_pvalue"])
    table = frame_table("Hausman test", frame, "hausman", WALD_HEADINGS).noting(_HAUSMAN_LEGEND)
    if reason:
        table = table.noting(f"Here {reason}.")
    return Document([table], {"hausman": frame.iloc[0].to_dict()})


def no_hausman_section(reason: str) -> Document:
    text = Text(f"There is no Hausman test: {reason}.")
    return Document([text] if reason else [], {"hausman": None})


def peaks_section(estimates: MeanGroupEstimates) -> Document:
    names = estimates.long_run_names
    peaks = estimates.peaks
    content = [
        {"llf": peak.llf, "long_run": dict(zip(names, peak.long_run, strict=True))}
        for peak in peaks
    ]
    if len(peaks) < 2:
        return Document([], {"peaks": content})

    to_number = coefficient_format(np.abs(peaks[0].long_run))
    rows: list[list[Cell]] = [
        [str(rank), decimal(peak.llf, 3), *map(to_number, peak.long_run)]
        for rank, peak in enumerate(peaks, start=1)
    ]
    table = Table("The long run at each peak of the likelihood", ["", "log-lik.", *names], rows)
    return Document([table._replace(key="peaks")], {"peaks": content})


def units_section(
    coefficients: pd.DataFrame, std_errors: pd.DataFrame, titles: Mapping[str, str]
) -> Document:
    make = partial(_units_table, coefficients, std_errors, titles)
    content: dict[str, object] = {"unit_coefficients": coefficients, "unit_std_errors": std_errors}
    return Document([OnRequest("units", make, is_in_files=True)], content)


def _units_table(
    coefficients: pd.DataFrame, std_errors: pd.DataFrame, titles: Mapping[str, str]
) -> Table:
    header = [""]
    columns: list[list[Cell]] = [[str(unit) for unit in coefficients.index]]
    for name, title in titles.items():
        to_number = coefficient_format(np.array([std_errors[name].median()]))
        header += [title, f"s.e. {title}"]
        columns.append([to_number(value) for value in coefficients[name]])
        columns.append([to_number(value) for value in std_errors[name]])

    is_adjusting = coefficients.iloc[:, -1]
    columns.append(["yes" if adjusts else "no" for adjusts in is_adjusting])
    rows = [list(row) for row in zip(*columns, strict=True)]
    title = "Each unit's adjustment and long run" if len(titles) > 1 else "Each unit's adjustment"
    return Table(title, [*header, "adjusts"], rows, "units")
