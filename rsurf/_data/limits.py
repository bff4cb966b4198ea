"""The largest data that rsurf accepts."""

MAX_BYTES = 200_000_000  # of a file, or of an unpacked workbook
MAX_ROWS = 5_000_000  # of a file, or of a panel
MAX_SERIES_ROWS = 1_000_000  # of a single time series
MAX_CELLS = 100_000_000  # of a file that may be compressed, such as Parquet
MAX_SHEET_CELLS = 20_000_000  # of a worksheet, with the empty cells between its values
