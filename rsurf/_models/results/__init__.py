"""What all fitted models have in common.

A `fit` is the public face of an `analysis`, which has the tables of its `forms` and the tests
behind its `verdict`. The report's layout is in `sections`.
"""
