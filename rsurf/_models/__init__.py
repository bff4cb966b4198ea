"""From data to a report: a folder for each kind of model, beside what they share."""
