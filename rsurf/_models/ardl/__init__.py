"""The linear model of one time series."""
