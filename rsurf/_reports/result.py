"""The output methods that every result shares."""

from __future__ import annotations

import json
import math
import os
from abc import ABC, abstractmethod
from collections.abc import Mapping
from typing import Any

from rsurf._core.choices import FORMATS
from rsurf._core.errors import InputError

from .document import Block
from .markup import as_csv, as_html, as_latex, as_markdown
from .plain import as_text

_RENDERERS = {"html": as_html, "latex": as_latex, "markdown": as_markdown, "csv": as_csv}


class Summary(str):
    """Plain text that a console shows unquoted and a notebook shows as HTML."""

    _html = ""

    def __repr__(self) -> str:
        return str(self)

    def _repr_html_(self) -> str:
        return self._html


class Result(ABC):
    @abstractmethod
    def _blocks(self) -> list[Block]:
        """The report for people."""

    @abstractmethod
    def _content(self) -> dict[str, Any]:
        """The report for programs."""

    def summary(self) -> Summary:
        """The report as text in 80 columns."""
        blocks = self._blocks()
        summary = Summary(as_text(blocks))
        summary._html = as_html(blocks)
        return summary

    def to_dict(self) -> dict[str, Any]:
        """The report as plain lists and dictionaries, with None for a missing number."""
        content: dict[str, Any] = _plain(self._content())
        return content

    def to_json(self) -> str:
        return json.dumps(self.to_dict(), indent=2) + "\n"

    def to_html(self) -> str:
        return as_html(self._blocks())

    def to_latex(self) -> str:
        return as_latex(self._blocks())

    def to_markdown(self) -> str:
        return as_markdown(self._blocks())

    def to_csv(self) -> str:
        return as_csv(self._blocks())

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the report in the format that `path` ends in: .txt, .html, .tex, .md, .csv or
        .json.
        """
        kind = format_of(path)
        text = ('<!doctype html>\n<meta charset="utf-8">\n' if kind == "html" else "") + render(
            self, kind
        )
        try:
            # Spreadsheets take a CSV file for UTF-8 only when it has a byte-order mark.
            with open(
                path, "w", encoding="utf-8-sig" if kind == "csv" and not text.isascii() else "utf-8"
            ) as file:
                file.write(text)
        except OSError as error:
            raise InputError(f"cannot write {os.fspath(path)}: {error.strerror}") from error

    def __repr__(self) -> str:
        return as_text(self._blocks())

    def _repr_html_(self) -> str:
        return self.to_html()


class Report(Result):
    """A report whose two forms are already at hand."""

    def __init__(self, blocks: list[Block], content: dict[str, Any]) -> None:
        self._prepared = blocks, content

    def _blocks(self) -> list[Block]:
        return self._prepared[0]

    def _content(self) -> dict[str, Any]:
        return self._prepared[1]


def format_of(path: str | os.PathLike[str]) -> str:
    kind = FORMATS.get(os.path.splitext(path)[1].lower())
    if kind is None:
        raise InputError(
            f"a report's file name must end in {', '.join(FORMATS)}, unlike {os.fspath(path)!r}"
        )
    return kind


def render(report: Result, kind: str) -> str:
    if kind == "json":
        return report.to_json()
    return _RENDERERS[kind](report._blocks()) if kind in _RENDERERS else f"{report!r}\n"


def _plain(value: Any) -> Any:
    if hasattr(value, "columns"):
        return {
            row_label(label): _plain(row)
            for label, row in zip(value.index, value.to_dict("records"), strict=True)
        }
    if isinstance(value, Mapping):
        return {row_label(name): _plain(item) for name, item in value.items()}
    if hasattr(value, "tolist"):
        return _plain(value.tolist())
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


def row_label(label: Any) -> str:
    return ": ".join(map(str, label)) if isinstance(label, tuple) else str(label)
