"""The errors and warnings that rsurf raises."""

from __future__ import annotations

import importlib
import os
import sys
import warnings
from types import FrameType, ModuleType

from .checkout import PACKAGE


class RsurfError(Exception):
    """Base class of every error that rsurf raises on purpose."""


class InputError(RsurfError, ValueError):
    """An argument, a column or a row cannot be used."""


class DomainError(InputError):
    """The surfaces do not cover a design, and ``strict=True`` forbids simulating it."""


class WorkLimitError(InputError):
    """A simulation, a lag search or a data set is larger than rsurf's stated limit."""


class StorageError(RsurfError, ValueError):
    """A coefficient set or campaign folder is missing, damaged, in use or too new."""


class MissingExtraError(RsurfError, ImportError):
    """A feature needs an optional dependency that is not installed."""


class SimulationWarning(UserWarning):
    """An answer came from a simulation, not a surface, and so carries simulation noise."""


class DataWarning(UserWarning):
    """The data were usable, but rsurf changed or doubts something about them."""


def warn(message: str, category: type[Warning]) -> None:
    """Warn, pointing at the line that called into this package."""
    # Level 1 is this function, and the frames of other libraries may lie between ours.
    level = 1
    outermost_level = 1
    frame: FrameType | None = sys._getframe()
    while frame is not None:
        if frame.f_code.co_filename.startswith(PACKAGE + os.sep):
            outermost_level = level
        frame = frame.f_back
        level += 1

    warnings.warn(message, category, stacklevel=outermost_level + 1)


def import_extra(module: str, extra: str) -> ModuleType:
    """Import an optional dependency, or say how to install it."""
    try:
        return importlib.import_module(module)
    except ImportError as error:
        library = module.partition(".")[0].replace("docx", "python-docx")
        raise MissingExtraError(
            f"this needs {library}, which comes with rsurf's '{extra}' extra. "
            f'In a checkout of rsurf, run: pip install ".[{extra}]"'
        ) from error
