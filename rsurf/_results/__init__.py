"""What users get back: fitted models, tests and their reports."""
