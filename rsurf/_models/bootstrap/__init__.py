"""Inference by regenerating the data and repeating the user's whole procedure.

The fits call `api`. A test, and likewise a set of intervals, then takes these steps:

    procedure                       what the user did: the search, the rows, the fit
    null_process, fitted_process    fit a `process` without or with the level relationship,
                                    from `regressors`, `short_run`, `equations` and `damping`
    engine, kernel/                 regenerate, search and refit, counting any `losses`
    null_draws, read_off            the draws' statistics, for the `result` and `bounds_size`
    intervals                       or their t ratios
"""
