"""Read Stata's .dta files, which name and type their own columns.

pandas has no public view of a file's length, its formats, or which labels belong to which column.
No other module uses what is private in pandas.
"""

from __future__ import annotations

import io

import pandas as pd

from rsurf._data.provenance import record_value_labels, row_numbers

from .source import Source, reading


def read_stata(source: Source) -> pd.DataFrame:
    file = io.BytesIO(source.content)
    with (
        reading(source.name, "Stata file"),
        pd.read_stata(file, convert_categoricals=False, iterator=True) as reader,
    ):
        header = list(reader.variable_labels())
        source.limit.check_metadata(reader._nobs, header)

        # pandas does not know a left-justified format, such as %-tq, for a date's.
        reader._fmtlist = [display.replace("%-", "%", 1) for display in reader._fmtlist]
        frame = reader.read()

        label_sets = reader.value_labels()
        set_names = zip(header, reader._lbllist, strict=True)
        labels = {column: label_sets.get(set_name, {}) for column, set_name in set_names}

    frame.index = row_numbers(len(frame))
    record_value_labels(frame, labels)
    return frame
