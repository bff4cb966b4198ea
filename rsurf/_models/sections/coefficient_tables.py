"""What the tables of coefficients share. Several quantiles are the first level of their rows."""

from __future__ import annotations

import math
from collections.abc import Sequence

import pandas as pd

from rsurf._models.results.analysis import Analysis
from rsurf._reports.document import Cell, Table
from rsurf._reports.frames import frame_table, stacked_by_group

IF_RELATED = "only if there is a level relationship"


def coefficient_table(title: str, frame: pd.DataFrame, key: str) -> Table:
    table = frame_table(title, frame, key, headings={"statistic": "t"})
    if frame.index.names[0] == "quantile" and frame.index.nlevels > 1:
        return grouped_by_quantile(table, frame)
    return table


def grouped_by_quantile(table: Table, frame: pd.DataFrame) -> Table:
    return stacked_by_group(
        table, frame, {tau: f"Quantile {tau:g}" for tau in frame.index.unique(0)}
    )


def without_stars(row: Sequence[Cell]) -> Sequence[Cell]:
    return [cell if isinstance(cell, str) else cell._replace(pvalue=math.nan) for cell in row]


def covariance_notes(fit: Analysis) -> list[str]:
    covariance = fit.estimator.covariance
    if not covariance.is_robust:
        return []
    return [f"Standard errors are {covariance.describe(fit.data.is_panel)}."]
