"""A SIMD value for Numba: one number for each of `LANES` frames, kept in registers.

Operators work lane by lane, and a scalar stands for itself in every lane. LLVM lowers them to
whatever vectors the processor has. Each is exactly specified, so all processors agree bit for bit.
"""

import operator
from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import lower_builtin, models, register_model, type_callable
from numpy.typing import DTypeLike, NDArray

from fcc.jit import intrinsic

LANES = 64
Lanes: TypeAlias = Any


def lane_rows(rows: int, dtype: DTypeLike) -> NDArray[Any]:
    """Zeroed scratch space of shape (rows, LANES) that starts on a cache line."""
    size = rows * LANES * np.dtype(dtype).itemsize
    raw = np.zeros(size + 64, np.uint8)
    start = -raw.ctypes.data % 64
    return raw[start : start + size].view(dtype).reshape(rows, LANES)


class _Vector(types.Type):  # type: ignore[misc]
    def __init__(self, dtype: Any) -> None:
        self.dtype = dtype
        super().__init__(f"Lanes({dtype})")


class _VectorModel(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, vector: _Vector) -> None:
        element = manager.lookup(vector.dtype).get_value_type()
        super().__init__(manager, vector, ir.VectorType(element, LANES))


register_model(_Vector)(_VectorModel)


def _operation(result: Any, operands: tuple[Any, ...], dtype: Any, body: Callable[..., Any]) -> Any:
    """An intrinsic that spreads its scalar operands as `dtype`, then emits `body`."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        vectors = []
        for value, kind in zip(arguments, signature.args, strict=True):
            if not isinstance(kind, _Vector):
                scalar = context.cast(builder, value, kind, dtype)
                empty = ir.VectorType(scalar.type, LANES)(None)
                first = builder.insert_element(empty, scalar, ir.IntType(32)(0))
                lane_zero = ir.VectorType(ir.IntType(32), LANES)(None)
                value = builder.shuffle_vector(first, empty, lane_zero)
            vectors.append(value)
        return body(builder, *vectors)

    return result(*operands), emit


def _define_operator(symbol: Any, body: Callable[..., Any], compares: bool = False) -> None:
    def typer(left, right):  # type: ignore[no-untyped-def]  # Numba rejects annotations here.
        if isinstance(left, _Vector) and (right == left or isinstance(right, types.Number)):
            return _Vector(types.boolean) if compares else left
        return None

    def lower(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        dtype = signature.args[0].dtype
        _, emit = _operation(
            signature.return_type, signature.args, dtype, lambda b, x, y: body(b, dtype, x, y)
        )
        return emit(context, builder, signature, arguments)

    type_callable(symbol)(lambda _: typer)
    lower_builtin(symbol, _Vector, _Vector)(lower)
    lower_builtin(symbol, _Vector, types.Number)(lower)


def _is_real(dtype: Any) -> bool:
    return isinstance(dtype, types.Float)


def _comparison(sign: str) -> Callable[..., Any]:
    return lambda b, t, x, y: (b.fcmp_ordered if _is_real(t) else b.icmp_signed)(sign, x, y)


_define_operator(operator.add, lambda b, t, x, y: (b.fadd if _is_real(t) else b.add)(x, y))
_define_operator(operator.sub, lambda b, t, x, y: (b.fsub if _is_real(t) else b.sub)(x, y))
_define_operator(operator.mul, lambda b, t, x, y: (b.fmul if _is_real(t) else b.mul)(x, y))
_define_operator(operator.rshift, lambda b, t, x, y: (b.ashr if t.signed else b.lshr)(x, y))
_define_operator(operator.lshift, lambda b, t, x, y: b.shl(x, y))
_define_operator(operator.and_, lambda b, t, x, y: b.and_(x, y))
_define_operator(operator.or_, lambda b, t, x, y: b.or_(x, y))
_define_operator(operator.xor, lambda b, t, x, y: b.xor(x, y))
_define_operator(operator.lt, _comparison("<"), compares=True)
_define_operator(operator.eq, _comparison("=="), compares=True)
_define_operator(operator.ne, _comparison("!="), compares=True)


def _float_function(name: str, *operands: Any) -> Any:
    def body(builder: Any, *vectors: Any) -> Any:
        signature = ir.FunctionType(vectors[0].type, [vector.type for vector in vectors])
        full_name = f"llvm.{name}.v{LANES}f32"
        function = cgutils.get_or_insert_function(builder.module, signature, full_name)
        return builder.call(function, vectors)

    return _operation(_Vector(types.float32), operands, types.float32, body)


@intrinsic
def fma(_: Any, factor: Any, other: Any, term: Any) -> Any:
    """factor · other + term in float32, rounded once."""
    return _float_function("fma", factor, other, term)


@intrinsic
def sqrt(_: Any, lanes: Any) -> Any:
    return _float_function("sqrt", lanes)


@intrinsic
def floor(_: Any, lanes: Any) -> Any:
    return _float_function("floor", lanes)


@intrinsic
def spread(_: Any, scalar: Any) -> Any:
    """A scalar in every lane."""
    return _operation(_Vector(scalar), (scalar,), scalar, lambda b, x: x)


@intrinsic
def where(_: Any, mask: Any, chosen: Any, otherwise: Any) -> Any:
    """`chosen` in the lanes where `mask` holds, and `otherwise` in the rest."""
    operands = (mask, chosen, otherwise)
    return _operation(otherwise, operands, otherwise.dtype, lambda b, *x: b.select(*x))


@intrinsic
def as_bits(_: Any, mask: Any) -> Any:
    """A mask as a word with one bit for each lane."""

    def body(builder: Any, vector: Any) -> Any:
        return builder.zext(builder.bitcast(vector, ir.IntType(LANES)), ir.IntType(64))

    return _operation(types.uint64, (mask,), None, body)


@intrinsic
def halves(_: Any, words: Any) -> Any:
    """The low and the high halves of 64-bit lanes, as int32. Numba's targets are little-endian."""
    pair = types.UniTuple(_Vector(types.int32), 2)

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        both = builder.bitcast(arguments[0], ir.VectorType(ir.IntType(32), 2 * LANES))
        picks = (ir.VectorType(ir.IntType(32), LANES)(list(range(i, 2 * LANES, 2))) for i in (0, 1))
        return context.make_tuple(
            builder, pair, [builder.shuffle_vector(both, both, p) for p in picks]
        )

    return pair(words), emit


def _cast(instruction: str, lanes: Any, dtype: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        target = context.get_value_type(signature.return_type)
        return getattr(builder, instruction)(arguments[0], target)

    return _Vector(dtype.dtype)(lanes, dtype), emit


@intrinsic
def convert(_: Any, lanes: Any, dtype: Any) -> Any:
    """The same values as `dtype`: between int32 and float32, or to a narrower integer."""
    if _is_real(dtype.dtype):
        return _cast("sitofp", lanes, dtype)
    return _cast("fptosi" if _is_real(lanes.dtype) else "trunc", lanes, dtype)


@intrinsic
def reinterpret(_: Any, lanes: Any, dtype: Any) -> Any:
    """The same bits as `dtype`."""
    return _cast("bitcast", lanes, dtype)


def _row_address(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    kind = signature.args[0]
    data = context.make_array(kind)(context, builder, arguments[0]).data
    element = builder.gep(data, [builder.mul(arguments[1], arguments[1].type(LANES))])
    return builder.bitcast(element, context.get_value_type(_Vector(kind.dtype)).as_pointer())


@intrinsic
def load(_: Any, rows: Any, row: Any) -> Any:
    """One row of an array from `lane_rows`."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.load(_row_address(context, builder, signature, arguments), align=64)

    return _Vector(rows.dtype)(rows, types.int64), emit


@intrinsic
def store(_: Any, rows: Any, row: Any, lanes: Any) -> Any:
    """Overwrite one row of an array from `lane_rows`."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        builder.store(arguments[2], _row_address(context, builder, signature, arguments), align=64)

    return types.void(rows, types.int64, _Vector(rows.dtype)), emit
