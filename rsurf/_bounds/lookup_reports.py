"""Look-ups as reports: what the commands cv, pvalue and table print."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any, Unpack

import numpy as np

from rsurf._core.cases import REGRESSOR_STATS, parse_stat
from rsurf._core.checks import as_numbers, count, is_sequence
from rsurf._core.choices import Stat
from rsurf._core.design import make_design
from rsurf._core.errors import InputError
from rsurf._core.levels import USUAL_LEVELS, as_levels
from rsurf._reports.document import (
    Block,
    Cell,
    Document,
    Heading,
    Table,
    Text,
    bound_headers,
    decimal,
    percent,
    probability,
)
from rsurf._reports.result import Report

from .keywords import DesignOptions, check_options
from .nulls import Null, checked_null, joined_sources

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

_DEFAULT_TABLE_K = 10
_MAX_TABLE_K = 40

_VALUE_DECIMALS = 3
_STD_ERROR_DECIMALS = 4


def critical_values_report(
    stat: Stat,
    *,
    level: ArrayLike = USUAL_LEVELS,
    se: bool = False,
    case: int | str,
    k: int,
    nobs: int | None = None,
    **design: Unpack[DesignOptions],
) -> Report:
    """Report one design's critical values, as the command ``rsurf cv`` does.

    Parameters
    ----------
    stat : {"F", "t", "Fx", "tx", "Wyx", "Wy", "Wx"}
        The statistic.
    level : float or array_like
        The level of each row; by default 10%, 5%, 2.5% and 1%.
    se : bool
        Whether to show the critical values' standard errors too.
    case, k, nobs, **design
        The other keywords of `critical_values`, with a single `nobs`.

    Returns
    -------
    Report
        Its `to_dict` has ``level``, ``i0`` and ``i1``, and with `se` also ``se_i0`` and
        ``se_i1``. They are lists, or numbers where there is one level.

    Examples
    --------
    >>> import rsurf
    >>> report = rsurf.critical_values_report("t", level=0.05, case=3, k=3, nobs=52, lags=2)
    >>> round(report.to_dict()["i1"], 1)
    -3.8
    """
    check_options("critical_values_report", design)
    levels = _as_level_list(level)
    null = _look_up(stat, case, k, nobs, design)

    values = null.critical_values(levels)
    header = ["level", "I(0)", "I(1)"]
    rows: list[list[Cell]] = []
    for row_level, both_bounds in zip(levels, values.T, strict=True):
        rows.append([percent(row_level), *_cells(both_bounds, _VALUE_DECIMALS)])

    columns = {"level": levels}
    columns["i0"], columns["i1"] = values

    if se:
        std_errors = null.standard_errors(levels)
        header += ["s.e. I(0)", "s.e. I(1)"]
        for row, both_bounds in zip(rows, std_errors.T, strict=True):
            row += _cells(both_bounds, _STD_ERROR_DECIMALS)
        columns["se_i0"], columns["se_i1"] = std_errors

    if len(levels) == 1:
        columns = {name: column[0] for name, column in columns.items()}
    return _one_design_report("Critical values", null, Table("", header, rows), columns)


def pvalue_report(
    value: float,
    stat: Stat,
    *,
    case: int | str,
    k: int,
    nobs: int | None = None,
    **design: Unpack[DesignOptions],
) -> Report:
    """Report both p-values of a statistic, as the command ``rsurf pvalue`` does.

    Parameters
    ----------
    value : float
        The statistic's value.
    stat : {"F", "t", "Fx", "tx", "Wyx", "Wy", "Wx"}
        Which statistic it is.
    case, k, nobs, **design
        The other keywords of `pvalue`, with a single `nobs`.

    Returns
    -------
    Report
        Its `to_dict` has ``value``, and the p-values as ``i0`` and ``i1``.

    Examples
    --------
    >>> import rsurf
    >>> report = rsurf.pvalue_report(6.21, "F", case=3, k=3, nobs=52, lags=(3, 1, 3, 2))
    >>> round(report.to_dict()["i1"], 2)
    0.01
    """
    check_options("pvalue_report", design)
    if is_sequence(value):
        raise InputError("value must be one number in a report: rsurf.pvalue takes arrays")
    value = float(as_numbers("value", value))
    null = _look_up(stat, case, k, nobs, design)

    i0, i1 = null.pvalues(value)
    header = [null.stat, "p I(0)", "p I(1)"]
    row: list[Cell] = [f"{value:g}", probability(i0), probability(i1)]
    numbers = {"value": value, "i0": i0, "i1": i1}
    return _one_design_report("p-values", null, Table("", header, [row]), numbers)


def bounds_table(
    stat: Stat,
    *,
    level: ArrayLike = USUAL_LEVELS,
    case: int | str,
    k: int | None = None,
    nobs: int | None = None,
    **design: Unpack[DesignOptions],
) -> Report:
    """Tabulate critical values over k, as the command ``rsurf table`` does.

    The rows start at the smallest k that the statistic and `asymmetric` allow.

    Parameters
    ----------
    stat : {"F", "t", "Fx", "tx", "Wyx", "Wy", "Wx"}
        The statistic.
    level : float or array_like
        The level of each pair of columns; by default 10%, 5%, 2.5% and 1%.
    k : int, optional
        The last row, at most 40. By default the rows run to 10, or as far as the surfaces go.
    case, nobs, **design
        The other keywords of `critical_values`, with a single `nobs` and one number for `lags`.

    Returns
    -------
    Report
        Its `to_dict` has ``level``, and ``rows`` that each have ``k``, ``i0`` and ``i1``.

    Examples
    --------
    >>> import rsurf
    >>> table = rsurf.bounds_table("Fx", case=3, k=4, nobs=60, lags=1)
    >>> [row["k"] for row in table.to_dict()["rows"]]
    [1, 2, 3, 4]
    """
    check_options("bounds_table", design)
    levels = _as_level_list(level)
    if is_sequence(design.get("lags")):
        raise InputError("a table runs over k, so lags must be one number for all variables")

    min_k = count("asymmetric", design.get("asymmetric", 0))
    if parse_stat(stat) in REGRESSOR_STATS:
        min_k = max(min_k, 1)

    if k is None:
        nulls = _look_up_covered_rows(stat, case, min_k, nobs, design)
        ends_early = nulls[-1].design.k < _DEFAULT_TABLE_K
        return Report(_table_document(nulls, levels, ends_early))

    max_k = count("k", k, min_k)
    if max_k > _MAX_TABLE_K:
        raise InputError(f"k must be at most {_MAX_TABLE_K} in a table, not {max_k}")
    nulls = [_look_up(stat, case, row_k, nobs, design) for row_k in range(min_k, max_k + 1)]
    return Report(_table_document(nulls, levels, ends_early=False))


def _as_level_list(level: object) -> np.ndarray:
    levels = as_levels(level).flatten()  # A report keeps them, so they are a copy.
    if levels.size == 0:
        raise InputError("level must hold at least one fraction")
    return levels


def _look_up(stat: Stat, case: int | str, k: int, nobs: int | None, options: DesignOptions) -> Null:
    keywords: dict[str, Any] = dict(options)
    surfaces = keywords.pop("surfaces", None)
    strict = keywords.pop("strict", False)

    design = make_design(case=case, k=k, nobs=nobs, **keywords)
    return checked_null(stat, design, surfaces, strict)


def _look_up_covered_rows(
    stat: Stat, case: int | str, min_k: int, nobs: int | None, options: DesignOptions
) -> list[Null]:
    """Look up a table's first row, and those after it that need no simulation."""
    nulls = [_look_up(stat, case, min_k, nobs, options)]
    strict_options: DesignOptions = {**options, "strict": True}
    for k in range(min_k + 1, _DEFAULT_TABLE_K + 1):
        try:
            nulls.append(_look_up(stat, case, k, nobs, strict_options))
        except InputError:
            break
    return nulls


def _cells(values: np.ndarray, places: int) -> list[Cell]:
    return [decimal(value, places) for value in values]


def _one_design_report(
    title: str, null: Null, table: Table, numbers: Mapping[str, object]
) -> Report:
    blocks: list[Block] = [
        Heading(f"{title} of {null.stat}"),
        Text(f"Design: {null.design.describe()}."),
        table,
        Text(f"From {null.source}."),
    ]
    content = {
        "stat": null.stat,
        "design": null.design.keywords(),
        "source": null.source,
        **numbers,
    }
    return Report(Document(blocks, content))


def _table_document(nulls: Sequence[Null], levels: np.ndarray, ends_early: bool) -> Document:
    rows: list[list[Cell]] = []
    records = []
    for null in nulls:
        values = null.critical_values(levels)
        by_level_then_bound = values.T.ravel()
        rows.append([str(null.design.k), *_cells(by_level_then_bound, _VALUE_DECIMALS)])

        i0, i1 = values
        design = null.design.keywords()
        records.append(
            {"k": null.design.k, "design": design, "source": null.source, "i0": i0, "i1": i1}
        )

    last = nulls[-1]
    blocks: list[Block] = [
        Heading(f"Critical values of {last.stat}"),
        Text(f"Design of the last row: {last.design.describe()}."),
        Table("", ["k", *bound_headers(levels.tolist())], rows),
        Text(f"From {joined_sources(null.source for null in nulls)}."),
    ]
    if ends_early:
        blocks.append(
            Text("The surfaces end here for this design; a larger --k simulates further rows.")
        )
    return Document(blocks, {"stat": last.stat, "level": levels, "rows": records})
