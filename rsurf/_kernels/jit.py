"""How kernels are compiled: cached on disk, free of the GIL, and never in silence."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from typing import TypeVar, cast

import numba
from numba.core import event
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler
from numba.extending import register_jitable

from rsurf._core.errors import InputError
from rsurf._core.progress import say

from .cache import KernelCache

Function = TypeVar("Function", bound=Callable[..., object])

_OPTIONS = {
    "nogil": True,
    "error_model": "numpy",
    "no_cfunc_wrapper": True,
    # Kernels allocate nothing, so they can do without numba's reference counting.
    "_nrt": False,
}
_NOTICE = "compiling a kernel for this machine, which takes a few seconds, once."

if numba.config.DISABLE_JIT:
    raise InputError(
        "NUMBA_DISABLE_JIT is set, and rsurf's simulations, bootstraps and quantile fits run only "
        "as compiled code: unset it. Look-ups and least-squares fits work either way"
    )


def kernel(function: Function) -> Function:
    """Compile a function that Python calls."""
    compiled = numba.njit(**_OPTIONS)(function)
    # Where neither the package nor the user's cache folder is writable, there is no cache.
    with suppress(RuntimeError):
        compiled._cache = KernelCache(function)
    return cast(Function, compiled)


class _StepLibrary(JITCodeLibrary):
    """Leaves a step's code as it is, since the kernel that takes it in optimises it anyway.

    Doing so at every depth of the calls would take nearly half of the wait.
    """

    def _optimize_final_module(self) -> None:
        """Should numba rename this method, steps only compile more slowly."""


class _StepCompiler(Compiler):
    def compile_extra(self, function: Callable[..., object]) -> object:
        self.state.library = _StepLibrary(self.state.targetctx.codegen(), function.__qualname__)
        self.state.library.enable_object_caching()
        return super().compile_extra(function)


def step(function: Function) -> Function:
    """Compile a function that only kernels call; without a Python wrapper it compiles faster."""
    register = register_jitable(forceinline=True, pipeline_class=_StepCompiler, **_OPTIONS)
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

        # Other people's code passes here too, and may have no module at all.
        function = getattr(compilation.data.get("dispatcher"), "py_func", None)
        if str(getattr(function, "__module__", "")).startswith("rsurf."):
            self.shown = True
            say(_NOTICE)

    def on_end(self, compilation: event.Event) -> None:
        """Nothing is said when compiling ends."""


event.register("numba:compile", _CompileNotice())
