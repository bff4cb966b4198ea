"""From files and DataFrames to checked, ordered series.

`files.read_data` turns a file into a DataFrame:

    formats/   a file's bytes in, rows of cells out
    tables/    rows of cells in, a DataFrame out

`prepare.prepare` turns any DataFrame into a `Dataset`:

    where      the rows that the user picked
    layouts/   a column for each series, where the table is laid out in another way
    dates/     which column dates the rows, and the period of each row
    sample/    the rows put in order, trimmed and checked
    formulas/  variables such as log(x), computed on the ordered rows

`checks` states what must hold of any table. A frame that has its series in columns neither runs
nor imports formats/, tables/ or layouts/.
"""
