"""Compute a formula down rows that are in time order, remembering where and why it fails."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import NamedTuple

import numpy as np

from .parsing import Column, Formula, Operation

NO_FAULT = -1

_ARITHMETIC: dict[str, Callable[..., np.ndarray]] = {
    "+": np.add,
    "-": np.subtract,
    "*": np.multiply,
    "/": np.divide,
    "^": np.power,
    "negative": np.negative,
    "log": np.log,
    "log10": np.log10,
    "exp": np.exp,
    "sqrt": np.sqrt,
    "abs": np.abs,
}


class Values(NamedTuple):
    """A value is NaN where it is missing, or where it has a fault."""

    numbers: np.ndarray
    faults: np.ndarray  # NO_FAULT, or the fault's number


class Fault(NamedTuple):
    """Where a formula first went wrong: in a column's cell, or in an operation on such values."""

    row: int
    cause: Column | Operation
    operands: list[float]


class Evaluator:
    def __init__(
        self,
        numbers: Mapping[int, np.ndarray],
        is_text: Mapping[int, np.ndarray],
        units: np.ndarray,
        periods: np.ndarray,
    ) -> None:
        """The mappings are by a column's position."""
        self._numbers = numbers
        self._is_text = is_text
        self._units = units
        self._periods = periods
        self._rows = len(periods)
        # A fault's number is its cause's position here times the rows, plus its row.
        self._causes: list[tuple[Column | Operation, list[np.ndarray]]] = []

    def fault(self, number: int) -> Fault:
        position, row = divmod(number, self._rows)
        cause, operands = self._causes[position]
        return Fault(row, cause, [float(operand[row]) for operand in operands])

    def evaluate(self, formula: Formula) -> Values:
        if isinstance(formula, Column):
            faults = self._new_faults(self._is_text[formula.position], formula, [])
            return Values(self._numbers[formula.position], faults)
        if not isinstance(formula, Operation):
            return Values(np.full(self._rows, formula), np.full(self._rows, NO_FAULT))

        operands = [self.evaluate(operand) for operand in formula.operands]
        if formula.operator == "lag":
            return self._lagged(operands[0], formula.periods)
        if formula.operator == "d":
            earlier = self._lagged(operands[0], formula.periods)
            return self._applied(np.subtract, formula, [operands[0], earlier])
        return self._applied(_ARITHMETIC[formula.operator], formula, operands)

    def _applied(
        self, function: Callable[..., np.ndarray], operation: Operation, operands: list[Values]
    ) -> Values:
        inputs = [operand.numbers for operand in operands]
        with np.errstate(all="ignore"):
            numbers = function(*inputs)

        is_known = ~np.isnan(inputs).any(axis=0)
        is_undefined = is_known & ~np.isfinite(numbers)
        faults = self._new_faults(is_undefined, operation, inputs)
        for operand in operands:
            faults = np.where(operand.faults == NO_FAULT, faults, operand.faults)
        return Values(np.where(is_known & ~is_undefined, numbers, np.nan), faults)

    def _lagged(self, values: Values, periods: int) -> Values:
        """A lag is missing where it would reach before the data, or across a gap or a unit."""
        sources = np.maximum(np.arange(self._rows) - periods, 0)
        is_same_unit = self._units[sources] == self._units
        is_that_early = np.rint(self._periods - self._periods[sources]) == periods
        exists = is_same_unit & is_that_early
        return Values(
            np.where(exists, values.numbers[sources], np.nan),
            np.where(exists, values.faults[sources], NO_FAULT),
        )

    def _new_faults(
        self, is_faulty: np.ndarray, cause: Column | Operation, operands: list[np.ndarray]
    ) -> np.ndarray:
        first_number = len(self._causes) * self._rows
        if is_faulty.any():
            self._causes.append((cause, operands))
        return np.where(is_faulty, first_number + np.arange(self._rows), NO_FAULT)


def why_undefined(operation: Operation, operands: list[float]) -> str:
    first, *others = operands
    if operation.operator in ("log", "log10"):
        return f"it takes the log of {first:g}, which is not positive"
    if operation.operator == "sqrt":
        return f"it takes the root of {first:g}, which is negative"
    if operation.operator == "/" and others == [0]:
        return "it divides by zero"
    if operation.operator == "^" and first <= 0:
        return f"it raises {first:g} to the power {others[0]:g}"
    return "the result is too large"
