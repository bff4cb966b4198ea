"""Lets `python -m rsurf` stand for the `rsurf` command."""

import sys

from ._cli.main import main

if __name__ == "__main__":
    sys.exit(main())
