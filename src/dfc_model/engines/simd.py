"""Vectors of one float64 or uint64 for each lane, for use inside Numba kernels.

Numba's own vectoriser cannot keep a generator's state in registers across a recursion. With
these types a kernel reads like scalar code, and LLVM maps it to whatever SIMD the CPU has.
A scalar on either side of an operation stands for that value in every lane.
"""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, models, overload, register_model

from dfc_model.engines.base import LANES

WIDTH = LANES["numba"]
Vector = Any
"""In annotations: these values exist in compiled code alone."""


class _VectorType(types.Type):  # type: ignore[misc]
    def __init__(self, element: Any) -> None:
        self.element = element
        super().__init__(name=f"Vector({element})")


class _VectorModel(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, vector: _VectorType) -> None:
        element = manager.lookup(vector.element).get_value_type()
        super().__init__(manager, vector, ir.VectorType(element, WIDTH))


register_model(_VectorType)(_VectorModel)
_FLOATS, _BITS = _VectorType(types.float64), _VectorType(types.uint64)


def _lanewise(emit: Callable[..., Any], operands: _VectorType, result: Any = None) -> Any:
    """An intrinsic that turns its arguments into `operands` vectors and calls `emit` on them."""

    def as_vector(context: Any, builder: Any, value: Any, kind: Any) -> Any:
        if isinstance(kind, _VectorType):
            return value
        scalar = context.cast(builder, value, kind, operands.element)
        vector = ir.Constant(context.get_value_type(operands), None)
        for lane in range(WIDTH):
            vector = builder.insert_element(vector, scalar, ir.IntType(32)(lane))
        return vector

    def generate(context: Any, builder: Any, signature: Any, packed: Any) -> Any:
        pairs = zip(cgutils.unpack_tuple(builder, packed[0]), signature.args[0], strict=True)
        return emit(builder, *(as_vector(context, builder, *pair) for pair in pairs))

    def resolve(_context: Any, *arguments: Any) -> Any:
        return (result or operands)(types.StarArgTuple.from_types(arguments)), generate

    return intrinsic(resolve)


def _llvm(name: str) -> Callable[..., Any]:
    def emit(builder: Any, *vectors: Any) -> Any:
        kind = ir.FunctionType(vectors[0].type, [vector.type for vector in vectors])
        function = cgutils.get_or_insert_function(builder.module, kind, f"llvm.{name}.v{WIDTH}f64")
        return builder.call(function, vectors)

    return emit


def _if_less(builder: Any, left: Any, right: Any, then: Any, otherwise: Any) -> Any:
    return builder.select(builder.fcmp_ordered("<", left, right), then, otherwise)


def _cast_to(element: Any) -> Callable[..., Any]:
    return lambda builder, vector: builder.bitcast(vector, ir.VectorType(element, WIDTH))


splat = _lanewise(lambda _builder, value: value, _FLOATS)
floor = _lanewise(_llvm("floor"), _FLOATS)
multiply_add = _lanewise(_llvm("fma"), _FLOATS)
if_less = _lanewise(_if_less, _FLOATS)
minimum = _lanewise(lambda builder, a, b: _if_less(builder, a, b, a, b), _FLOATS)
maximum = _lanewise(lambda builder, a, b: _if_less(builder, b, a, a, b), _FLOATS)
as_bits = _lanewise(_cast_to(ir.IntType(64)), _FLOATS, _BITS)
as_floats = _lanewise(_cast_to(ir.DoubleType()), _BITS, _FLOATS)


def _define(operation: Any, vector: _VectorType, instruction: str) -> None:
    apply = _lanewise(lambda builder, a, b: getattr(builder, instruction)(a, b), vector)

    def implement(left, right):  # type: ignore[no-untyped-def]  # Numba compares signatures
        return (lambda left, right: apply(left, right)) if vector in (left, right) else None

    overload(operation)(implement)


_define(operator.add, _FLOATS, "fadd")
_define(operator.sub, _FLOATS, "fsub")
_define(operator.mul, _FLOATS, "fmul")
_define(operator.truediv, _FLOATS, "fdiv")
_define(operator.add, _BITS, "add")
_define(operator.and_, _BITS, "and_")
_define(operator.or_, _BITS, "or_")
_define(operator.xor, _BITS, "xor")
_define(operator.lshift, _BITS, "shl")
_define(operator.rshift, _BITS, "lshr")


def _row_address(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    array = context.make_array(signature.args[0])(context, builder, values[0])
    vector = context.get_value_type(_VectorType(signature.args[0].dtype))
    return builder.gep(builder.bitcast(array.data, vector.as_pointer()), [values[1]])


def _load(_context: Any, array: Any, _row: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.load(_row_address(context, builder, signature, values), align=8)

    return _VectorType(array.dtype)(array, types.intp), generate


def _store(_context: Any, array: Any, _row: Any, vector: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> None:
        builder.store(values[2], _row_address(context, builder, signature, values), align=8)

    return types.void(array, types.intp, vector), generate


load = intrinsic(_load)
"""`load(array, row)`: a row of a C-ordered array that is WIDTH wide."""
store = intrinsic(_store)
"""`store(array, row, vector)`"""
