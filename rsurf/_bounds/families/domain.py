"""The designs that a set of surfaces covers."""

from __future__ import annotations

import math
from typing import NamedTuple

from rsurf._core.design import Design
from rsurf._core.storage import JSONObject

# Every surface needs this many degrees of freedom, and a third of the rows.
# A quantile surface needs this many rows in the tail, and one for every two coefficients.
_MIN_TAIL_ROWS = 5
# What rounding may add to a computed quantile, and to that times the rows.
_QUANTILE_ROUNDING = 1e-12
_ROWS_ROUNDING = 1e-9


class Domain(NamedTuple):
    """The limits of a set of surfaces: pairs are inclusive ranges, and single numbers maxima.

    A stored set's checksum covers the repr of each field, in this order.
    """

    variants: tuple[str, ...]
    nobs: tuple[int, float]
    k: tuple[int, int]
    lags: int
    fixed: int
    coefficients: int
    asymmetric: tuple[int, int] = (0, 0)
    units: tuple[int, int] = (1, 1)
    quantile: tuple[float, float] = (0.05, 0.95)

    def excludes(self, design: Design) -> str | None:
        """Say why `design` lies outside, or return None."""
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
        for name, value, (low, high) in limits:
            if value is None:
                continue
            if not low - _QUANTILE_ROUNDING <= value <= high + _QUANTILE_ROUNDING:
                return f"they cover {name} from {low:g} to {high:g}, not {value:g}"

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

    def to_json(self) -> JSONObject:
        """The fields as they are stored, with "inf" for the infinity that JSON lacks."""
        fields = self._asdict()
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
