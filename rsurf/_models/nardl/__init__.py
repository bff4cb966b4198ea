"""The asymmetric model, whose regressors are split into rises and falls."""
