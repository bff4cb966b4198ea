"""Draws of the test statistics under their nulls.

`runner` shares the work out in blocks, and loads numba only once it starts. Each family's
simulator is a module with a `draw_block`: `least_squares`, `quantile` and `panel`.

A kernel draws innovations, derives its columns (`layout`, `series`), accumulates their
cross-products (`products`) and reads the statistics off them (`readoff`). Where nobs is
infinite, `limit` supplies the cross-products instead. `term_basis` gives both of them the steps,
Fourier terms, seasons and held columns.
"""
