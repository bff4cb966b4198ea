"""What every reader is given, and the one plain error for a file that it cannot read."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import NamedTuple

from rsurf._core.errors import InputError, RsurfError
from rsurf._data.limits import RowLimit

from .detection import Format

_RUST_PANIC = "PanicException"  # It derives from BaseException, and cannot be imported.


class Source(NamedTuple):
    """A file, and what the user has said of it."""

    content: bytes
    name: str
    format: Format
    names: Sequence[object]  # that the table should have
    sheet: str | None  # None for the one that has those names
    encoding: str | None  # None to detect it
    limit: RowLimit


@contextmanager
def reading(name: str, kind: str) -> Iterator[None]:
    """Guard the reading of the file `name`, which should be a `kind` such as "SPSS file"."""
    try:
        yield
    except RsurfError:
        raise
    except BaseException as error:
        if not isinstance(error, Exception) and type(error).__name__ != _RUST_PANIC:
            raise
        raise InputError(
            f"{name} is not a readable {kind} ({error}). It may be damaged, too old or "
            "password-protected: download it again, or save it again with no password"
        ) from error
