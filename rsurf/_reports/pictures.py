"""A report's pictures as image files, for the formats that hold them."""

from __future__ import annotations

import io
from collections.abc import Sequence
from typing import NamedTuple

from rsurf._core.errors import InputError, MissingExtraError, import_extra

from .document import Block, Heading, Picture, Shown, Text, without_extras

_DOTS_PER_INCH = 160


class Image(NamedTuple):
    description: str
    png: bytes
    inches: float  # its width as drawn


def with_images(blocks: Sequence[Block], wants_plots: bool) -> list[Shown | Image]:
    """Draw the pictures, and put them in a last section. One that cannot be drawn says why."""
    pictures = [block for block in blocks if isinstance(block, Picture)]
    if not wants_plots or not pictures:
        return [*without_extras(blocks)]

    drawn: list[Text | Image] = []
    for picture in pictures:
        try:
            drawn.append(_drawn(picture))
        except MissingExtraError as error:
            drawn = [Text(f"There are no plots: {error}")]
            break
        except InputError as error:
            drawn.append(Text(f"{picture.description} could not be drawn: {error}."))
    return [*without_extras(blocks), Heading("Plots"), *drawn]


def _drawn(picture: Picture) -> Image:
    pyplot = import_extra("matplotlib.pyplot", "plot")
    # The page is the same in a dark notebook, and an interactive session opens no window.
    with pyplot.style.context("default"), pyplot.ioff():
        figure = picture.draw()
        try:
            buffer = io.BytesIO()
            figure.savefig(buffer, format="png", dpi=_DOTS_PER_INCH, metadata={"Software": None})
        finally:
            pyplot.close(figure)
    return Image(picture.description, buffer.getvalue(), figure.get_figwidth())
