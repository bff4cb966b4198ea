"""Name an option in a message as its reader would type it: as a keyword, or as a flag."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_AS_FLAGS = ContextVar("as_flags", default=False)


def option(keyword: str, value: object) -> str:
    """Such as ``cov='hac'`` and ``cce=True``, or ``--cov hac`` and ``--cce``."""
    if not _AS_FLAGS.get():
        return f"{keyword}={value!r}"
    flag = "--" + keyword.replace("_", "-")
    return flag if value is True else f"{flag} {value}"


@contextmanager
def options_as_flags() -> Iterator[None]:
    token = _AS_FLAGS.set(True)
    try:
        yield
    finally:
        _AS_FLAGS.reset(token)
