"""Reports as HTML that needs no other file."""

from __future__ import annotations

import base64
import html
from collections.abc import Sequence

from .document import Cell, Heading, Shown, Table, Text, shown, suffix, suffix_widths
from .pictures import Image

# Colours are inherited or translucent, so that they suit a light and a dark notebook alike. The
# doubled class outweighs a notebook's own rules for tables.
_STYLE = """
.rsurf.rsurf { max-width: 54em; line-height: 1.45; }
.rsurf.rsurf h2 { font-size: 1.35em; margin: 0.4em 0 0.5em; }
.rsurf.rsurf h3 { font-size: 1.1em; margin: 1.8em 0 0.5em; }
.rsurf.rsurf p { margin: 0.35em 0; text-align: left; overflow-wrap: anywhere; }
.rsurf.rsurf .verdict, .rsurf.rsurf .caution { padding: 0.45em 0.8em; border-left: 4px solid; }
.rsurf.rsurf .verdict { margin: 0.8em 0 0.5em; font-weight: 600; border-color: #2b8cca;
  background: rgba(43, 140, 202, 0.13); }
.rsurf.rsurf .caution { border-color: #e07b28; background: rgba(224, 123, 40, 0.11); }
.rsurf.rsurf .table { margin: 1.2em 0; overflow-x: auto; }
.rsurf.rsurf table { border-collapse: collapse; margin: 0 0 0.4em; color: inherit;
  font-size: 0.95em; font-variant-numeric: tabular-nums; table-layout: auto;
  border-top: 2px solid; border-bottom: 2px solid; }
.rsurf.rsurf caption { caption-side: top; text-align: left; font-weight: 600; color: inherit;
  padding: 0 0 0.3em; }
.rsurf.rsurf thead { border-bottom: 1px solid; }
.rsurf.rsurf tr { background: none; }
.rsurf.rsurf tbody tr:hover { background: rgba(128, 128, 128, 0.14); }
.rsurf.rsurf th, .rsurf.rsurf td { padding: 0.18em 0.75em; text-align: right; font-weight: normal; }
.rsurf.rsurf td { white-space: nowrap; }
.rsurf.rsurf th:first-child { text-align: left; padding-left: 0.2em; }
.rsurf.rsurf .subheading th { font-style: italic; padding-top: 0.6em; }
.rsurf.rsurf .suffix { display: inline-block; text-align: left; }
.rsurf.rsurf .note { font-size: 0.87em; margin: 0.1em 0; opacity: 0.85; }
.rsurf.rsurf img { display: block; max-width: 100%; margin: 1em 0; background: white; }
"""
_PAGE_STYLE = """
:root { color-scheme: light dark; }
body { max-width: 54em; margin: 2em auto; padding: 0 1em; font-family: system-ui, sans-serif; }
@media print { .rsurf .table, .rsurf img { break-inside: avoid; } }
"""
_PIXELS_PER_INCH = 96


def as_page(blocks: Sequence[Shown | Image]) -> str:
    """A whole page."""
    first = blocks[0]
    title = first.text if isinstance(first, Heading) else getattr(first, "title", "")
    lines = [
        "<!DOCTYPE html>",
        '<html lang="en">',
        "<head>",
        '<meta charset="utf-8"/>',
        '<meta name="viewport" content="width=device-width, initial-scale=1"/>',
        f"<title>{html.escape(shown(title) or 'rsurf')}</title>",
        f"<style>{_PAGE_STYLE}</style>",
        "</head>",
        "<body>",
        f"{as_html(blocks)}</body>",
        "</html>",
    ]
    return "\n".join(lines) + "\n"


def as_html(blocks: Sequence[Shown | Image]) -> str:
    """One element, to be placed in a page."""
    lines = ['<div class="rsurf">', f"<style>{_STYLE}</style>"]
    for position, block in enumerate(blocks):
        if isinstance(block, Table):
            lines.extend(_table_lines(block))
        elif isinstance(block, Heading):
            tag = "h3" if position else "h2"
            lines.append(f"<{tag}>{_escape(block.text)}</{tag}>")
        elif isinstance(block, Text):
            role = "" if block.role == "plain" else f' class="{block.role}"'
            lines.append(f"<p{role}>{_escape(block.text)}</p>")
        else:
            lines.append(_image(block))
    lines.append("</div>")
    return "\n".join(lines) + "\n"


def _image(image: Image) -> str:
    source = "data:image/png;base64," + base64.b64encode(image.png).decode()
    width = round(image.inches * _PIXELS_PER_INCH)
    return f'<img alt="{html.escape(image.description)}" width="{width}" src="{source}"/>'


def _table_lines(table: Table) -> list[str]:
    hanging = suffix_widths(table)
    headings = "".join(
        f'<th scope="col">{_with_suffix(heading, width)}</th>'
        for heading, width in zip(table.header, hanging, strict=True)
    )
    lines = [
        '<div class="table">',
        f'<table id="{html.escape(table.label)}">' if table.label else "<table>",
        f"<caption>{_escape(table.title)}</caption>",
        f"<thead><tr>{headings}</tr></thead>",
        "<tbody>",
    ]
    for number, (label, *cells) in enumerate(table.rows):
        if number in table.subheadings:
            span = len(table.header)
            lines.append(f'<tr class="subheading"><th colspan="{span}">{_escape(label)}</th></tr>')
            continue
        values = "".join(
            f"<td>{_with_suffix(cell, width)}</td>"
            for cell, width in zip(cells, hanging[1:], strict=True)
        )
        lines.append(f'<tr><th scope="row">{_escape(label)}</th>{values}</tr>')

    notes = [f'<p class="note">{_escape(note)}</p>' for note in table.notes]
    return [*lines, "</tbody>", "</table>", *notes, "</div>"]


def _with_suffix(cell: Cell, width: int) -> str:
    if not width:
        return _escape(cell)
    return f'{_escape(cell)}<span class="suffix" style="width:{width}ch">{suffix(cell)}</span>'


def _escape(cell: Cell) -> str:
    text = html.escape(shown(cell))
    # Notebooks typeset anything between two dollar signs, unless a tag separates them.
    return text.replace("$", "<span>$</span>").replace("\\", "<span>\\</span>")
