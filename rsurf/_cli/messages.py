"""What the command line says on standard error."""

from __future__ import annotations

import sys

_LARGEST_LIKELY_LEVEL = 0.5
# The statistics that cannot be negative, each with the one that was probably meant.
_SIGNED_COUNTERPARTS = {"f": "t", "fx": "tx", "wyx": "t", "wy": "t", "wx": "t"}


def tell(message: str) -> None:
    # With no standard error, `print` would write into the report.
    if sys.stderr is not None:
        print(f"rsurf: {message}", file=sys.stderr)


def warn_of_confidence_levels(level: float | list[float] | None) -> None:
    """Warn of a --level such as 0.95. One of 1 or more is left to the call, which refuses it."""
    if level is None:
        return

    levels = level if isinstance(level, list) else [level]
    doubtful = [each for each in levels if _LARGEST_LIKELY_LEVEL < each < 1]
    if doubtful:
        written = ",".join(f"{each:g}" for each in doubtful)
        meant = ",".join(f"{1 - each:g}" for each in doubtful)
        tell(
            f"warning: --level is the chance of rejecting a true null, and {written} looks like a "
            f"confidence level. You probably meant --level {meant}"
        )


def warn_of_negative_statistic(value: float, stat: str) -> None:
    meant = _SIGNED_COUNTERPARTS.get(stat.lower())
    if value < 0 and meant is not None:
        tell(
            f"warning: {stat} cannot be negative, and {value:g} looks like a t statistic. "
            f"You probably meant --stat {meant}"
        )
