"""numba's disk cache, made to notice a change in any kernel source and to survive damage.

By itself numba watches only the file that defines a kernel, and not those of the steps that are
compiled into it. An upgrade could so leave an old kernel running.
"""

from __future__ import annotations

import pickle
import zlib
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path

from numba.core import serialize
from numba.core.caching import FunctionCache, IndexDataCacheFile

from rsurf._core.checkout import PACKAGE

# Every file whose functions or constants end up in compiled code. A test checks the list.
KERNEL_SOURCES = (
    "_kernels/*.py",
    "_bounds/simulation/*.py",
    "_models/resampling/kernel/*.py",
    "_core/cases.py",
)


@cache
def sources_checksum() -> int:
    checksum = 0
    for pattern in KERNEL_SOURCES:
        for path in sorted(Path(PACKAGE).glob(pattern)):
            checksum = zlib.crc32(path.read_bytes(), checksum)
    return checksum


class _CheckedFiles(IndexDataCacheFile):
    """Stores each kernel beside a checksum of its own bytes and of the sources."""

    def save(self, key: object, data: object) -> None:
        try:
            self._load_index()
        except Exception:  # Unpickling a damaged file can raise anything.
            self.flush()
        content = serialize.dumps(data)
        super().save(key, (zlib.crc32(content, sources_checksum()), content))

    def load(self, key: object) -> object:
        """Return None, so that the kernel is compiled, unless the files hold a sound one."""
        with suppress(Exception):
            checksum, content = super().load(key)
            if checksum == zlib.crc32(content, sources_checksum()):
                return pickle.loads(content)
        return None


class KernelCache(FunctionCache):
    """Raises RuntimeError if numba finds no folder that it can write in."""

    def __init__(self, function: Callable[..., object]) -> None:
        super().__init__(function)
        stamp = (self._impl.locator.get_source_stamp(), sources_checksum())
        self._cache_file = _CheckedFiles(self.cache_path, self._impl.filename_base, stamp)

    def save_overload(self, signature: object, compiled: object) -> None:
        # On a full or read-only disk the kernel still runs, and is compiled again next time.
        with suppress(OSError):
            super().save_overload(signature, compiled)
