"""A fitted model's report. `base` says what a section is, and `report` lists them in order."""
