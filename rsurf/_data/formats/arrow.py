"""Read Parquet and Feather files, through pyarrow."""

from __future__ import annotations

import io

import pandas as pd

from rsurf._core.errors import import_extra
from rsurf._data.provenance import row_numbers
from rsurf._data.row_limit import RowLimit

from .failures import reading

_FIRST_FEATHER_SIGNATURE = b"FEA1"  # That version is never compressed.


def read_parquet(content: bytes, name: str, limit: RowLimit) -> pd.DataFrame:
    parquet = import_extra("pyarrow.parquet", "files")

    with reading(name, "Parquet file"):
        file = parquet.ParquetFile(io.BytesIO(content))
        limit.check_metadata(file.metadata.num_rows, file.schema_arrow.names)
        return _number_rows(pd.read_parquet(io.BytesIO(content), engine="pyarrow"))


def read_feather(content: bytes, name: str, limit: RowLimit) -> pd.DataFrame:
    pyarrow = import_extra("pyarrow", "files")
    dataset = import_extra("pyarrow.dataset", "files")

    with reading(name, "Feather file"):
        if not content.startswith(_FIRST_FEATHER_SIGNATURE):
            file = dataset.IpcFileFormat().make_fragment(pyarrow.py_buffer(content))
            limit.check_metadata(file.count_rows(), file.physical_schema.names)
        return _number_rows(pd.read_feather(io.BytesIO(content)))


def _number_rows(frame: pd.DataFrame) -> pd.DataFrame:
    """Number the rows from 1, unless the file stores an index of its own, such as dates."""
    if frame.index.name is None and frame.index.equals(pd.RangeIndex(len(frame))):
        frame.index = row_numbers(len(frame))
    return frame
