"""The largest data that rsurf accepts."""

from rsurf._core import choices

MAX_BYTES = 200_000_000  # of a file, or of an unpacked workbook
MAX_ROWS = 5_000_000  # of a file, or of a panel
MAX_SERIES_ROWS = choices.MAX_SERIES_ROWS  # of a single time series
