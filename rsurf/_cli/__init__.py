"""The `rsurf` command."""
