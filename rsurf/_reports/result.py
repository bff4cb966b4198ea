"""The output methods that every result shares."""

from __future__ import annotations

import json
import os
from typing import Any

from rsurf._core.choices import FORMATS, FilePath
from rsurf._core.errors import InputError

from .content import plain_content
from .csv_format import as_csv
from .document import Document
from .html_format import as_html
from .latex_format import as_latex
from .markdown_format import as_markdown
from .text_format import as_text

_HTML_PREAMBLE = '<!doctype html>\n<meta charset="utf-8">\n'


class Summary(str):
    """Plain text that a console shows unquoted and a notebook shows as HTML."""

    _html = ""

    def __repr__(self) -> str:
        return str(self)

    def _repr_html_(self) -> str:
        return self._html


class Result:
    """The base of every result: a report that can be shown, converted and saved.

    A console prints a result as text, and a notebook shows it as HTML.
    """

    def _document(self) -> Document:
        """Build the report, from which every format is rendered."""
        raise NotImplementedError

    def summary(self) -> Summary:
        """Give the report as plain text.

        Returns
        -------
        str
            Text in 80 columns, which a notebook shows as HTML.
        """
        blocks = self._document().blocks
        summary = Summary(as_text(blocks))
        summary._html = as_html(blocks)
        return summary

    def to_dict(self) -> dict[str, Any]:
        """Give the report's numbers and words for a program to read.

        Returns
        -------
        dict
            Plain lists and dictionaries, with None for a number that is missing or infinite.
        """
        return plain_content(self._document().content)

    def to_json(self) -> str:
        """Give the content of `to_dict` as JSON.

        Returns
        -------
        str
            One indented JSON object.
        """
        return json.dumps(self.to_dict(), indent=2) + "\n"

    def to_html(self) -> str:
        """Give the report as HTML.

        Returns
        -------
        str
            One ``div`` element, to be placed in a page.
        """
        return as_html(self._document().blocks)

    def to_latex(self) -> str:
        """Give the report as LaTeX.

        Returns
        -------
        str
            A fragment that needs no package, to be placed in a document.
        """
        return as_latex(self._document().blocks)

    def to_markdown(self) -> str:
        """Give the report as Markdown.

        Returns
        -------
        str
            Headings, paragraphs and pipe tables.
        """
        return as_markdown(self._document().blocks)

    def to_csv(self) -> str:
        """Give the report as CSV, with numbers at full precision.

        Returns
        -------
        str
            One value a line, under the columns ``section``, ``row``, ``column`` and ``value``.
        """
        return as_csv(self._document().blocks)

    def save(self, path: FilePath) -> None:
        """Write the report to a file, in UTF-8.

        Parameters
        ----------
        path : str or path-like
            Its ending chooses the format: .txt, .html, .tex, .md, .csv or .json.

        Returns
        -------
        None

        Raises
        ------
        InputError
            If the ending is none of these, or the file cannot be written.
        """
        format_name = format_of(path)
        text = render(self, format_name)
        if format_name == "html":
            text = _HTML_PREAMBLE + text

        # Spreadsheets take a CSV file for UTF-8 only when it has a byte-order mark.
        needs_mark = format_name == "csv" and not text.isascii()
        encoding = "utf-8-sig" if needs_mark else "utf-8"
        try:
            with open(path, "w", encoding=encoding) as file:
                file.write(text)
        except OSError as error:
            raise InputError(f"cannot write {os.fspath(path)}: {error.strerror}") from error

    def __repr__(self) -> str:
        return as_text(self._document().blocks)

    def _repr_html_(self) -> str:
        return self.to_html()


class Report(Result):
    """A result that is only a report, with the output methods of `Result` and no more."""

    def __init__(self, document: Document) -> None:
        self._prepared = document

    def _document(self) -> Document:
        return self._prepared


def format_of(path: FilePath) -> str:
    """Name the format that a file's ending stands for."""
    _, ending = os.path.splitext(path)
    if ending.lower() not in FORMATS:
        raise InputError(
            f"a report's file name must end in {', '.join(FORMATS)}, unlike {os.fspath(path)!r}"
        )
    return FORMATS[ending.lower()]


def render(report: Result, format_name: str) -> str:
    """Give the report in one of the formats of `FORMATS`, ending in a newline."""
    renderers = {
        "html": report.to_html,
        "latex": report.to_latex,
        "markdown": report.to_markdown,
        "csv": report.to_csv,
        "json": report.to_json,
    }
    if format_name in renderers:
        return renderers[format_name]()
    return f"{report!r}\n"
