"""From files and DataFrames to checked, ordered series.

`files.read_data` turns a file into a DataFrame:

    formats/   a file's bytes in, rows of cells out
    tables/    rows of cells in, a DataFrame out

`prepare.prepare` turns any DataFrame into a `Dataset`:

    layouts/   a column for each series, however the table is laid out
    dates/     which column dates the rows, and the period of each row
    sample/    the rows put in order, trimmed and checked
    formulas/  variables such as log(x), computed on the ordered rows
"""
