"""A statistic among its bootstrap draws."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from rsurf._core.errors import InputError
from rsurf._core.levels import USUAL_LEVELS
from rsurf._models.resampling.limits import critical_rank
from rsurf._reports.distribution_plots import BootstrapDistribution
from rsurf._reports.document import percent

_COLUMNS = ["statistic", "pvalue", *map(percent, USUAL_LEVELS)]
DAMPED = (
    "The dynamics fitted under the null were explosive, and were damped. A series may be I(2) or "
    "explosive, which no test here allows for."
)


class Placing(NamedTuple):
    statistic: float
    draws: np.ndarray
    rejects_low: bool  # as t does; other statistics reject when they are large

    @property
    def pvalue(self) -> float:
        is_as_extreme = np.less_equal if self.rejects_low else np.greater_equal
        count = int(np.count_nonzero(is_as_extreme(self.draws, self.statistic)))
        return (1 + count) / (1 + len(self.draws))

    def critical_values(self, levels: Sequence[float]) -> list[float]:
        """NaN where the draws are too few for a level."""
        ordered = np.sort(self.draws)
        extremes_first = ordered if self.rejects_low else ordered[::-1]
        ranks = [critical_rank(level, len(ordered)) for level in levels]
        return [float(extremes_first[rank - 1]) if rank else math.nan for rank in ranks]

    def can_reject(self, level: float) -> bool:
        return critical_rank(level, len(self.draws)) > 0

    def check_level(self, level: float) -> None:
        if not self.can_reject(level):
            raise InputError(
                f"{len(self.draws):,} bootstrap draws cannot reject at the {percent(level)} level: "
                f"that takes at least {math.ceil(1 / level - 1e-9) - 1:,}"
            )

    def for_plot(self, level: float) -> BootstrapDistribution:
        (critical_value,) = self.critical_values([level])
        return BootstrapDistribution(self.statistic, self.pvalue, self.draws, critical_value)


def placings_table(placings: Mapping[str, Placing]) -> pd.DataFrame:
    rows = {
        name: [each.statistic, each.pvalue, *each.critical_values(USUAL_LEVELS)]
        for name, each in placings.items()
    }
    return pd.DataFrame.from_dict(rows, orient="index", columns=_COLUMNS)
