"""A regression on a sample, and the algebra that all estimators share."""
