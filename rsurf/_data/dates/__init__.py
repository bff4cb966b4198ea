"""Find and read the dates of a frame, so that order, gaps and repeats show."""
