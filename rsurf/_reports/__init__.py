"""Documents, their renderings, and plots."""
