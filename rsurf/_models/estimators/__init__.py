"""The ways to estimate a regression. Each is an `Estimator`, a value that holds no data."""
