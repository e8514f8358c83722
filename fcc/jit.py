"""How every Numba kernel is compiled and cached, and the bit operations that Numba lacks.

Nothing here imports Numba until a kernel is called.
"""

import hashlib
import importlib
import inspect
import pickle
import threading
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache, partial
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any, TypeVar, cast

import numpy as np

from fcc.errors import InputError

Compiled = TypeVar("Compiled", bound=Callable[..., Any])

# Callers allocate every array, so hot loops pay for no reference counts.
_OPTIONS = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}
_CONSTANTS = (int, float, str, tuple, np.generic, np.ndarray)
_LAST_NUMBA_TRIED = (0, 68)
_one_build_at_a_time = threading.RLock()


@cache
def numba() -> Any:
    try:
        module = importlib.import_module("numba")
    except ValueError as error:
        raise InputError(f"Numba refused a setting: {error} Correct the NUMBA_ variable.") from None
    if module.config.DISABLE_JIT:
        raise InputError(
            "NUMBA_DISABLE_JIT is set, but fcc's kernels cannot run as plain Python. Unset it."
        )
    return module


class _Deferred:
    """A function that is handed to Numba at first use, when all that it calls is defined."""

    def __init__(self, function: Callable[..., Any], build: Callable[[Any], Any]) -> None:
        self.function, self.build, self._built = cast(FunctionType, function), build, None

    @property
    def built(self) -> Any:
        if self._built is None:
            with _one_build_at_a_time:
                self._built = self._built or self.build(self.function)
        return self._built

    def __call__(self, *arguments: Any) -> Any:
        return self.built(*arguments)


def kernel(function: Compiled) -> Compiled:
    """Compile an entry point at first use. It releases the GIL and is cached on disk."""

    def build(source: FunctionType) -> Any:
        return _cached(lambda keep: numba().njit(cache=keep, nogil=True, **_OPTIONS), source)

    return cast(Compiled, _Deferred(function, build))


def inlined(function: Compiled) -> Compiled:
    """Compile a part of a kernel. Only kernels can call it."""

    def build(source: FunctionType) -> Any:
        return numba().njit(
            forceinline=True, no_cpython_wrapper=True, pipeline_class=_part_compiler(), **_OPTIONS
        )(_linked(source))

    return cast(Compiled, _Deferred(function, build))


@cache
def _part_compiler() -> Any:
    """Numba would optimise each part and make machine code of it, only to inline its source."""

    class PartCompiler(numba().core.compiler.Compiler):  # type: ignore[misc]
        def compile_extra(self, function: FunctionType) -> Any:
            library = self.state.targetctx.codegen().create_library(function.__qualname__)
            library._optimize_final_module = lambda: None
            library._finalize_final_module = lambda: setattr(library, "_finalized", True)
            self.state.library, self.state.flags.no_compile = library, True
            result, stand_in = super().compile_extra(function), list[None]().append
            self.state.targetctx.insert_user_function(stand_in, result.fndesc, [library])
            return result._replace(entry_point=stand_in)  # It must be a built-in, and unique.

    return PartCompiler if _knows_numbas_insides() else numba().core.compiler.Compiler


@cache
def _variant(original: _Deferred, parts: tuple[tuple[str, object], ...]) -> _Deferred:
    source = original.function
    return _Deferred(
        FunctionType(source.__code__, source.__globals__ | dict(parts)), original.build
    )


def specialised(original: Compiled, **parts: object) -> Compiled:
    """A kernel with some of its globals replaced. Branches that they rule out are not compiled."""
    return cast(Compiled, _variant(original, tuple(sorted(parts.items()))))


def intrinsic(definition: Callable[..., Any]) -> Callable[..., Any]:
    """Define an operation by the LLVM instructions that it emits."""
    return _Deferred(definition, lambda source: numba().extending.intrinsic(source))


def _cached(compiler: Callable[[bool], Any], function: FunctionType) -> Any:
    linked = _linked(function)
    # Numba's cache watches only the kernel's own file, and names its entries after this.
    linked.__qualname__ += "_" + digest_of(function)
    try:
        dispatcher = compiler(True)(linked)
    except RuntimeError:  # No folder can be written, so each process compiles for itself.
        return compiler(False)(linked)
    if _knows_numbas_insides():
        dispatcher._cache.load_overload = partial(_load, dispatcher._cache)
    return dispatcher


def _knows_numbas_insides() -> bool:
    return bool(numba().version_info.short <= _LAST_NUMBA_TRIED)


def _load(kept: Any, signature: Any, context: Any) -> Any:
    """Numba would first import all that it can compile, and SciPy too: half a second."""
    if any(isinstance(kind, numba().types.NumPyRandomGeneratorType) for kind in signature):
        context.refresh()  # Only generators need its runtime.
    try:
        return kept._load_overload(signature, context)
    except (OSError, EOFError, pickle.UnpicklingError):  # as after a power cut
        with suppress(OSError):
            kept.flush()
        return None


def _linked(function: FunctionType) -> FunctionType:
    """A copy that sees Numba's objects in place of the deferred ones."""
    parts = {name: v.built for name, v in _globals_of(function) if isinstance(v, _Deferred)}
    return FunctionType(function.__code__, function.__globals__ | parts)


def _globals_of(function: FunctionType) -> Iterator[tuple[str, object]]:
    bodies = [function.__code__]
    for body in bodies:
        bodies += [inner for inner in body.co_consts if isinstance(inner, CodeType)]
        known = (name for name in body.co_names if name in function.__globals__)
        yield from ((name, function.__globals__[name]) for name in known)


def digest_of(function: FunctionType) -> str:
    """A hash of the files of all that a function calls, and of the constants that they read."""
    homes = {"fcc", function.__module__.partition(".")[0]}
    files, constants, reached = {__file__}, [], [function]
    for caller in reached:
        files.add(caller.__code__.co_filename)
        for name, found in _globals_of(caller):
            value = found.function if isinstance(found, _Deferred) else found
            if isinstance(value, _CONSTANTS):
                shown = value.tobytes() if isinstance(value, np.ndarray) else value
                constants.append(f"{name} = {shown!r}".encode())
            elif isinstance(value, FunctionType | type | ModuleType) and _home(value) in homes:
                files.add(inspect.getfile(value))
                if isinstance(value, FunctionType) and value not in reached:
                    reached.append(value)
    sources = sorted(Path(file).read_bytes() for file in files)
    return hashlib.sha256(b"".join(sources + constants)).hexdigest()[:8]


def _home(value: FunctionType | type | ModuleType) -> str:
    module = value.__name__ if isinstance(value, ModuleType) else value.__module__
    return module.partition(".")[0]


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
