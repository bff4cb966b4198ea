"""Read single arrays from a compressed .npz file that has passed its checksum.

`numpy.load` does the same through `zipfile`, whose import alone takes longer than a first look-up.
"""

from __future__ import annotations

import io
import struct
import zlib

import numpy as np

# The three kinds of record in a ZIP file, with every field that is not needed skipped.
_END_RECORD = struct.Struct("<10x H 4x I 2x")
_DIRECTORY_ENTRY = struct.Struct("<20x I 4x H H H 8x I")
_MEMBER_HEADER = struct.Struct("<26x H H")
# A member is a bare deflate stream, with no zlib header.
_RAW_DEFLATE = -zlib.MAX_WBITS


class Archive:
    """The arrays of an .npz file by name, each decompressed only when it is asked for."""

    def __init__(self, content: bytes) -> None:
        self._members = _find_members(content)

    def __getitem__(self, name: str) -> np.ndarray:
        stored = zlib.decompress(self._members[f"{name}.npy"], wbits=_RAW_DEFLATE)
        array: np.ndarray = np.lib.format.read_array(io.BytesIO(stored), allow_pickle=False)
        return array


def _find_members(content: bytes) -> dict[str, memoryview]:
    """Walk the ZIP central directory, which the file's last record locates."""
    entries, position = _END_RECORD.unpack_from(content, len(content) - _END_RECORD.size)

    members = {}
    for _ in range(entries):
        entry = _DIRECTORY_ENTRY.unpack_from(content, position)
        size, name_length, extra_length, comment_length, header_position = entry
        position += _DIRECTORY_ENTRY.size

        name = content[position : position + name_length].decode()
        members[name] = _member_data(content, header_position, size)
        position += name_length + extra_length + comment_length
    return members


def _member_data(content: bytes, header_position: int, size: int) -> memoryview:
    name_length, extra_length = _MEMBER_HEADER.unpack_from(content, header_position)
    start = header_position + _MEMBER_HEADER.size + name_length + extra_length
    return memoryview(content)[start : start + size]
