"""A SIMD value for Numba: one number for each of `LANES` frames, kept in registers.

Operators work lane by lane, and a scalar stands for itself in every lane. LLVM lowers them to
whatever vectors the processor has. Each is exactly specified, so all processors agree bit for bit.
Long formulas take a *part* of a row at a time, so that narrow registers do not overflow.
"""

import operator
from collections.abc import Callable
from functools import cache
from typing import Any, TypeAlias

import numpy as np
from llvmlite import ir
from numpy.typing import DTypeLike, NDArray

from fcc.compiling.kernels import inlined, intrinsic
from fcc.compiling.numba_internals import numba

LANES = 64
Lanes: TypeAlias = Any


def lane_rows(rows: int, dtype: DTypeLike) -> NDArray[Any]:
    """Zeroed scratch space of shape (rows, LANES) that starts on a cache line."""
    size = rows * LANES * np.dtype(dtype).itemsize
    raw = np.zeros(size + 64, np.uint8)
    start = -raw.ctypes.data % 64
    return raw[start : start + size].view(dtype).reshape(rows, LANES)


@inlined
def first_lanes(count: int) -> np.uint64:
    """A word with a bit for each of the first 0 to LANES lanes."""
    return ~np.uint64(0) >> np.uint64(LANES - count) if count else np.uint64(0)


@cache
def _vector_type() -> Any:
    """Defined at first use, as Numba takes long to import."""
    extending = numba().extending

    class Vector(numba().types.Type):  # type: ignore[misc]
        def __init__(self, dtype: Any, width: int) -> None:
            self.dtype, self.width = dtype, width
            super().__init__(f"Lanes({dtype}, {width})")

    @extending.register_model(Vector)
    class Model(extending.models.PrimitiveModel):  # type: ignore[misc, name-defined]
        def __init__(self, manager: Any, vector: Vector) -> None:
            element = manager.lookup(vector.dtype).get_value_type()
            super().__init__(manager, vector, ir.VectorType(element, vector.width))

    for symbol, body in _ARITHMETIC.items():
        _define_operator(Vector, symbol, body, compares=False)
    for symbol, sign in {operator.lt: "<", operator.eq: "==", operator.ne: "!="}.items():
        _define_operator(Vector, symbol, _comparison(sign), compares=True)
    return Vector


def _like(operands: tuple[Any, ...], dtype: Any) -> Any:
    """Lanes of `dtype`, as many as the operands have."""
    return _vector_type()(dtype, max(getattr(each, "width", 0) for each in operands) or LANES)


def _operation(result: Any, operands: tuple[Any, ...], dtype: Any, body: Callable[..., Any]) -> Any:
    """An intrinsic that spreads its scalar operands as `dtype`, then emits `body`."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        vectors = []
        for value, kind in zip(arguments, signature.args, strict=True):
            if not isinstance(kind, _vector_type()):
                scalar = context.cast(builder, value, kind, dtype)
                empty = ir.VectorType(scalar.type, result.width)(None)
                first = builder.insert_element(empty, scalar, ir.IntType(32)(0))
                lane_zero = ir.VectorType(ir.IntType(32), result.width)(None)
                value = builder.shuffle_vector(first, empty, lane_zero)
            vectors.append(value)
        return body(builder, *vectors)

    return result(*operands), emit


def _define_operator(vector: Any, symbol: Any, body: Callable[..., Any], compares: bool) -> None:
    types, extending = numba().types, numba().extending

    def typer(left, right):  # type: ignore[no-untyped-def]  # Numba rejects annotations here.
        if isinstance(left, vector) and (right == left or isinstance(right, types.Number)):
            return vector(types.boolean, left.width) if compares else left
        return None

    def lower(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        dtype = signature.args[0].dtype
        _, emit = _operation(
            signature.return_type, signature.args, dtype, lambda b, x, y: body(b, dtype, x, y)
        )
        return emit(context, builder, signature, arguments)

    extending.type_callable(symbol)(lambda _: typer)
    extending.lower_builtin(symbol, vector, vector)(lower)
    extending.lower_builtin(symbol, vector, types.Number)(lower)


def _is_real(dtype: Any) -> bool:
    return isinstance(dtype, numba().types.Float)


def _comparison(sign: str) -> Callable[..., Any]:
    return lambda b, t, x, y: (b.fcmp_ordered if _is_real(t) else b.icmp_signed)(sign, x, y)


_ARITHMETIC: dict[Any, Callable[..., Any]] = {
    operator.add: lambda b, t, x, y: (b.fadd if _is_real(t) else b.add)(x, y),
    operator.sub: lambda b, t, x, y: (b.fsub if _is_real(t) else b.sub)(x, y),
    operator.mul: lambda b, t, x, y: (b.fmul if _is_real(t) else b.mul)(x, y),
    operator.rshift: lambda b, t, x, y: (b.ashr if t.signed else b.lshr)(x, y),
    operator.lshift: lambda b, t, x, y: b.shl(x, y),
    operator.and_: lambda b, t, x, y: b.and_(x, y),
    operator.or_: lambda b, t, x, y: b.or_(x, y),
    operator.xor: lambda b, t, x, y: b.xor(x, y),
}


def _float_function(name: str, *operands: Any) -> Any:
    def body(builder: Any, *vectors: Any) -> Any:
        signature = ir.FunctionType(vectors[0].type, [vector.type for vector in vectors])
        full_name = f"llvm.{name}.v{vectors[0].type.count}f32"
        function = numba().core.cgutils.get_or_insert_function(builder.module, signature, full_name)
        return builder.call(function, vectors)

    return _operation(_like(operands, numba().float32), operands, numba().float32, body)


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
    """A scalar in every lane of a whole row."""
    return _operation(_like((scalar,), scalar), (scalar,), scalar, lambda b, x: x)


@intrinsic
def where(_: Any, mask: Any, chosen: Any, otherwise: Any) -> Any:
    """`chosen` in the lanes where `mask` holds, and `otherwise` in the rest. That sets the type."""
    operands, dtype = (mask, chosen, otherwise), getattr(otherwise, "dtype", otherwise)
    return _operation(_like(operands, dtype), operands, dtype, lambda b, *x: b.select(*x))


@intrinsic
def as_bits(_: Any, mask: Any) -> Any:
    """A mask as a word with one bit for each lane."""

    def body(builder: Any, vector: Any) -> Any:
        return builder.zext(builder.bitcast(vector, ir.IntType(mask.width)), ir.IntType(64))

    return _operation(numba().uint64, (mask,), None, body)


@intrinsic
def halves(_: Any, words: Any) -> Any:
    """The low and the high halves of 64-bit lanes, as int32. Numba's targets are little-endian."""
    pair, width = numba().types.UniTuple(_like((words,), numba().int32), 2), words.width

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        both = builder.bitcast(arguments[0], ir.VectorType(ir.IntType(32), 2 * width))
        picks = (ir.VectorType(ir.IntType(32), width)(list(range(i, 2 * width, 2))) for i in (0, 1))
        return context.make_tuple(
            builder, pair, [builder.shuffle_vector(both, both, p) for p in picks]
        )

    return pair(words), emit


def _cast(instruction: str, lanes: Any, dtype: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        target = context.get_value_type(signature.return_type)
        return getattr(builder, instruction)(arguments[0], target)

    return _like((lanes,), dtype.dtype)(lanes, dtype), emit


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


@cache
def _part_width() -> int:
    features = numba().config.CPU_FEATURES
    features = numba().core.codegen.get_host_cpu_features() if features is None else features
    return LANES if "+avx512f" in features else LANES // 2


@intrinsic
def part_width(_: Any) -> Any:
    return numba().int64(), lambda *_: ir.IntType(64)(_part_width())


def _address(context: Any, builder: Any, kind: Any, rows: Any, place: Any, vector: Any) -> Any:
    element = builder.gep(context.make_array(kind)(context, builder, rows).data, [place])
    return builder.bitcast(element, context.get_value_type(vector).as_pointer())


def _load(rows: Any, width: int, stride: int) -> Any:
    vector = _vector_type()(rows.dtype, width)

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        place = builder.mul(arguments[1], arguments[1].type(stride))
        return builder.load(_address(context, builder, rows, arguments[0], place, vector), align=64)

    return vector(rows, numba().int64), emit


def _store(rows: Any, width: int, stride: int) -> Any:
    vector = _vector_type()(rows.dtype, width)

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        place = builder.mul(arguments[1], arguments[1].type(stride))
        address = _address(context, builder, rows, arguments[0], place, vector)
        builder.store(arguments[2], address, align=64)

    return numba().void(rows, numba().int64, vector), emit


@intrinsic
def load(_: Any, rows: Any, row: Any) -> Any:
    """One row of an array from `lane_rows`."""
    return _load(rows, LANES, LANES)


@intrinsic
def store(_: Any, rows: Any, row: Any, lanes: Any) -> Any:
    """Overwrite one row of an array from `lane_rows`."""
    return _store(rows, LANES, LANES)


@intrinsic
def load_part(_: Any, rows: Any, place: Any) -> Any:
    """`part_width()` lanes from `place`, which is row · LANES + a multiple of that."""
    return _load(rows, _part_width(), 1)


@intrinsic
def store_part(_: Any, rows: Any, place: Any, lanes: Any) -> Any:
    return _store(rows, _part_width(), 1)
