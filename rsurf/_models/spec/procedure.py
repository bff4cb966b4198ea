"""All that a user does to get from series to estimates, which each bootstrap draw repeats."""

from __future__ import annotations

from dataclasses import dataclass, replace

from rsurf._core.choices import Criterion, Effects
from rsurf._data.dataset import Dataset, with_terms
from rsurf._data.splits import Split
from rsurf._data.terms import Event, Terms
from rsurf._models.estimators.base import Estimator
from rsurf._reports.document import listed

from .lag_orders import Ranges, count_models


@dataclass(frozen=True, kw_only=True)
class Procedure:
    """A value that holds no series. It applies to any data with the same columns and periods."""

    case: int
    effects: Effects
    terms: Terms  # the seasons, breaks and Fourier terms that are given
    splits: tuple[Split, ...]
    searches_break: bool
    searches_frequency: bool
    ranges: Ranges  # the orders that are open to the lag search
    ic: Criterion
    estimator: Estimator

    @property
    def lag_models(self) -> int:
        return count_models(self.ranges)

    @property
    def searched_terms(self) -> list[str]:
        """As reports name them."""
        subjects = ["the break date"] if self.searches_break else []
        if self.searches_frequency:
            subjects.append("the Fourier frequency")
        return subjects

    @property
    def searched(self) -> str:
        """What is chosen from the data, as a phrase that is empty if nothing is."""
        lags = ["the lags"] if self.lag_models > 1 else []
        return listed([*lags, *self.searched_terms])

    def prepared(self, data: Dataset) -> Dataset:
        """`data` with the splits and terms, and with stand-ins for the terms that are searched."""
        terms = self.terms
        if self.searches_break:
            terms = terms._replace(breaks=(Event(0, "auto"),))
        if self.searches_frequency:
            terms = terms._replace(fourier=1.0)
        return with_terms(replace(data, splits=self.splits), terms)
