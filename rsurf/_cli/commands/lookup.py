"""The commands cv, pvalue and table."""

from __future__ import annotations

import argparse
from typing import Any

from rsurf._bounds.nulls import Null, find_null
from rsurf._cli.arguments import add_command, add_design, add_output, design_of, numbers, write
from rsurf._core.checks import count, is_sequence
from rsurf._core.errors import InputError
from rsurf._core.levels import USUAL_LEVELS, as_levels
from rsurf._reports.document import (
    Block,
    Heading,
    Rows,
    Table,
    Text,
    bound_headers,
    decimal,
    percent,
    probability,
)
from rsurf._reports.result import Report

_TABLE_K, _MOST_TABLE_K = 10, 40


def register(commands: Any) -> None:
    cv = add_command(
        commands, "cv", run_cv, "critical values for one design",
        "--stat F --case 3 --k 3 --nobs 52 --lags 3,1,3,2",
        "--stat t --case 3 --k 1 --asymmetric 1 --nobs 240 --lags 4 --level 0.05 --se",
    )  # fmt: skip
    cv.add_argument("--se", action="store_true", help="also show the values' standard errors")
    pvalue = add_command(
        commands, "pvalue", run_pvalue, "p-values of a statistic",
        "6.21 --stat F --case 3 --k 3 --nobs 52 --lags 3,1,3,2",
        "-4.55 --stat t --case 3 --k 3 --nobs 52 --lags 3,1,3,2 --json",
    )  # fmt: skip
    pvalue.add_argument("value", type=float, help="the statistic")
    table = add_command(
        commands, "table", run_table, "bounds over k, as in the printed tables",
        "--stat F --case 3", "--stat t --case 5 --nobs 80 --lags 2 --k 7 --format latex",
    )  # fmt: skip
    for parser in (cv, table):
        parser.add_argument(
            "--level",
            type=numbers,
            default=USUAL_LEVELS,
            help="fractions (default 0.1,0.05,0.025,0.01)",
        )
    for parser in (cv, pvalue, table):
        add_design(
            parser,
            k_help="the largest k (default: up to 10, as far as the surfaces go)"
            if parser is table
            else None,
        )
        add_output(parser)


def _null(arguments: argparse.Namespace, covered_only: bool = False, **changes: Any) -> Null:
    design = design_of(arguments, **changes)
    null = find_null(
        design.check_stat(arguments.stat),
        design,
        arguments.surfaces,
        arguments.strict or covered_only,
    )
    null.warn_if_simulated()
    return null


def _report(null: Null, title: str, table: Table, content: dict[str, Any]) -> Report:
    blocks: list[Block] = [
        Heading(f"{title} of {null.stat}"),
        Text(f"Design: {null.design.describe()}."),
        table,
        Text(f"From {null.source}."),
    ]
    return Report(
        blocks,
        {"stat": null.stat, "design": null.design.keywords(), "source": null.source, **content},
    )


def run_cv(arguments: argparse.Namespace) -> None:
    levels, null = as_levels(arguments.level), _null(arguments)
    columns = dict(zip(("i0", "i1"), null.curve.critical_values(levels), strict=True))
    if arguments.se:
        columns |= dict(zip(("se_i0", "se_i1"), null.standard_errors(levels), strict=True))
    header = ["level", "I(0)", "I(1)", "s.e. I(0)", "s.e. I(1)"][: 1 + len(columns)]
    rows: Rows = [
        [
            percent(level),
            *(
                decimal(values[at], 4 if name.startswith("se") else 3)
                for name, values in columns.items()
            ),
        ]
        for at, level in enumerate(levels)
    ]
    content = {
        name: values[0] if len(levels) == 1 else values
        for name, values in {"level": levels, **columns}.items()
    }
    write(_report(null, "Critical values", Table("", header, rows), content), arguments)


def run_pvalue(arguments: argparse.Namespace) -> None:
    null = _null(arguments)
    i0, i1 = null.curve.pvalues(arguments.value)
    table = Table(
        "",
        [null.stat, "p I(0)", "p I(1)"],
        [[f"{arguments.value:g}", probability(i0), probability(i1)]],
    )
    write(
        _report(null, "p-values", table, {"value": arguments.value, "i0": i0, "i1": i1}), arguments
    )


def _table_nulls(arguments: argparse.Namespace) -> list[Null]:
    if is_sequence(arguments.lags):
        raise InputError("a table runs over k, so --lags must be one number for all variables")
    least = max(arguments.asymmetric or 0, arguments.stat.lower() in ("fx", "tx", "wx"))
    most = _TABLE_K if arguments.k is None else count("k", arguments.k, least)
    if most > _MOST_TABLE_K:
        raise InputError(f"k must be at most {_MOST_TABLE_K} in a table, not {most}")
    nulls = [_null(arguments, k=int(least))]
    for k in range(least + 1, most + 1):
        try:
            nulls.append(_null(arguments, covered_only=arguments.k is None, k=k))
        except InputError:
            if arguments.k is not None:
                raise
            break
    return nulls


def run_table(arguments: argparse.Namespace) -> None:
    levels, nulls = as_levels(arguments.level), _table_nulls(arguments)
    values = [null.curve.critical_values(levels) for null in nulls]
    rows: Rows = [
        [str(null.design.k), *(decimal(value, 3) for value in each.T.flat)]
        for null, each in zip(nulls, values, strict=True)
    ]
    last = nulls[-1]
    blocks: list[Block] = [
        Heading(f"Critical values of {last.stat}"),
        Text(f"Design of the last row: {last.design.describe()}."),
        Table("", ["k", *bound_headers(levels.tolist())], rows),
        Text(f"From {'; '.join(dict.fromkeys(null.source for null in nulls))}."),
    ]
    if arguments.k is None and last.design.k < _TABLE_K:
        blocks.append(
            Text("The surfaces end here for this design; a larger --k simulates further rows.")
        )
    content = [
        {
            "k": null.design.k,
            "design": null.design.keywords(),
            "source": null.source,
            "i0": each[0],
            "i1": each[1],
        }
        for null, each in zip(nulls, values, strict=True)
    ]
    write(Report(blocks, {"stat": last.stat, "level": levels, "rows": content}), arguments)
