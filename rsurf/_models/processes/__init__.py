"""Processes that regenerate a data set, each fitted under a named null. `base` says what one is.

    no level relationship   series_null, panel_null
    one claim is false      evidence_nulls, whose first may be a `moving_average` of errors
    the fitted one          series_related, panel.fitted_process, held_regressors
    one at another speed    series_related

A time series' process has an equation for each series, which `regressors`, `short_run`,
`equations` and `damping` fit. A panel's holds the regressors fixed.
"""
