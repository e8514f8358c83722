"""The operations on 64-bit words that Numba lacks."""

from collections.abc import Callable
from typing import Any

from fcc.compiling.kernels import intrinsic
from fcc.compiling.numba_internals import numba


def _on_word(result: str, emit: Callable[[Any, Any], Any]) -> Any:
    signature = getattr(numba(), result)(numba().uint64)
    return signature, lambda context, builder, signature, arguments: emit(builder, arguments[0])


@intrinsic
def popcount(_: Any, word: Any) -> Any:
    """The number of ones in a 64-bit word."""
    return _on_word("int64", lambda builder, bits: builder.ctpop(bits))


@intrinsic
def lowest_one(_: Any, word: Any) -> Any:
    """The position of the lowest one in a 64-bit word that is not zero."""
    from llvmlite import ir

    return _on_word("uint64", lambda builder, bits: builder.cttz(bits, ir.IntType(1)(1)))


@intrinsic
def without_lowest_one(_: Any, word: Any) -> Any:
    """A 64-bit word with its lowest one cleared."""
    return _on_word(
        "uint64", lambda builder, bits: builder.and_(bits, builder.sub(bits, bits.type(1)))
    )


@intrinsic
def signed(_: Any, word: Any) -> Any:
    """The same 64 bits as a signed integer."""
    return _on_word("int64", lambda builder, bits: bits)
