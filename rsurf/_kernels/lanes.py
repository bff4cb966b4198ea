"""Eight replications side by side, as one value that numba keeps in vector registers.

A *lane array* has shape (rows, LANES). `load` reads one row as a value with the usual
arithmetic, so a kernel reads like scalar code. numba's own vectoriser keeps running sums in
memory; these types do not. LLVM splits them to fit whatever registers the machine has.
"""

from __future__ import annotations

import operator
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import lower_builtin, models, register_model, type_callable

from rsurf._kernels import LANES


class _LaneType(types.Type):
    def __init__(self, scalar: Any, element: Any) -> None:
        self.scalar = scalar
        self.vector = ir.VectorType(element, LANES)
        super().__init__(name=f"rsurf_lanes_{scalar}")

    @property
    def key(self) -> str:
        return str(self.name)


@register_model(_LaneType)
class _LaneModel(models.PrimitiveModel):
    def __init__(self, manager: Any, lane_type: _LaneType) -> None:
        super().__init__(manager, lane_type, lane_type.vector)


_REALS = _LaneType(types.float64, ir.DoubleType())
_WORDS = _LaneType(types.uint64, ir.IntType(64))
_BY_SCALAR = {lanes.scalar: lanes for lanes in (_REALS, _WORDS)}


def lane_array(rows: int, dtype: type = np.float64) -> np.ndarray:
    """Return a zeroed lane array whose rows each fill one cache line."""
    spare: np.ndarray = np.zeros((rows + 1) * LANES, dtype)
    skip = -spare.ctypes.data % 64 // 8
    return spare[skip : skip + rows * LANES].reshape(rows, LANES)


def _widen(context: Any, builder: Any, value: Any, given: Any, wanted: _LaneType) -> Any:
    """Repeat a scalar in every lane."""
    if isinstance(given, _LaneType):
        return value
    blank = ir.Constant(wanted.vector, ir.Undefined)
    scalar = context.cast(builder, value, given, wanted.scalar)
    first = builder.insert_element(blank, scalar, ir.IntType(32)(0))
    return builder.shuffle_vector(
        first, blank, ir.Constant(ir.VectorType(ir.IntType(32), LANES), None)
    )


def _define_operator(
    functions: tuple[Any, ...], on_reals: str | None, on_words: str | None
) -> None:
    def typer(left: Any, right: Any) -> Any:
        return next((side for side in (left, right) if isinstance(side, _LaneType)), None)

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        lanes = signature.return_type
        pairs = zip(values, signature.args, strict=True)
        left, right = (_widen(context, builder, value, given, lanes) for value, given in pairs)
        if lanes == _REALS:
            return getattr(builder, str(on_reals))(left, right, flags=("contract",))
        return getattr(builder, str(on_words))(left, right)

    for function in functions:
        type_callable(function)(lambda context: typer)
        for sides in ((_LaneType, _LaneType), (_LaneType, types.Number), (types.Number, _LaneType)):
            lower_builtin(function, *sides)(lower)


_define_operator((operator.add, operator.iadd), "fadd", "add")
_define_operator((operator.sub, operator.isub), "fsub", "sub")
_define_operator((operator.mul, operator.imul), "fmul", "mul")
_define_operator((operator.truediv,), "fdiv", None)
_define_operator((operator.xor,), None, "xor")
_define_operator((operator.or_,), None, "or_")
_define_operator((operator.and_,), None, "and_")
_define_operator((operator.lshift,), None, "shl")
_define_operator((operator.rshift,), None, "lshr")


def _primitive(typer: Callable[..., Any], *accepts: Any) -> Callable[[Any], Callable[..., Any]]:
    """Turn a function that emits LLVM code into one that kernels can call."""

    def define(lower: Any) -> Callable[..., Any]:
        def handle(*values: Any) -> Any:
            raise TypeError("lane operations exist only inside compiled kernels")

        type_callable(handle)(lambda context: typer)
        lower_builtin(handle, *accepts)(lower)
        return handle

    return define


def _row_pointer(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    array_type, row_type = signature.args[:2]
    data = context.make_array(array_type)(context, builder, values[0]).data
    rows = builder.bitcast(data, _BY_SCALAR[array_type.dtype].vector.as_pointer())
    return builder.gep(rows, [context.cast(builder, values[1], row_type, types.intp)])


@_primitive(lambda array, row: _BY_SCALAR[array.dtype], types.Array, types.Integer)
def load(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    return builder.load(_row_pointer(context, builder, signature, values), align=8)


@_primitive(lambda array, row, value: types.none, types.Array, types.Integer, types.Any)
def store(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    lanes = _BY_SCALAR[signature.args[0].dtype]
    value = _widen(context, builder, values[2], signature.args[2], lanes)
    builder.store(value, _row_pointer(context, builder, signature, values), align=8)
    return context.get_dummy_value()


@_primitive(lambda value: _REALS, types.Number)
def spread(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    return _widen(context, builder, values[0], signature.args[0], _REALS)


@_primitive(lambda value: _WORDS if value == _REALS else _REALS, _LaneType)
def reinterpret(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    return builder.bitcast(values[0], signature.return_type.vector)


@_primitive(lambda value: types.int64, _LaneType)
def negatives(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    """One bit for each lane that is below zero, lane 0 lowest."""
    below = builder.fcmp_ordered("<", values[0], ir.Constant(_REALS.vector, None))
    return builder.zext(builder.bitcast(below, ir.IntType(LANES)), ir.IntType(64))


def _llvm_function(name: str) -> Callable[..., Any]:
    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        shape = ir.FunctionType(_REALS.vector, [_REALS.vector])
        function = cgutils.get_or_insert_function(builder.module, shape, f"llvm.{name}.v{LANES}f64")
        return builder.call(function, values)

    return _primitive(lambda value: _REALS, _LaneType)(lower)


sqrt = _llvm_function("sqrt")
absolute = _llvm_function("fabs")
exp = _llvm_function("exp")
