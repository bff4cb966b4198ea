"""Read Parquet and Feather files, through pyarrow."""

from __future__ import annotations

import io

import pandas as pd

from rsurf._core.errors import import_extra
from rsurf._data.provenance import row_numbers

from .source import Source, reading

_FIRST_FEATHER_SIGNATURE = b"FEA1"  # That version is never compressed.


def read_parquet(source: Source) -> pd.DataFrame:
    parquet = import_extra("pyarrow.parquet", "files")

    with reading(source.name, "Parquet file"):
        file = parquet.ParquetFile(io.BytesIO(source.content))
        source.limit.check_metadata(file.metadata.num_rows, file.schema_arrow.names)
        return _number_rows(pd.read_parquet(io.BytesIO(source.content), engine="pyarrow"))


def read_feather(source: Source) -> pd.DataFrame:
    pyarrow = import_extra("pyarrow", "files")
    dataset = import_extra("pyarrow.dataset", "files")

    with reading(source.name, "Feather file"):
        if not source.content.startswith(_FIRST_FEATHER_SIGNATURE):
            file = dataset.IpcFileFormat().make_fragment(pyarrow.py_buffer(source.content))
            source.limit.check_metadata(file.count_rows(), file.physical_schema.names)
        return _number_rows(pd.read_feather(io.BytesIO(source.content)))


def _number_rows(frame: pd.DataFrame) -> pd.DataFrame:
    """Number the rows from 1, unless the file stores an index of its own, such as dates."""
    if frame.index.name is None and frame.index.equals(pd.RangeIndex(len(frame))):
        frame.index = row_numbers(len(frame))
    return frame
