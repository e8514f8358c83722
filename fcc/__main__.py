"""The `fcc` command. It imports next to nothing until Ctrl-C has a handler."""

import _signal  # type: ignore[import-not-found]  # `signal` would first load enum and more.
import gc
import os
import sys


def end_at_once(*_: object) -> None:
    """Before a command starts and after it ends, there is nothing to clean up."""
    os.write(2, b"Interrupted.\n")
    os._exit(130)


def main() -> None:
    if _signal.getsignal(_signal.SIGINT) is _signal.default_int_handler:
        _signal.signal(_signal.SIGINT, end_at_once)
    gc.set_threshold(100_000)  # Imports and compiling make many objects, and free few.
    # Each call to DuckDB gives up the interpreter, and would wait 5 ms for it while Numba loads.
    sys.setswitchinterval(0.0005)
    from fcc.cli import main as commands

    commands.main()


if __name__ == "__main__":
    main()
