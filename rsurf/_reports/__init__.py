"""Plain tables and arrays in; reports and plots out.

A result builds a `Document`, and each `*_format` module renders its blocks in one format.
The `*_plots` modules draw on a `canvas`. Whatever a user named a column, it stays
text in all of them.
"""
