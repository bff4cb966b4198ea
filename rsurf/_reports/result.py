"""The output methods that every result shares."""

from __future__ import annotations

import json
import os
from collections.abc import Callable
from typing import Any, overload

from rsurf._core.choices import FORMATS, FilePath
from rsurf._core.errors import InputError, import_extra
from rsurf._core.storage import save_file

from .content import plain_content
from .csv_format import as_csv
from .document import Reportable, for_files, in_full, without_extras
from .html_format import as_html, as_page
from .latex_format import as_latex
from .markdown_format import as_markdown
from .one_table import one_table
from .pictures import with_images
from .text_format import as_text


class Summary(str):
    """Plain text that a console shows unquoted and a notebook shows as HTML."""

    _html = ""

    def __repr__(self) -> str:
        return str(self)

    def _repr_html_(self) -> str:
        return self._html


class Result:
    """The base of every result: a report that can be shown, converted and saved.

    A console prints a result as text, and a notebook shows it as HTML. A ``to_`` method that
    is given a `path` writes that file, whole or not at all, and returns None.
    """

    def _document(self) -> Reportable:
        """Build the report, from which every format is rendered."""
        raise NotImplementedError

    def summary(self, *, full: bool = False) -> Summary:
        """Give the report as plain text.

        Parameters
        ----------
        full
            Also show the tables that come only on request, such as a model's levels form.

        Returns
        -------
        str
            Text in 80 columns, which a notebook shows as HTML.
        """
        all_blocks = self._document().blocks
        blocks = without_extras(in_full(all_blocks) if full else all_blocks)
        summary = Summary(as_text(blocks))
        summary._html = as_html(blocks)
        return summary

    @property
    def table_names(self) -> list[str]:
        """The names that `select_table` takes."""
        return list(self._document().tables())

    def select_table(
        self,
        name: str | None = None,
        *,
        digits: int | None = None,
        stars: bool = False,
        caption: str | None = None,
        label: str | None = None,
    ) -> Report:
        """Give one table of the report alone, with its notes.

        Parameters
        ----------
        name
            One of `table_names`, such as ``"long_run"``. It may be left out where there is one.
        digits
            The decimal places of every number.
        stars
            Mark p-values below 0.1, 0.05 and 0.01. Of two bounds' p-values the larger counts.
        caption, label
            A title of your own, and a name for cross-references in LaTeX and HTML. With either,
            LaTeX gets a ``table`` environment.

        Returns
        -------
        Report
            With ``to_latex()``, ``to_docx()``, ``save()`` and the like.
        """
        return Report(one_table(self._document().tables(), name, digits, stars, caption, label))

    def to_dict(self) -> dict[str, Any]:
        """Give the report's numbers and words for a program to read.

        Returns
        -------
        dict
            Plain lists and dictionaries, with None for a number that is missing or infinite.
        """
        return plain_content(self._document().content)

    @overload
    def to_json(self, path: None = ...) -> str: ...
    @overload
    def to_json(self, path: FilePath) -> None: ...
    def to_json(self, path: FilePath | None = None) -> str | None:
        """Give the content of `to_dict` as JSON.

        Returns
        -------
        str or None
            One indented JSON object.
        """
        return _delivered(json.dumps(self.to_dict(), indent=2) + "\n", path)

    @overload
    def to_html(self, path: None = ..., *, plots: bool = ..., standalone: bool = ...) -> str: ...
    @overload
    def to_html(self, path: FilePath, *, plots: bool = ..., standalone: bool = ...) -> None: ...
    def to_html(
        self, path: FilePath | None = None, *, plots: bool = True, standalone: bool = True
    ) -> str | None:
        """Give the report as a styled page that needs no other file.

        Parameters
        ----------
        plots
            Include the plots. Without the ``plot`` extra, a line says that there are none.
        standalone
            False gives one ``div`` element, to be placed in a page of your own.

        Returns
        -------
        str or None
        """
        blocks = with_images(self._document().blocks, plots)
        return _delivered(as_page(blocks) if standalone else as_html(blocks), path)

    @overload
    def to_latex(self, path: None = ..., *, standalone: bool = ...) -> str: ...
    @overload
    def to_latex(self, path: FilePath, *, standalone: bool = ...) -> None: ...
    def to_latex(self, path: FilePath | None = None, *, standalone: bool = False) -> str | None:
        """Give the report as LaTeX, with booktabs tables that fit an ``article`` page.

        Parameters
        ----------
        standalone
            True gives a whole document, and not a fragment for your own.

        Returns
        -------
        str or None
        """
        return _delivered(as_latex(without_extras(self._document().blocks), standalone), path)

    @overload
    def to_markdown(self, path: None = ...) -> str: ...
    @overload
    def to_markdown(self, path: FilePath) -> None: ...
    def to_markdown(self, path: FilePath | None = None) -> str | None:
        """Give the report as Markdown.

        Returns
        -------
        str or None
            Headings, paragraphs and pipe tables.
        """
        return _delivered(as_markdown(without_extras(self._document().blocks)), path)

    @overload
    def to_csv(self, path: None = ...) -> str: ...
    @overload
    def to_csv(self, path: FilePath) -> None: ...
    def to_csv(self, path: FilePath | None = None) -> str | None:
        """Give the report as CSV, with numbers at full precision.

        Returns
        -------
        str or None
            One value a line, under the columns ``section``, ``row``, ``column`` and ``value``.
        """
        text = as_csv(for_files(self._document().blocks))
        # Spreadsheets take a CSV file for UTF-8 only when it has a byte-order mark.
        return _delivered(text, path, "utf-8" if text.isascii() else "utf-8-sig")

    def to_docx(self, path: FilePath, *, plots: bool = True) -> None:
        """Write the report as a Word document. This needs the ``word`` extra.

        Parameters
        ----------
        plots
            As in `to_html`.

        Returns
        -------
        None
        """
        import_extra("docx", "word")
        from .word_format import as_docx

        save_file(path, as_docx(with_images(self._document().blocks, plots)))

    def to_excel(self, path: FilePath) -> None:
        """Write the report as an .xlsx workbook, with a sheet of real numbers for each table.

        Returns
        -------
        None
        """
        from .xlsx_format import as_xlsx

        save_file(path, as_xlsx(for_files(self._document().blocks)))

    def save(self, path: FilePath) -> None:
        """Write the report to a file. If that fails, any old file is left as it was.

        Parameters
        ----------
        path : str or path-like
            Its ending chooses the format: .txt, .html, .tex, .md, .csv, .json, .docx or .xlsx.
            Text is written in UTF-8.

        Returns
        -------
        None

        Raises
        ------
        InputError
            If the ending is none of these, or the file cannot be written.
        """
        writers: dict[str, Callable[[FilePath], object]] = {
            "text": lambda path: _delivered(f"{self!r}\n", path),
            "html": self.to_html,
            "latex": self.to_latex,
            "markdown": self.to_markdown,
            "csv": self.to_csv,
            "json": self.to_json,
            "word": self.to_docx,
            "excel": self.to_excel,
        }
        writers[_format_of(path)](path)

    def __repr__(self) -> str:
        return as_text(without_extras(self._document().blocks))

    def _repr_html_(self) -> str:
        return as_html(without_extras(self._document().blocks))


class Report(Result):
    """A result that is only a report, with the output methods of `Result` and no more."""

    def __init__(self, document: Reportable) -> None:
        self._prepared = document

    def _document(self) -> Reportable:
        return self._prepared


def _delivered(text: str, path: FilePath | None, encoding: str = "utf-8") -> str | None:
    if path is None:
        return text
    save_file(path, text.replace("\n", os.linesep).encode(encoding))
    return None


def _format_of(path: FilePath) -> str:
    """Name the format that a file's ending stands for."""
    _, ending = os.path.splitext(path)
    if ending.lower() not in FORMATS:
        raise InputError(
            f"a report's file name must end in {', '.join(FORMATS)}, unlike {os.fspath(path)!r}"
        )
    return FORMATS[ending.lower()]
