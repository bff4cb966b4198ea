"""Processes that regenerate a data set, each fitted under a named null. `base` says what one is.

    no level relationship   series_null, panel_null
    either claim false      evidence_nulls, with the rival of a `moving_average`
    the fitted one          series_related, panel.fitted_process, held_regressors

A time series' process has an equation for each series, which `regressors`, `short_run`,
`equations` and `damping` fit. A panel's holds the regressors fixed.
"""
