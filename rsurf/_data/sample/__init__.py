"""Order, trim and check the rows of a frame, naming any that is at fault."""
