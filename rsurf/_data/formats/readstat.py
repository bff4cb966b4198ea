"""Read the files of SPSS and SAS, through pyreadstat."""

from __future__ import annotations

import re
import tempfile
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from rsurf._core.errors import import_extra
from rsurf._data.limits import MAX_ROWS
from rsurf._data.provenance import record_value_labels, row_numbers

from .source import Source, reading

# Displays of dates, among them the quarters and months that pyreadstat would leave as numbers.
_SPSS_DATES = re.compile(r"(QYR|MOYR|WKYR|[AEJS]?DATE)[\d.]*")
_SAS_DATES = re.compile(
    r"(YYQR?[CDNPS]?|YYMM[CDNPS]?|MMYY[CDNPS]?|(YYMMDD|MMDDYY|DDMMYY)[BCDNPS]?"
    r"|MONYY|YYMON|YEAR|DATE|WORDDAT[EX]|WEEKDAT[EX]|[EB]8601DA)[\d.]*"
)
_TRANSPORT_RECORD_BYTES = 80


class _Route(NamedTuple):
    function: str  # of pyreadstat
    kind: str
    date_displays: re.Pattern[str]


_ROUTES = {
    "sav": _Route("read_sav", "SPSS file", _SPSS_DATES),
    "por": _Route("read_por", "SPSS portable file", _SPSS_DATES),
    "sas7bdat": _Route("read_sas7bdat", "SAS file", _SAS_DATES),
    "xpt": _Route("read_xport", "SAS transport file", _SAS_DATES),
}


def read_with_readstat(source: Source) -> pd.DataFrame:
    route = _ROUTES[source.format]
    read = getattr(import_extra("pyreadstat", "files"), route.function)

    with reading(source.name, route.kind), tempfile.TemporaryDirectory() as folder:
        # A transport file does not state its length, so a cut one would just lose rows.
        if source.format == "xpt" and len(source.content) % _TRANSPORT_RECORD_BYTES:
            raise ValueError("it ends in the middle of a record")

        # Older versions of pyreadstat need a path, and the content may have come from a pipe.
        path = Path(folder, "data")
        path.write_bytes(source.content)

        _, metadata = read(str(path), metadataonly=True)
        stated_rows = max(metadata.number_rows or 0, 0)
        source.limit.check_metadata(stated_rows, metadata.column_names)

        displays = filter(None, metadata.original_variable_types.values())
        frame, metadata = read(
            str(path),
            row_limit=stated_rows or MAX_ROWS + 1,
            dates_as_pandas_datetime=True,
            extra_date_formats=list(filter(route.date_displays.fullmatch, displays)),
        )

    frame.index = row_numbers(len(frame))
    record_value_labels(frame, metadata.variable_value_labels)
    return frame
