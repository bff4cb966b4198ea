"""What all fitted models have in common, and the parts of their reports."""
