"""The designs that a set of surfaces covers."""

from __future__ import annotations

import math
from collections.abc import Iterable
from typing import Any, NamedTuple

from rsurf._core.design import Design
from rsurf._core.storage import JSONObject
from rsurf._core.terms import terms_fault

# Every surface needs this many degrees of freedom, and a third of the rows.
# A quantile surface needs this many rows in the tail, and one for every two coefficients.
_MIN_TAIL_ROWS = 5
# What rounding may add to a computed quantile or share, and to that times the rows.
_SHARE_ROUNDING = 1e-12
_ROWS_ROUNDING = 1e-9


class Domain(NamedTuple):
    """The limits of a set of surfaces: pairs are inclusive ranges, and single numbers maxima.

    `breaks` and `fourier` are None for surfaces without such terms, and are then not stored.
    """

    variants: tuple[str, ...]
    nobs: tuple[float, float]  # whole numbers, or infinite
    k: tuple[int, int]
    lags: int
    fixed: int
    coefficients: int
    asymmetric: tuple[int, int] = (0, 0)
    units: tuple[int, int] = (1, 1)
    quantile: tuple[float, float] = (0.05, 0.95)
    breaks: tuple[float, float] | None = None
    fourier: tuple[float, float] | None = None

    def limits(self) -> dict[str, Any]:
        """The fields that are set. A stored set's checksum covers their reprs, in this order."""
        return {name: limit for name, limit in self._asdict().items() if limit is not None}

    def excludes(self, design: Design) -> str | None:
        """Say why `design` lies outside, or return None."""
        if design.held:
            return "they take these fixed regressors for white noise"

        nobs = math.inf if design.nobs is None else design.nobs
        limits = (
            ("nobs", nobs, self.nobs),
            ("k", design.k, self.k),
            ("each lag order", max(design.lags), (0, self.lags)),
            ("fixed", design.fixed, (0, self.fixed)),
            ("asymmetric", design.asymmetric, self.asymmetric),
            ("units", design.units, self.units),
            ("quantile", design.quantile, self.quantile),
            ("the number of coefficients", design.coefficients, (0, self.coefficients)),
        )
        reason = _first_outside(limits)
        if reason is None and design.has_terms:
            reason = self._excludes_terms(design)
        if reason:
            return reason

        if design.spans:
            return "they cover balanced panels only"

        if design.df < design.comfortable_df:
            return f"they need df >= {math.ceil(design.comfortable_df)} here, not {design.df:.0f}"

        if design.taus:
            tail_rows = design.tail * nobs
            min_tail_rows = max(_MIN_TAIL_ROWS, design.coefficients / 2)
            if tail_rows < min_tail_rows - _ROWS_ROUNDING:
                return f"they need {min_tail_rows:g} rows in the tail, not {tail_rows:.3g}"
        return None

    def _excludes_terms(self, design: Design) -> str | None:
        if self.breaks is None or self.fourier is None:
            return "they cover no breaks, Fourier terms or seasons in this kind of model"
        if len(design.breaks) > 1:
            return "they cover one break only"

        limits = (
            ("the share in breaks", design.breaks[0] if design.breaks else None, self.breaks),
            ("fourier", design.fourier, self.fourier),
        )
        return _first_outside(limits) or terms_fault(
            design.nobs, design.breaks, design.fourier, design.seasonal
        )

    def to_json(self) -> JSONObject:
        """The fields as they are stored, with "inf" for the infinity that JSON lacks."""
        fields = self.limits()
        fields["nobs"] = ["inf" if limit == math.inf else limit for limit in self.nobs]
        return fields

    @classmethod
    def from_json(cls, stored: JSONObject) -> Domain:
        """Invert `to_json`."""
        fields: JSONObject = {}
        for name, value in stored.items():
            fields[name] = tuple(value) if isinstance(value, list) else value

        fields["nobs"] = tuple(math.inf if limit == "inf" else limit for limit in stored["nobs"])
        return cls(**fields)


def _first_outside(limits: Iterable[tuple[str, float | None, tuple[float, float]]]) -> str | None:
    """Each limit is a name, a value if there is one, and the range that it must lie in."""
    for name, value, (low, high) in limits:
        if value is not None and not low - _SHARE_ROUNDING <= value <= high + _SHARE_ROUNDING:
            return f"they cover {name} from {low:g} to {high:g}, not {value:g}"
    return None
