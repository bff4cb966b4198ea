"""What only a panel has: its choice of `estimators`, its diagnostics, and its further tests."""
