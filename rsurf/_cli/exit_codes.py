"""What the process tells its caller."""

from enum import IntEnum


class ExitCode(IntEnum):
    DONE = 0
    DISAGREEMENT = 1
    BAD_INPUT = 2
    # Python's own code for an uncaught error is 1, which here would mean a disagreement.
    FAILED = 3
    # The shell's codes for these two signals: 128 plus SIGINT, and 128 plus SIGPIPE.
    INTERRUPTED = 130
    BROKEN_PIPE = 141
