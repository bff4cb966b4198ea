"""Lets `python -m rsurf` stand for the `rsurf` command."""

import sys

from ._cli.main import run_as_process

if __name__ == "__main__":
    sys.exit(run_as_process())
