"""Checks of single arguments, shared by every entry point."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any, SupportsFloat, SupportsInt, TypeGuard, TypeVar, cast

import numpy as np

from .errors import InputError

Option = TypeVar("Option", bound=str)

# Student's t has a variance only above the first, and is as good as normal at the second.
_MIN_STUDENT_DF = 2
_MAX_STUDENT_DF = 1e6


def count(name: str, value: object, minimum: int = 0) -> int:
    """Return `value` as a whole number of at least `minimum`."""
    number = value if type(value) is int else _as_whole_number(value)
    if number is None or number < minimum:
        raise InputError(f"{name} must be a whole number of at least {minimum}, not {value!r}")
    return number


def optional_count(name: str, value: object, minimum: int = 0) -> int | None:
    """Return `value` as `count` does, but let None through."""
    return None if value is None else count(name, value, minimum)


def _as_whole_number(value: object) -> int | None:
    if isinstance(value, (str, bool, np.bool_)):
        return None
    try:
        number = int(cast(SupportsInt, value))
        return number if number == value else None
    except (TypeError, ValueError, OverflowError):
        return None


def fraction(name: str, value: object) -> float:
    """Return `value` as a number strictly between 0 and 1."""
    number = None if isinstance(value, str) else _as_float(value)
    if number is None or not 0 < number < 1:
        raise InputError(f"{name} must be a fraction strictly between 0 and 1, not {value!r}")
    return number


def positive(name: str, value: object) -> float:
    """Return `value` as a finite number above 0."""
    number = None if isinstance(value, (str, bool)) or is_sequence(value) else _as_float(value)
    if number is None or not 0 < number < math.inf:
        raise InputError(f"{name} must be a number above 0, not {value!r}")
    return number


def _as_float(value: object) -> float | None:
    try:
        return float(cast(SupportsFloat, value))
    except (TypeError, ValueError, OverflowError):
        return None


def choice(name: str, value: object, options: Sequence[Option]) -> Option:
    """Return the option that `value` spells, in any letter case."""
    if isinstance(value, str):
        spelling = value.lower()
        for option in options:
            if option == spelling:
                return option

    listed = ", ".join(repr(option) for option in options)
    raise InputError(f"{name} must be one of {listed}, not {value!r}")


def is_sequence(value: object) -> TypeGuard[Sequence[Any]]:
    """Whether `value` holds several entries, as a list or an array does and text does not."""
    if isinstance(value, str) or not hasattr(value, "__len__"):
        return False
    return getattr(value, "ndim", 1) > 0


def as_numbers(name: str, value: object) -> np.ndarray:
    """Return `value` as an array of real numbers, with no axes if it is a single one."""
    try:
        if value is not None and not np.iscomplexobj(cast(np.ndarray, value)):
            return np.asarray(value, dtype=float)
    except (TypeError, ValueError):
        pass
    raise InputError(f"{name} must be a number or an array of numbers, not {value!r}")


def student_df(errors: object) -> float:
    """Return the degrees of freedom that `errors` names, with 0 standing for normal errors."""
    text = str(errors).lower().replace(" ", "")
    if text == "normal":
        return 0.0

    if text.startswith("t"):
        df = _as_float(text.removeprefix("t").strip("():"))
        if df is not None and _MIN_STUDENT_DF < df < _MAX_STUDENT_DF:
            return df

    raise InputError(
        f"errors must be 'normal' or Student's t with more than {_MIN_STUDENT_DF} degrees of "
        f"freedom, such as 't(5)', not {errors!r}"
    )


def error_law(errors: object) -> str:
    """Return the one spelling of `errors` that is stored and printed."""
    df = student_df(errors)
    return f"t({df:g})" if df else "normal"
