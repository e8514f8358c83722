"""How every Numba kernel is compiled and cached.

Nothing here imports Numba until a kernel is called.
"""

import hashlib
import inspect
import threading
from collections.abc import Callable, Iterator
from functools import cache, partial
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any, TypeVar, cast

import numpy as np

from fcc.compiling.numba_internals import knows_numbas_insides, load_quickly, numba, part_compiler

Compiled = TypeVar("Compiled", bound=Callable[..., Any])

# Callers allocate every array, so hot loops pay for no reference counts.
_OPTIONS = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}
_CONSTANTS = (int, float, str, tuple, np.generic, np.ndarray)
_one_build_at_a_time = threading.RLock()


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
            forceinline=True, no_cpython_wrapper=True, pipeline_class=part_compiler(), **_OPTIONS
        )(_linked(source))

    return cast(Compiled, _Deferred(function, build))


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
    if knows_numbas_insides():
        dispatcher._cache.load_overload = partial(load_quickly, dispatcher._cache)
    return dispatcher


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
