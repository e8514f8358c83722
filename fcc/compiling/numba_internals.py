"""Numba, imported at first use, and two shortcuts that lean on its insides.

The shortcuts turn off past the last version tried. Raise that after running the tests.
"""

import importlib
from collections.abc import Callable
from contextlib import suppress
from functools import cache, partial
from types import FunctionType
from typing import Any

from fcc.errors import InputError

_LAST_NUMBA_TRIED = (0, 68)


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


def _knows_numbas_insides() -> bool:
    return bool(numba().version_info.short <= _LAST_NUMBA_TRIED)


@cache
def part_compiler() -> Any:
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


def tune_cache(dispatcher: Any) -> None:
    kept = getattr(dispatcher, "_cache", None)
    if kept is not None and hasattr(kept, "save_overload"):
        kept.save_overload = partial(_save_if_possible, kept, kept.save_overload)
    if kept is not None and _knows_numbas_insides():
        kept.load_overload = partial(_load_quickly, kept)


def _save_if_possible(
    kept: Any, save: Callable[[Any, Any], None], signature: Any, code: Any
) -> None:
    """On a full disk, say, the kernel still runs, and the next process compiles it again."""
    try:
        save(signature, code)
    except OSError:
        with suppress(OSError):
            kept.flush()  # Its index may now point to a file that an older entry left.


def _load_quickly(kept: Any, signature: Any, context: Any) -> Any:
    """Numba would first import all that it can compile, and SciPy too: half a second."""
    if any(isinstance(kind, numba().types.NumPyRandomGeneratorType) for kind in signature):
        context.refresh()  # Only generators need its runtime.
    return kept._load_overload(signature, context)
