"""Write files whole or not at all, and read versioned ones with a clear error if they are bad."""

from __future__ import annotations

import json
import os
import stat
import zlib
from collections.abc import Mapping
from typing import Any

from .errors import InputError, StorageError

# What a JSON file holds, before its reader has checked the fields.
JSONObject = dict[str, Any]

# What this release writes. It reads these and all earlier versions.
FORMAT_VERSIONS = {"coefficients": 1, "campaign": 1, "chunk": 2}
# The key of a JSON file's own checksum. Files from release 0.1 have none.
_CHECKSUM = "content_crc32"
# How an error that cuts a campaign short ends.
RESUMES = "Finished work is kept, and the same command resumes"


def header(kind: str) -> JSONObject:
    """The fields that open a JSON file of this kind."""
    return {"format": _format_name(kind), "format_version": FORMAT_VERSIONS[kind]}


def _format_name(kind: str) -> str:
    return f"rsurf-{kind}"


def check_version(version: object, kind: str, path: str) -> None:
    """Refuse a file whose format this release cannot read."""
    if type(version) is not int or version < 1:
        raise StorageError(f"{path} is damaged: it has no valid format version")
    if version > FORMAT_VERSIONS[kind]:
        raise StorageError(
            f"{path} has format version {version}, and this rsurf reads up to version "
            f"{FORMAT_VERSIONS[kind]}: upgrade rsurf"
        )


def read_bytes(path: str) -> bytes:
    try:
        with open(path, "rb") as file:
            return file.read()
    except OSError as error:
        raise StorageError(f"cannot read {path}: {error.strerror}") from error


def read_json(path: str, kind: str) -> JSONObject:
    """Read a JSON file, and check its checksum and that its header is that of `kind`."""
    content = read_bytes(path)
    try:
        stored = json.loads(content)
    except ValueError as error:
        raise StorageError(f"{path} is damaged: it is not valid JSON ({error})") from error

    if not isinstance(stored, dict) or stored.get("format") != _format_name(kind):
        raise StorageError(f"{path} is damaged, or is not an rsurf {kind} file")
    check_version(stored.get("format_version"), kind, path)

    stored_checksum = stored.pop(_CHECKSUM, None)
    if stored_checksum is not None and stored_checksum != _checksum_of(stored):
        raise StorageError(
            f"{path} is damaged, or was edited: its checksum does not match. Restore it, or "
            "delete it and refit with the same plan"
        )
    return stored


def _checksum_of(content: Mapping[str, object]) -> int:
    """Of the values, so that other line endings or spacing do no harm."""
    return zlib.crc32(json.dumps(content).encode())


def _replace_file(path: str, content: bytes) -> None:
    """Leave the old file or the whole new one, even if the process or the disk gives out."""
    partial_path = path + ".partial"
    try:
        with open(partial_path, "wb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        if os.path.exists(path):
            os.chmod(partial_path, stat.S_IMODE(os.stat(path).st_mode))
        os.replace(partial_path, path)
    finally:
        if os.path.isfile(partial_path):
            os.remove(partial_path)


def write_atomically(path: str, content: bytes) -> None:
    """Write a file of a campaign or a coefficient set."""
    try:
        _replace_file(path, content)
    except OSError as error:
        raise _unwritten(path, error) from error


def rename(path: str, new_path: str) -> None:
    """Put one file of a campaign or a coefficient set in another's place."""
    try:
        os.replace(path, new_path)
    except OSError as error:
        raise _unwritten(new_path, error) from error


def _unwritten(path: str, error: OSError) -> StorageError:
    return StorageError(f"cannot write {path}: {error.strerror}. {RESUMES}")


def save_file(path: object, content: bytes) -> None:
    """Write a file that a user named, such as a report."""
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"path must be the name of a file, not {path!r}")

    named = os.path.expanduser(path)
    real_path = os.path.realpath(named)
    try:
        if os.path.exists(named) and not _may_replace(real_path):
            with open(named, "wb") as file:
                file.write(content)
        else:
            _replace_file(real_path, content)
    except OSError as error:
        raise InputError(f"cannot write {os.fspath(path)}: {error.strerror}") from error


def _may_replace(path: str) -> bool:
    """Not a device or a pipe, nor a file that is protected or lies in a protected folder."""
    folder = os.path.dirname(path)
    return os.path.isfile(path) and os.access(path, os.W_OK) and os.access(folder, os.W_OK)


def write_json(path: str, content: Mapping[str, object]) -> None:
    fields = {key: value for key, value in content.items() if key != _CHECKSUM}
    text = json.dumps({**fields, _CHECKSUM: _checksum_of(fields)}, indent=1, allow_nan=False) + "\n"
    write_atomically(path, text.encode())
