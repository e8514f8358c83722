"""How every Numba kernel is compiled, and the bit operations that Numba lacks."""

import hashlib
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.extending import intrinsic as numba_intrinsic

Compiled = TypeVar("Compiled", bound=Callable[..., Any])

# Callers allocate every array, so hot loops pay for no reference counts.
_OPTIONS = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}


@cache
def _digest_of(folder: Path) -> str:
    """Of all the files from which a kernel in this folder may take parts."""
    sources = (file.read_bytes() for file in [Path(__file__), *sorted(folder.glob("*.py"))])
    return hashlib.sha256(b"".join(sources)).hexdigest()[:8]


def kernel(function: Compiled) -> Compiled:
    """Compile an entry point at first use. It releases the GIL and is cached on disk."""
    # Numba's cache watches only the kernel's own file, and names its entries after this.
    function.__qualname__ += "_" + _digest_of(Path(function.__code__.co_filename).parent)
    try:
        return cast(Compiled, numba.njit(cache=True, nogil=True, **_OPTIONS)(function))
    except RuntimeError:  # No folder can be written, so each process compiles for itself.
        return cast(Compiled, numba.njit(nogil=True, **_OPTIONS)(function))


def inlined(function: Compiled) -> Compiled:
    """Compile a part of a kernel. Only kernels can call it."""
    compiler = numba.njit(forceinline=True, no_cpython_wrapper=True, **_OPTIONS)
    return cast(Compiled, compiler(function))


def intrinsic(definition: Callable[..., Any]) -> Callable[..., Any]:
    """Define an operation by the LLVM instructions that it emits."""
    return cast(Callable[..., Any], numba_intrinsic(definition))


@intrinsic
def popcount(_: Any, word: Any) -> Any:
    """The number of ones in a 64-bit word."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.ctpop(arguments[0])

    return numba.int64(numba.uint64), emit


@intrinsic
def lowest_one(_: Any, word: Any) -> Any:
    """The position of the lowest one in a 64-bit word that is not zero."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.cttz(arguments[0], context.get_constant(numba.boolean, True))

    return numba.uint64(numba.uint64), emit


@intrinsic
def without_lowest_one(_: Any, word: Any) -> Any:
    """A 64-bit word with its lowest one cleared."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.and_(arguments[0], builder.sub(arguments[0], arguments[0].type(1)))

    return numba.uint64(numba.uint64), emit
