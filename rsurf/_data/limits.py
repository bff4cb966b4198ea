"""The largest data that rsurf accepts. One time series has a lower limit, in `_core.choices`."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from rsurf._core.errors import WorkLimitError

from .checks import check_length
from .formulas.parsing import has_columns

MAX_BYTES = 200_000_000  # of a file, or of an unpacked workbook
MAX_ROWS = 5_000_000  # of a file, or of a panel
MAX_CELLS = 100_000_000  # of a file that may be compressed, such as Parquet
MAX_SHEET_CELLS = 20_000_000  # of a worksheet, with the empty cells between its values


class RowLimit(NamedTuple):
    """`max_rows` binds a table that has all the `columns` in its header.

    Any other table may hold its series one below another, and so may have up to `MAX_ROWS`.
    """

    max_rows: int
    columns: Sequence[object]

    def check(self, row_count: int, header: Sequence[object]) -> None:
        if row_count > self.max_rows:
            is_bound = has_columns(header, self.columns)
            check_length(row_count, self.max_rows if is_bound else MAX_ROWS)

    def check_metadata(self, row_count: int, header: Sequence[object]) -> None:
        """Check the size that a file states, which may be far more than its bytes suggest."""
        self.check(row_count, header)

        cell_count = row_count * len(header)
        if cell_count > MAX_CELLS:
            raise WorkLimitError(
                f"the file has {cell_count:,} cells, and the limit is {MAX_CELLS:,}: "
                "save only the columns that are needed"
            )
