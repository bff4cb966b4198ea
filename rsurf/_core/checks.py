"""Checks of single arguments, shared by every entry point."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from .errors import InputError


def count(name: str, value: Any, least: int = 0) -> int:
    """Return `value` as a whole number of at least `least`."""
    if type(value) is int and value >= least:
        return value
    try:
        is_flag = type(value).__name__.startswith("bool")
        if not is_flag and not isinstance(value, str) and int(value) == value >= least:
            return int(value)
    except (TypeError, ValueError, OverflowError):
        pass
    raise InputError(f"{name} must be a whole number of at least {least}, not {value!r}")


def optional_count(name: str, value: Any, least: int = 0) -> int | None:
    return None if value is None else count(name, value, least)


def fraction(name: str, value: Any) -> float:
    """Return `value` as a number strictly between 0 and 1."""
    try:
        if not isinstance(value, str) and 0 < float(value) < 1:
            return float(value)
    except (TypeError, ValueError):
        pass
    raise InputError(f"{name} must be a fraction strictly between 0 and 1, not {value!r}")


def choice(name: str, value: Any, options: Sequence[str]) -> str:
    """Return the option that `value` spells, in any letter case."""
    if isinstance(value, str) and value.lower() in options:
        return value.lower()
    raise InputError(f"{name} must be one of {', '.join(map(repr, options))}, not {value!r}")


def is_sequence(value: Any) -> bool:
    return (
        hasattr(value, "__len__") and not isinstance(value, str) and getattr(value, "ndim", 1) > 0
    )


def student_df(errors: Any) -> float:
    """Return the degrees of freedom that `errors` names, with 0 standing for normal errors."""
    text = str(errors).lower().replace(" ", "")
    if text == "normal":
        return 0.0
    try:
        if text.startswith("t") and 2 < (freedom := float(text[1:].strip("():"))) < 1e6:
            return freedom
    except ValueError:
        pass
    raise InputError(
        f"errors must be 'normal' or Student's t with more than 2 degrees of freedom, "
        f"such as 't(5)', not {errors!r}"
    )


def error_law(errors: Any) -> str:
    """Return the one spelling of `errors` that is stored and printed."""
    freedom = student_df(errors)
    return f"t({freedom:g})" if freedom else "normal"


def as_numbers(name: str, given: Any) -> np.ndarray:
    try:
        if given is not None and not np.iscomplexobj(given):
            return np.asarray(given, dtype=float)
    except (TypeError, ValueError):
        pass
    raise InputError(f"{name} must be a number or an array of numbers, not {given!r}")
