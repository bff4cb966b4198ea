"""Read single arrays from a compressed .npz file that has passed its checksum.

`numpy.load` does the same through `zipfile`, whose import alone takes longer than a first look-up.
"""

from __future__ import annotations

import io
import struct
import zlib

import numpy as np


class Archive:
    def __init__(self, content: bytes) -> None:
        """Walk the ZIP central directory, which the file's last record locates."""
        self._content, self._members = memoryview(content), {}
        count, _, at = struct.unpack_from("<HII", content, len(content) - 12)
        for _ in range(count):
            size, name, extra, comment, start = struct.unpack_from("<I4xHHH8xI", content, at + 20)
            start += 30 + sum(struct.unpack_from("<HH", content, start + 26))
            self._members[content[at + 46 : at + 46 + name].decode()] = slice(start, start + size)
            at += 46 + name + extra + comment

    def __getitem__(self, name: str) -> np.ndarray:
        stored = zlib.decompress(self._content[self._members[f"{name}.npy"]], wbits=-15)
        array: np.ndarray = np.lib.format.read_array(io.BytesIO(stored), allow_pickle=False)
        return array
