"""The report of `rsurf verify --sweep`."""

from __future__ import annotations

from typing import Any

import pandas as pd

from rsurf._reports.document import Block, Heading, Rows, Table, Text, decimal, percent
from rsurf._reports.result import Report

from .sweep import Audit, resolution, root_mean_square

_REGIONS = {True: "df >= rows/2", False: "df < rows/2"}


def _figures(cells: pd.DataFrame, by: list[str]) -> list[dict[str, Any]]:
    rows = []
    for labels, group in cells.groupby(by, sort=False):
        at = {level: root_mean_square(part) for level, part in group.groupby("level")}
        rows.append(
            {
                **dict(zip(by, labels, strict=True)),
                "designs": group["number"].nunique(),
                "rms_5%": at[0.05],
                "rms_1%": at[0.01],
                "rms_largest": max(at.values()),
                "resolution_5%": resolution(group[group["level"] == 0.05]),
            }
        )
    return rows


def _table(title: str, rows: list[dict[str, Any]], by: list[str]) -> Table:
    figures = ("rms_5%", "rms_1%", "rms_largest", "resolution_5%")
    return Table(
        title,
        [", ".join(by), "designs", "at 5%", "at 1%", "worst level", "resolution"],
        [
            [
                " ".join(str(row[name]) for name in by),
                str(row["designs"]),
                *(decimal(row[name], 5) for name in figures),
            ]
            for row in rows
        ],
    )


def sweep_report(result: Audit) -> Report:
    family = result.coefficients.family.name
    cells = result.cells.assign(region=result.cells["roomy"].map(_REGIONS))
    cells = cells.sort_values(
        ["region", "variant", "stat", "case", "bound"], ascending=[False, True, True, True, True]
    )
    variant = ["variant"] if cells["variant"].nunique() > 1 else []
    groups = {
        "by_region": [*variant, "region"],
        "by_statistic": [*variant, "stat", "bound"],
        "by_case": [*variant, "stat", "case", "bound"],
    }
    figures = {name: _figures(cells, by) for name, by in groups.items()}
    worst = result.worst.assign(region=result.worst["roomy"].map(_REGIONS))
    worst = worst.sort_values(
        ["at", "error"],
        key=lambda column: column.abs() if column.name == "error" else column,
        ascending=False,
    )
    worst_rows: Rows = [
        [
            f"{row.stat} {row.bound}: {row.design}; {row.region}",
            percent(row.level),
            decimal(row.error, 5),
            decimal(row.noise, 5),
        ]
        for row in worst.itertuples()
    ]
    folder = result.coefficients.folder
    source = "shipped with rsurf" if result.coefficients.is_shipped else f"in {folder}"
    by_design = cells.groupby("number")["reps"].first()
    blocks: list[Block] = [
        Heading(f"Size errors of the {family} surfaces {source}"),
        Text(
            f"{len(by_design):,} fresh designs, {by_design.sum():,} draws ({result.errors} "
            f"errors, seed {result.seed})."
        ),
        Text(
            "Figures are the root mean square of true size less level, with simulation noise "
            "removed. One at 5% that is below the resolution cannot be told from zero."
        ),
        *(
            _table(name.replace("_", " ").capitalize(), figures[name], by)
            for name, by in groups.items()
        ),
        Table(
            "The worst designs, simulated again with new draws",
            ["design", "level", "error", "s.e."],
            worst_rows,
        ),
        Text(
            "OK: no size is beyond noise and the stated error."
            if result.ok
            else "DISAGREEMENT: a size is beyond noise and the stated error."
        ),
    ]
    columns = [
        "at",
        "design",
        "region",
        "stat",
        "case",
        "bound",
        "level",
        "first_error",
        "error",
        "noise",
        "reps",
    ]
    content = {
        "ok": result.ok,
        "family": family,
        "source": source,
        "errors": result.errors,
        "seed": result.seed,
        "designs": len(by_design),
        "draws": by_design.sum(),
        **figures,
        "worst": worst[columns].to_dict("records"),
    }
    return Report(blocks, content)
