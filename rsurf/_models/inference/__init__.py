"""Tests on a fitted regression: the bounds test, Wald tests and diagnostics."""
