"""How the rows were dated, how the terms and the lags were chosen, and how the changes split."""

from __future__ import annotations

from rsurf._models.search.splitting import shares_of_changes
from rsurf._reports.document import Block, Heading, Rows, Table, Text, counted, decimal
from rsurf._reports.frames import frame_table

from .base import Content, Section

_LISTED_MODELS = 5


class Choices(Section):
    def blocks(self) -> list[Block]:
        sentences = [self._dating(), *self._terms(), *self._lags()]
        return [Heading("Data and choices"), *map(Text, sentences)]

    def content(self) -> Content:
        terms = self.fit.data.terms
        content: Content = {
            "dated_by": self.fit.data.dated_by or None,
            "breaks": [event.date for event in terms.breaks],
            "trend_breaks": [event.date for event in terms.trend_breaks],
            "impulses": [event.date for event in terms.impulses],
            "fourier": terms.fourier,
            "selection": None,
        }
        if selection := self.fit.model.selection:
            content["selection"] = {
                **selection._asdict(),
                "best": selection.best.to_dict("records"),
            }
        return content

    def _dating(self) -> str:
        data = self.fit.data
        if not data.dated_by:
            return "No column dated the rows: they were taken as consecutive, oldest first."
        source = data.dated_by if data.is_dated_by_unnamed_index else repr(data.dated_by)
        return f"The rows were dated by {source}."

    def _terms(self) -> list[str]:
        terms = self.fit.data.terms
        search = self.fit.model.candidates.term_search
        sentences = []
        if terms.fourier:
            cycles = counted(terms.fourier, "cycle")
            sentences.append(f"The Fourier terms make {cycles} in {len(terms.span)} periods.")
        if search and search.break_periods.size:
            earliest, latest = map(search.base.data.event, search.break_periods[[0, -1]])
            sentences.append(
                f"The break date, {terms.breaks[0].date}, was chosen by least squares among "
                f"those from {earliest.date} to {latest.date}."
            )
        if search and search.frequencies.size:
            first, second, *_, last = search.frequencies
            sentences.append(
                "The frequency was chosen by least squares among "
                f"{first:g}, {second:g}, ..., {last:g}."
            )
        return sentences

    def _lags(self) -> list[str]:
        selection = self.fit.model.selection
        if selection is None:
            return []

        first, last = selection.sample
        is_same = selection.nobs == len(self.fit.regression.rows)
        used = "the same rows" if is_same else "every row that the chosen lags leave"
        return [
            f"Lags chosen by {selection.ic.upper()} among {selection.models:,} least-squares "
            f"models, on the common sample {first} to {last} ({selection.nobs:,} rows). The final "
            f"fit uses {used}."
        ]


class BestModels(Section):
    key = "best_models"

    def is_in_files(self) -> bool:
        return True

    def applies(self) -> bool:
        return self.fit.model.selection is not None

    def is_shown(self) -> bool:
        return False

    def blocks(self) -> list[Block]:
        selection = self.fit.model.selection
        assert selection is not None
        best = selection.best.head(_LISTED_MODELS)
        rows: Rows = [
            [",".join(map(str, lags)), decimal(value, 3)]
            for lags, value in zip(best["lags"], best[selection.ic], strict=True)
        ]
        return [Table("Best models", ["lags", selection.ic.upper()], rows, self.key)]


class Shares(Section):
    key = "shares"

    def applies(self) -> bool:
        return bool(self.fit.data.splits)

    def blocks(self) -> list[Block]:
        return [frame_table("Shares of changes", shares_of_changes(self.fit.data), self.key)]

    def content(self) -> Content:
        return {self.key: shares_of_changes(self.fit.data)}
