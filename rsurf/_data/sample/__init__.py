"""Order and trim the rows of a frame, keeping track of where each came from."""
