"""Teaches numba the types and operations of `lanes`, as LLVM vector instructions."""

from __future__ import annotations

import operator
from collections.abc import Callable, Sequence
from typing import NamedTuple

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.base import BaseContext
from numba.core.datamodel import DataModelManager
from numba.core.typing import Signature
from numba.extending import lower_builtin, models, register_model, type_callable

from rsurf._kernels import LANES

from .jit import Function

# An array need only be aligned as its entries are.
_ALIGNMENT_BYTES = 8


class _LaneType(types.Type):
    """numba's type for LANES values of one scalar type."""

    def __init__(self, scalar: types.Number, element: ir.Type) -> None:
        self.scalar = scalar
        self.vector = ir.VectorType(element, LANES)
        super().__init__(name=f"rsurf_lanes_{scalar}")

    @property
    def key(self) -> str:
        return str(self.name)


@register_model(_LaneType)
class _LaneModel(models.PrimitiveModel):
    """Tells numba that such a value is one LLVM vector."""

    def __init__(self, manager: DataModelManager, lane_type: _LaneType) -> None:
        super().__init__(manager, lane_type, lane_type.vector)


_REALS = _LaneType(types.float64, ir.DoubleType())
_WORDS = _LaneType(types.uint64, ir.IntType(64))
_LANES_OF_SCALAR = {types.float64: _REALS, types.uint64: _WORDS}


class _Call(NamedTuple):
    """What numba hands over when it wants the code for one call."""

    context: BaseContext
    builder: ir.IRBuilder
    signature: Signature
    arguments: Sequence[ir.Value]

    def as_scalar(self, position: int, scalar: types.Number) -> ir.Value:
        """Return an argument, converted to `scalar`."""
        argument_type = self.signature.args[position]
        return self.context.cast(self.builder, self.arguments[position], argument_type, scalar)

    def as_lanes(self, position: int, lane_type: _LaneType) -> ir.Value:
        """Return an argument as a vector; a scalar is repeated in every lane."""
        if isinstance(self.signature.args[position], _LaneType):
            return self.arguments[position]

        scalar = self.as_scalar(position, lane_type.scalar)
        blank = ir.Constant(lane_type.vector, ir.Undefined)
        in_lane_zero = self.builder.insert_element(blank, scalar, ir.IntType(32)(0))
        all_from_lane_zero = ir.Constant(ir.VectorType(ir.IntType(32), LANES), None)
        return self.builder.shuffle_vector(in_lane_zero, blank, all_from_lane_zero)


class Primitive(NamedTuple):
    """An operation that kernels can call."""

    overloads: Sequence[tuple[type, ...]]  # each holds the kinds of argument that it accepts
    result_type: Callable[..., types.Type | None]  # from the arguments' types; None refuses them
    emit: Callable[[_Call], ir.Value]

    def implements(self, function: Function) -> Function:
        """Compile every call of `function` in a kernel as this operation."""

        def lower(
            context: BaseContext,
            builder: ir.IRBuilder,
            signature: Signature,
            arguments: Sequence[ir.Value],
        ) -> ir.Value:
            return self.emit(_Call(context, builder, signature, arguments))

        type_callable(function)(lambda context: self.result_type)
        for kinds in self.overloads:
            lower_builtin(function, *kinds)(lower)
        return function


def _row_pointer(call: _Call) -> ir.Value:
    """Return the address that a call's first two arguments, an array and a row, refer to."""
    array_type = call.signature.args[0]
    array = call.context.make_array(array_type)(call.context, call.builder, call.arguments[0])
    vector = _LANES_OF_SCALAR[array_type.dtype].vector
    rows = call.builder.bitcast(array.data, vector.as_pointer())
    return call.builder.gep(rows, [call.as_scalar(1, types.intp)])


def _emit_load(call: _Call) -> ir.Value:
    return call.builder.load(_row_pointer(call), align=_ALIGNMENT_BYTES)


def _emit_store(call: _Call) -> ir.Value:
    array_type = call.signature.args[0]
    value = call.as_lanes(2, _LANES_OF_SCALAR[array_type.dtype])
    call.builder.store(value, _row_pointer(call), align=_ALIGNMENT_BYTES)
    return call.context.get_dummy_value()


def _emit_broadcast(call: _Call) -> ir.Value:
    return call.as_lanes(0, _REALS)


def _emit_reinterpret(call: _Call) -> ir.Value:
    (value,) = call.arguments
    return call.builder.bitcast(value, call.signature.return_type.vector)


def _emit_negative_bits(call: _Call) -> ir.Value:
    (value,) = call.arguments
    zeros = ir.Constant(_REALS.vector, None)
    is_negative = call.builder.fcmp_ordered("<", value, zeros)
    bits = call.builder.bitcast(is_negative, ir.IntType(LANES))
    return call.builder.zext(bits, ir.IntType(64))


def _emit_if_less(call: _Call) -> ir.Value:
    left, right, then, otherwise = (call.as_lanes(position, _REALS) for position in range(4))
    return call.builder.select(call.builder.fcmp_ordered("<", left, right), then, otherwise)


LOAD = Primitive(
    overloads=[(types.Array, types.Integer)],
    result_type=lambda array, row: _LANES_OF_SCALAR[array.dtype],
    emit=_emit_load,
)
STORE = Primitive(
    overloads=[(types.Array, types.Integer, types.Any)],
    result_type=lambda array, row, value: types.none,
    emit=_emit_store,
)
BROADCAST = Primitive(
    overloads=[(types.Number,)],
    result_type=lambda value: _REALS,
    emit=_emit_broadcast,
)
REINTERPRET = Primitive(
    overloads=[(_LaneType,)],
    result_type=lambda value: _WORDS if value == _REALS else _REALS,
    emit=_emit_reinterpret,
)
NEGATIVE_BITS = Primitive(
    overloads=[(_LaneType,)],
    result_type=lambda value: types.int64,
    emit=_emit_negative_bits,
)
IF_LESS = Primitive(
    overloads=[(types.Any, types.Any, types.Any, types.Any)],
    result_type=lambda left, right, then, otherwise: _REALS,
    emit=_emit_if_less,
)


def math_function(name: str) -> Primitive:
    """Return the function of reals that LLVM knows by `name`."""

    def emit(call: _Call) -> ir.Value:
        function_type = ir.FunctionType(_REALS.vector, [_REALS.vector])
        function = cgutils.get_or_insert_function(
            call.builder.module, function_type, f"llvm.{name}.v{LANES}f64"
        )
        return call.builder.call(function, call.arguments)

    return Primitive(overloads=[(_LaneType,)], result_type=lambda value: _REALS, emit=emit)


def _type_of_lane_operand(left: types.Type, right: types.Type) -> _LaneType | None:
    for operand in (left, right):
        if isinstance(operand, _LaneType):
            return operand
    return None


def _define_operator(
    *functions: Callable[..., object],
    on_reals: Callable[..., ir.Value] | None = None,
    on_words: Callable[..., ir.Value] | None = None,
) -> None:
    """Give each of `functions` these instructions, where either operand is a lane value."""

    def emit(call: _Call) -> ir.Value:
        lane_type = call.signature.return_type
        left = call.as_lanes(0, lane_type)
        right = call.as_lanes(1, lane_type)

        if lane_type == _REALS and on_reals:
            # The flag lets a product and a sum fuse into one instruction.
            return on_reals(call.builder, left, right, flags=("contract",))
        if lane_type == _WORDS and on_words:
            return on_words(call.builder, left, right)
        raise TypeError(f"lanes of {lane_type.scalar} have no {functions[0].__name__}")

    primitive = Primitive(
        overloads=[(_LaneType, _LaneType), (_LaneType, types.Number), (types.Number, _LaneType)],
        result_type=_type_of_lane_operand,
        emit=emit,
    )
    for function in functions:
        primitive.implements(function)


_define_operator(operator.add, operator.iadd, on_reals=ir.IRBuilder.fadd, on_words=ir.IRBuilder.add)
_define_operator(operator.sub, operator.isub, on_reals=ir.IRBuilder.fsub, on_words=ir.IRBuilder.sub)
_define_operator(operator.mul, operator.imul, on_reals=ir.IRBuilder.fmul, on_words=ir.IRBuilder.mul)
_define_operator(operator.truediv, on_reals=ir.IRBuilder.fdiv)
_define_operator(operator.and_, on_words=ir.IRBuilder.and_)
_define_operator(operator.or_, on_words=ir.IRBuilder.or_)
_define_operator(operator.xor, on_words=ir.IRBuilder.xor)
_define_operator(operator.lshift, on_words=ir.IRBuilder.shl)
_define_operator(operator.rshift, on_words=ir.IRBuilder.lshr)
