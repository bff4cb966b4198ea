"""Open each kind of file, knowing nothing yet of where its table lies."""
