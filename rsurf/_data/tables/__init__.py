"""Find the table among a file's cells, and make a DataFrame of it."""
