"""Tell a file's format by its content, since downloads are often misnamed."""

from __future__ import annotations

import io
import zipfile
from typing import Literal

from rsurf._core.errors import InputError, WorkLimitError
from rsurf._data.limits import MAX_BYTES

Format = Literal[
    "text",
    "xlsx",
    "xls",
    "xlsb",
    "ods",
    "dta",
    "sav",
    "por",
    "sas7bdat",
    "xpt",
    "parquet",
    "feather",
]

_ZIP_SIGNATURE = b"PK\x03\x04"
_OLD_OFFICE_SIGNATURE = b"\xd0\xcf\x11\xe0"
_SIGNATURES: dict[bytes, Format] = {
    _OLD_OFFICE_SIGNATURE: "xls",
    b"<stata_dta>": "dta",
    b"$FL2": "sav",
    b"$FL3": "sav",
    bytes(12) + b"\xc2\xea\x81\x60": "sas7bdat",
    b"HEADER RECORD*******LIB": "xpt",
    b"PAR1": "parquet",
    b"ARROW1": "feather",
    b"FEA1": "feather",
}
_HEAD_BYTES = 1_000
_PORTABLE_MARK = b"SPSSPORT"
_ENCRYPTED_OFFICE_MARK = "EncryptedPackage".encode("utf-16-le")
_ENCRYPTED_SPSS_MARK = b"\x1c" + bytes(7) + b"ENCRYPTED"
_ENCRYPTED_PARQUET_MARK = b"PARE"
_CPORT_MARK = b"**COMPRESSED**"
_MARKUP_STARTS = (b"<!doctype html", b"<html", b"<table", b"<?xml")


def detect_format(content: bytes, name: str) -> Format:
    if _is_encrypted(content):
        raise _password_error(name)
    if content.startswith(_ZIP_SIGNATURE):
        return _format_of_archive(content, name)

    head = content[:_HEAD_BYTES]
    for signature, file_format in _SIGNATURES.items():
        # Text has no zero bytes, though its first column may be named PAR1.
        could_be_text = signature.isalnum() and b"\0" not in content
        if head.startswith(signature) and not could_be_text:
            return file_format
    if _PORTABLE_MARK in head:
        return "por"
    if name.lower().endswith(".dta"):  # Before Stata 13 there was no signature.
        return "dta"

    _check_readable_as_text(head, name)
    return "text"


def _is_encrypted(content: bytes) -> bool:
    if content.startswith(_ENCRYPTED_PARQUET_MARK):
        return content.endswith(_ENCRYPTED_PARQUET_MARK)
    if content.startswith(_OLD_OFFICE_SIGNATURE):
        return _ENCRYPTED_OFFICE_MARK in content
    return content.startswith(_ENCRYPTED_SPSS_MARK)


def _password_error(name: str) -> InputError:
    return InputError(f"{name} is password-protected: save a copy without the password")


def _format_of_archive(content: bytes, name: str) -> Format:
    try:
        archive = zipfile.ZipFile(io.BytesIO(content))
        members = archive.namelist()
        _check_unpacked_size(archive)
        manifest = archive.read("META-INF/manifest.xml") if "content.xml" in members else b""
    except InputError:
        raise
    except Exception as error:  # A damaged archive can fail in zipfile, zlib or struct.
        raise InputError(
            f"{name} is not a readable .xlsx, .xlsb or .ods workbook ({error}): "
            "download or save it again"
        ) from error

    if b"encryption-data" in manifest or "encrypted-package" in members:
        raise _password_error(name)
    if "content.xml" in members:
        return "ods"
    if "xl/workbook.bin" in members:
        return "xlsb"
    if "[Content_Types].xml" in members:
        return "xlsx"
    raise InputError(f"{name} is a zip archive: unpack it, and name the file that holds the data")


def _check_unpacked_size(archive: zipfile.ZipFile) -> None:
    size = sum(member.file_size for member in archive.infolist())
    if size > MAX_BYTES:
        raise WorkLimitError(
            f"the workbook unpacks to {size:,} bytes, and the limit is {MAX_BYTES:,}"
        )


def _check_readable_as_text(head: bytes, name: str) -> None:
    if head.startswith(_CPORT_MARK):
        raise InputError(
            f"{name} was written by SAS's PROC CPORT, which only SAS reads: "
            "save it as .sas7bdat, or with the XPORT engine"
        )
    if head.removeprefix(b"\xef\xbb\xbf").lstrip().lower().startswith(_MARKUP_STARTS):
        raise InputError(
            f"{name} holds HTML or XML: open it in a spreadsheet program, "
            "and save it as .xlsx or CSV"
        )
