"""Vectors of one number for each lane, for use inside Numba kernels.

Numba's own vectoriser cannot keep a generator's state in registers across a recursion. With
these types a kernel reads like scalar code, and LLVM maps it to whatever SIMD the CPU has.
A scalar on either side of an operation stands for that value in every lane.
"""

import operator
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, models, overload, register_model
from numpy.typing import NDArray

from dfc_model.kernels.batch import BATCH_SIZE

WIDTH = BATCH_SIZE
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
_DOUBLES = _VectorType(types.float64)
_SINGLES = _VectorType(types.float32)
_LONG_BITS = _VectorType(types.uint64)
_SHORT_BITS = _VectorType(types.uint32)
_SAME_SIZE = {
    _DOUBLES: _LONG_BITS,
    _LONG_BITS: _DOUBLES,
    _SINGLES: _SHORT_BITS,
    _SHORT_BITS: _SINGLES,
}
Emitter = Callable[..., Any]
"""Takes an LLVM builder, the type of the result and the operands."""


def _lanewise(
    emit: Emitter, result: Callable[[_VectorType], _VectorType] = lambda same: same
) -> Any:
    """An intrinsic whose arguments all become vectors like the first among them that is one."""

    def as_vector(context: Any, builder: Any, value: Any, kind: Any, like: _VectorType) -> Any:
        if isinstance(kind, _VectorType):
            return value
        scalar = context.cast(builder, value, kind, like.element)
        vector = ir.Constant(context.get_value_type(like), None)
        for lane in range(WIDTH):
            vector = builder.insert_element(vector, scalar, ir.IntType(32)(lane))
        return vector

    def resolve(_context: Any, *arguments: Any) -> Any:
        like = next((kind for kind in arguments if isinstance(kind, _VectorType)), _DOUBLES)

        def generate(context: Any, builder: Any, signature: Any, packed: Any) -> Any:
            pairs = zip(cgutils.unpack_tuple(builder, packed[0]), signature.args[0], strict=True)
            vectors = [as_vector(context, builder, value, kind, like) for value, kind in pairs]
            return emit(builder, context.get_value_type(signature.return_type), *vectors)

        return result(like)(types.StarArgTuple.from_types(arguments)), generate

    return intrinsic(resolve)


def _llvm(name: str) -> Emitter:
    """A call of one of LLVM's own functions, in its form for vectors."""

    def emit(builder: Any, result: Any, *vectors: Any) -> Any:
        kind = ir.FunctionType(result, [result] * len(vectors))
        full_name = f"llvm.{name}.v{WIDTH}{result.element.intrinsic_name}"
        function = cgutils.get_or_insert_function(builder.module, kind, full_name)
        return builder.call(function, vectors)

    return emit


def _conversion(instruction: str) -> Emitter:
    """One of LLVM's instructions that turn a vector into one of another type."""
    return lambda builder, result, vector: getattr(builder, instruction)(vector, result)


def _if_less(builder: Any, _result: Any, left: Any, right: Any, then: Any, otherwise: Any) -> Any:
    return builder.select(builder.fcmp_ordered("<", left, right), then, otherwise)


splat = _lanewise(lambda _builder, _result, value: value)
floor = _lanewise(_llvm("floor"))
multiply_add = _lanewise(_llvm("fmuladd"))
"""It is fused only on a CPU that has the instruction. Emulating that is a hundred times slower."""
if_less = _lanewise(_if_less)
minimum = _lanewise(lambda builder, result, a, b: _if_less(builder, result, a, b, a, b))
maximum = _lanewise(lambda builder, result, a, b: _if_less(builder, result, b, a, a, b))
reinterpret = _lanewise(_conversion("bitcast"), _SAME_SIZE.__getitem__)
"""Floats as their bits, or bits as floats."""
to_singles = _lanewise(_conversion("sitofp"), lambda _: _SINGLES)
to_doubles = _lanewise(_conversion("sitofp"), lambda _: _DOUBLES)
"""Both take whole numbers below 2**31."""
widen = _lanewise(_conversion("fpext"), lambda _: _DOUBLES)
narrow = _lanewise(_conversion("fptrunc"), lambda _: _SINGLES)


def _define(operation: Any, on_floats: str, on_bits: str) -> None:
    """Give a Python operator its meaning for vectors, as an instruction for floats or for bits."""

    def emit(builder: Any, result: Any, left: Any, right: Any) -> Any:
        instruction = on_bits if isinstance(result.element, ir.IntType) else on_floats
        return getattr(builder, instruction)(left, right)

    apply = _lanewise(emit)

    def implement(left, right):  # type: ignore[no-untyped-def]  # Numba compares signatures
        is_ours = isinstance(left, _VectorType) or isinstance(right, _VectorType)
        return (lambda left, right: apply(left, right)) if is_ours else None

    overload(operation)(implement)


_define(operator.add, "fadd", "add")
_define(operator.sub, "fsub", "sub")
_define(operator.mul, "fmul", "mul")
_define(operator.truediv, "fdiv", "udiv")
_define(operator.and_, "and_", "and_")
_define(operator.or_, "or_", "or_")
_define(operator.xor, "xor", "xor")
_define(operator.lshift, "shl", "shl")
_define(operator.rshift, "lshr", "lshr")


def aligned_rows(count: int, dtype: type[np.number] = np.float64) -> NDArray[Any]:
    """Zeros whose rows start on a cache line, so that no vector straddles two."""
    spare = np.zeros(count * WIDTH + 16, dtype)
    skip = -spare.ctypes.data % 64 // spare.itemsize
    return spare[skip : skip + count * WIDTH].reshape(count, WIDTH)


def _row_address(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    """A pointer to the row `values[1]` of the array `values[0]`, as a pointer to a vector."""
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
