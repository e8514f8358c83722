"""What names a kernel in the cache: a hash of the code that is compiled, as it is in memory.

The files on disk will not do. They may have changed since they were imported, as when a notebook
outlives an update, and then old machine code would be kept under the new files' name.
"""

import hashlib
import inspect
from collections.abc import Iterator
from types import CodeType, FunctionType, ModuleType

import numpy as np

_PLAIN = (int, float, str, bytes, np.generic, type(None), type(...))


def globals_of(function: FunctionType) -> Iterator[tuple[str, object]]:
    """Those that it reads, also in its inner functions."""
    for name in _names_in(function.__code__):
        if name in function.__globals__:
            yield name, function.__globals__[name]


def _names_in(code: CodeType) -> Iterator[str]:
    yield from code.co_names
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _names_in(constant)


def digest_of(kernel: FunctionType, *compilers: object) -> str:
    """Of a kernel and of how it is compiled, with all that those reach in fcc or its package."""
    packages = {"fcc", kernel.__module__.partition(".")[0]}
    digest = hashlib.sha256()
    numbers: dict[int, tuple[int, object]] = {}  # It holds each object, so that no id is reused.

    def add(value: object) -> None:
        digest.update(type(value).__name__.encode())
        if isinstance(value, _PLAIN):
            digest.update(repr(value).encode())
        elif isinstance(value, np.ndarray):
            add((value.dtype.str, value.shape, value.tobytes()))
        elif isinstance(value, tuple | list):
            add(len(value))
            for item in value:
                add(item)
        elif isinstance(value, dict):
            add(list(value.items()))
        elif isinstance(value, set | frozenset):
            add(sorted(map(repr, value)))
        elif isinstance(value, CodeType):
            add((value.co_code, value.co_consts, value.co_names, value.co_exceptiontable))
            add(value.co_varnames[: value.co_argcount])
        elif id(value) in numbers:
            add(numbers[id(value)][0])
        else:
            numbers[id(value)] = len(numbers), value
            add(_contents(value, packages))

    add((kernel, compilers))
    return digest.hexdigest()[:16]


def _contents(value: object, packages: set[str]) -> object:
    if isinstance(value, ModuleType):
        is_ours = value.__name__.partition(".")[0] in packages
        members = vars(value).items() if is_ours else ()
        return value.__name__, [member for member in members if not member[0].startswith("__")]
    if str(getattr(value, "__module__", "")).partition(".")[0] not in packages:
        return str(getattr(value, "__name__", ""))
    if isinstance(value, type):  # Machine code knows the fields of a named tuple by their places.
        return value.__name__, inspect.get_annotations(value)
    if isinstance(value, FunctionType):
        cells = [cell.cell_contents for cell in value.__closure__ or ()]
        return (
            value.__code__,
            value.__defaults__,
            value.__annotations__,
            cells,
            [*globals_of(value)],
        )
    return getattr(value, "__wrapped__", None)  # as for a part of a kernel, or a cached function
