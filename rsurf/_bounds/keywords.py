"""The optional keywords of a look-up, for the signatures that take them as `**design`."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TypedDict

from rsurf._core.choices import Effects, Folder, QuantileSet


class DesignOptions(TypedDict, total=False):
    """The design keywords of `critical_values`, other than `case`, `k` and `nobs`."""

    lags: int | Sequence[int]
    sr: int | None
    fixed: int
    asymmetric: int
    quantile: float | None
    quantiles: QuantileSet | Sequence[float] | None
    units: int
    effects: Effects
    breaks: float | Sequence[float]
    fourier: float | None
    seasonal: int
    surfaces: Folder
    strict: bool


def check_options(function_name: str, options: Mapping[str, object]) -> None:
    """Refuse an unknown keyword, as Python does where a signature spells its keywords out."""
    known_names = DesignOptions.__annotations__
    for name in options:
        if name not in known_names:
            raise TypeError(
                f"{function_name}() got an unexpected keyword argument {name!r}. "
                f"The design keywords are case, k, nobs, {', '.join(known_names)}"
            )
