"""Turn whatever a library raises on a damaged file into one plain error."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager

from rsurf._core.errors import InputError, RsurfError

_RUST_PANIC = "PanicException"  # It derives from BaseException, and cannot be imported.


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
