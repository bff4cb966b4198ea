"""Refuse a table that is too long, before the work of parsing it."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterable, Sequence
from itertools import islice
from typing import NamedTuple

from rsurf._core.errors import InputError, WorkLimitError

from .formats.raw import MAX_HEADER_DEPTH, RawRows, Row
from .formulas.parsing import mentioned_names
from .limits import MAX_CELLS, MAX_ROWS
from .names import count_names
from .tables.extent import find_extent

EDGE_ROWS = 2 * MAX_HEADER_DEPTH  # how many rows at each end show where a table starts and stops


def has_columns(header: Sequence[object], names: Sequence[object]) -> bool:
    """Whether each name, or a column that its formula mentions, is in the header."""
    return all(count_names(header, mentioned_names([name])) for name in names)


class RowLimit(NamedTuple):
    """`max_rows` binds a table that has all the `columns` in its header.

    Any other table may hold its series one below another, and so may have up to `MAX_ROWS`.
    """

    max_rows: int
    columns: Sequence[object]

    def check(self, row_count: int, header: Sequence[object]) -> None:
        if row_count <= self.max_rows:
            return

        limit = self.max_rows if has_columns(header, self.columns) else MAX_ROWS
        if row_count > limit:
            raise WorkLimitError(f"the data have {row_count:,} rows, and the limit is {limit:,}")

    def check_metadata(self, row_count: int, header: Sequence[object]) -> None:
        """Check the size that a file states, which may be far more than its bytes suggest."""
        self.check(row_count, header)

        cell_count = row_count * len(header)
        if cell_count > MAX_CELLS:
            raise WorkLimitError(
                f"the file has {cell_count:,} cells, and the limit is {MAX_CELLS:,}: "
                "save only the columns that are needed"
            )

    def check_rows(self, filled_rows: Iterable[Sequence[object]]) -> None:
        """Count a file's rows that are not blank, keeping only those at either end."""
        rows = iter(filled_rows)
        head = list(islice(rows, EDGE_ROWS))
        tail = deque(enumerate(rows, start=len(head) + 1), maxlen=EDGE_ROWS)

        row_count = tail[-1][0] if tail else len(head)
        edges = head + [row for _, row in tail]
        self.check_edges([list(row) for row in edges], row_count)

    def check_edges(self, edges: list[Row], row_count: int) -> None:
        """Check a file of `row_count` rows, less the titles and notes among its first and last."""
        if row_count <= self.max_rows:
            return

        raw = RawRows(edges, lines=list(range(len(edges))), delimiter=None, notes=[])
        try:
            extent = find_extent(raw, mentioned_names(self.columns))
        except InputError:
            return  # Reading the whole file will name the fault by its true line.

        skipped_count = len(edges) - (extent.stop - extent.start)
        self.check(row_count - skipped_count, edges[extent.header])
