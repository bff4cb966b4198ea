"""How kernels are compiled: cached on disk, free of the GIL, and never in silence."""

from __future__ import annotations

import sys
from collections.abc import Callable
from contextlib import suppress
from typing import TypeVar, cast

import numba
from numba.core import event
from numba.extending import register_jitable

from .cache import KernelCache

Function = TypeVar("Function", bound=Callable[..., object])

_OPTIONS = {
    "nogil": True,
    "error_model": "numpy",
    "no_cfunc_wrapper": True,
    # Kernels allocate nothing, so they can do without numba's reference counting.
    "_nrt": False,
}
_NOTICE = "rsurf: compiling a kernel for this machine, which takes a few seconds, once."


def kernel(function: Function) -> Function:
    """Compile a function that Python calls."""
    compiled = numba.njit(**_OPTIONS)(function)
    # Where neither the package nor the user's cache folder is writable, there is no cache.
    with suppress(RuntimeError):
        compiled._cache = KernelCache(function)
    return cast(Function, compiled)


def step(function: Function) -> Function:
    """Compile a function that only kernels call; without a Python wrapper it compiles faster."""
    register = register_jitable(forceinline=True, **_OPTIONS)
    return cast(Function, register(function))


def reduction(function: Function) -> Function:
    """Like `step`, but sums may be reordered, which lets a loop over rows vectorise."""
    register = register_jitable(fastmath={"reassoc", "contract"}, **_OPTIONS)
    return cast(Function, register(function))


class _CompileNotice(event.Listener):
    """Explains the wait, the first time that a process compiles one of rsurf's kernels."""

    shown = False

    def on_start(self, compilation: event.Event) -> None:
        if self.shown:
            return

        function = compilation.data["dispatcher"].py_func
        if function.__module__.startswith("rsurf."):
            self.shown = True
            print(_NOTICE, file=sys.stderr)

    def on_end(self, compilation: event.Event) -> None:
        """Nothing is said when compiling ends."""


event.register("numba:compile", _CompileNotice())
