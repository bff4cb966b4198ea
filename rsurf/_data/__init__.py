"""From files and DataFrames to checked, ordered series."""
