"""A model's variables: each a column of the table, or a formula of columns."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from rsurf._core.errors import InputError
from rsurf._data.dates.sequences import known
from rsurf._data.formulas.evaluation import NO_FAULT, Evaluator, why_undefined
from rsurf._data.formulas.parsing import Column, Formula, columns_of, parse_variable
from rsurf._data.names import normalise_name
from rsurf._data.precision import rounding_step

from .rows import Rows


class Variable(NamedTuple):
    name: str
    formula: Formula


def find_variables(
    labels: Sequence[object], by_argument: dict[str, Sequence[object]]
) -> list[Variable]:
    """Read the names that each argument gives, in their order."""
    variables = []
    named_in: dict[object, str] = {}
    for argument, names in by_argument.items():
        for name in names:
            formula = parse_variable(name, labels, argument)
            if isinstance(formula, Column):
                variable = Variable(str(labels[formula.position]), formula)
                key: object = formula.position
            else:
                variable = Variable(str(name).strip(), formula)
                key = normalise_name(name).replace(" ", "")

            if key in named_in:
                raise InputError(
                    f"column {variable.name!r} is named twice, in {named_in[key]} and in {argument}"
                )
            named_in[key] = argument
            variables.append(variable)
    return variables


def source_columns(variables: Sequence[Variable]) -> list[int]:
    """The positions of the columns that the variables are made from, each once."""
    positions = [position for variable in variables for position in columns_of(variable.formula)]
    return list(dict.fromkeys(positions))


def with_variables(sources: Rows, variables: Sequence[Variable]) -> Rows:
    """Replace the values of the ordered rows' `source_columns` by those of the variables."""
    if all(isinstance(variable.formula, Column) for variable in variables):
        return replace(sources)

    ordered = sources.kept
    evaluator = _evaluator(sources, sources.values)
    values = np.full((len(variables), len(sources.frame)), np.nan)
    faults = np.full(values.shape, NO_FAULT)
    for position, variable in enumerate(variables):
        values[position, ordered], faults[position, ordered] = evaluator.evaluate(variable.formula)

    def explain(variable: int, row: int) -> str:
        fault = evaluator.fault(faults[variable, row])
        origin = ordered[fault.row]
        if isinstance(fault.cause, Column):
            return sources.explain_fault(sources.columns.index(fault.cause.position), origin)
        return (
            f"{fault.cause.text} has no value at {sources.describe(origin)}, as "
            f"{why_undefined(fault.cause, fault.operands)}: mend the value, or choose start and "
            "end on one side of it"
        )

    return replace(
        sources,
        names=[variable.name for variable in variables],
        values=values,
        is_text=faults != NO_FAULT,
        explain=explain,
        inherited_steps=_inherited_steps(sources, variables, values[:, ordered]),
    )


def _evaluator(sources: Rows, values: np.ndarray) -> Evaluator:
    ordered = sources.kept
    return Evaluator(
        numbers=dict(zip(sources.columns, values[:, ordered], strict=True)),
        is_text=dict(zip(sources.columns, sources.is_text[:, ordered], strict=True)),
        units=sources.units[ordered],
        periods=sources.timeline.periods[ordered],
    )


def _inherited_steps(
    sources: Rows, variables: Sequence[Variable], results: np.ndarray
) -> tuple[float, ...]:
    """Find how far each formula's `results` move when its columns move by their rounding."""
    steps = np.zeros(len(variables))
    for source, column in enumerate(sources.columns):
        stored = known(sources.values[source, sources.kept])
        if len(stored) < 2:
            continue
        nudged = sources.values.copy()
        nudged[source] += rounding_step(stored)
        evaluator = _evaluator(sources, nudged)

        for position, (_, formula) in enumerate(variables):
            if isinstance(formula, Column) or column not in columns_of(formula):
                continue
            moves = known(np.abs(evaluator.evaluate(formula).numbers - results[position]))
            # The step is that of the largest value, and would overstate a small one's in logs.
            if moves.size:
                steps[position] = np.hypot(steps[position], moves.min())
    return tuple(steps.tolist())
