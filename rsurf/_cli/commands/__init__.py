"""A module for each command: its flags, and the public calls that answer it."""
