"""How kernels are compiled: cached on disk, free of the GIL, and never in silence."""

from __future__ import annotations

import sys
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
from numba.core import event

Function = TypeVar("Function", bound=Callable[..., Any])

# Kernels allocate nothing, so they can do without numba's reference counting (`_nrt`).
_OPTIONS = {"nogil": True, "_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}


def kernel(function: Function) -> Function:
    """Compile a function that Python calls."""
    try:
        return cast(Function, numba.njit(cache=True, **_OPTIONS)(function))
    except RuntimeError:  # Neither the package nor the user's cache folder is writable.
        return cast(Function, numba.njit(**_OPTIONS)(function))


def step(function: Function) -> Function:
    """Compile a function that only kernels call; without a Python wrapper it compiles faster."""
    return cast(Function, numba.extending.register_jitable(forceinline=True, **_OPTIONS)(function))


def reduction(function: Function) -> Function:
    """Like `step`, but sums may be reordered, which lets a loop over rows vectorise."""
    options = {**_OPTIONS, "fastmath": {"reassoc", "contract"}}
    return cast(Function, numba.extending.register_jitable(**options)(function))


class _CompileNotice(event.Listener):
    told = False

    def on_start(self, started: Any) -> None:
        if not self.told and started.data["dispatcher"].py_func.__module__.startswith("rsurf."):
            self.told = True
            print(
                "rsurf: compiling a kernel for this machine, which takes a few seconds, once.",
                file=sys.stderr,
            )

    def on_end(self, ended: Any) -> None:
        """Nothing is said when compiling ends."""


event.register("numba:compile", _CompileNotice())
