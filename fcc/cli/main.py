"""The `fcc` command, and the one place where errors become messages and exit codes."""

import errno
import functools
import io
import os
import sys
from collections.abc import Callable, Sequence
from contextlib import suppress
from pkgutil import resolve_name
from typing import Annotated, Any

import typer

from fcc import __version__
from fcc.cli.command import Command
from fcc.cli.interrupts import ending_on_interrupt
from fcc.cli.printing import notices_on_stderr, tell
from fcc.errors import FccError, InputError

# Each is a function in a module of its name.
COMMANDS = (
    "ingest", "sql", "report", "plot", "claims", "function", "count", "check", "design", "export",
    "merge", "rename", "remove",
)  # fmt: skip
_HOW_TO_GO_ON = " The finished batches are kept: run the same command again to go on."


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"fcc {__version__}")
        raise typer.Exit


def _root(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    """A workbench for function-correcting codes. Start with: fcc ingest --k 3"""


def _explaining_errors(command: Callable[..., None]) -> Callable[..., None]:
    on_interrupt = "Interrupted." + _HOW_TO_GO_ON * (command.__name__ == "ingest")
    grace_seconds = 8 if command.__name__ == "design" else 1.6  # It still verifies its best code.

    @functools.wraps(command)
    def run(**options: Any) -> None:
        try:
            with ending_on_interrupt(on_interrupt, grace_seconds), notices_on_stderr():
                command(**options)
            sys.stdout.flush()
        except FccError as error:
            tell(f"Error: {error}")
            raise typer.Exit(2 if isinstance(error, InputError) else 1) from None
        except MemoryError:
            tell("Error: Out of memory. Ask for less at a time, or lower --jobs.")
            raise typer.Exit(1) from None
        except OSError as error:
            _discard_stdout()
            if is_closed_pipe(error, on_windows=os.name == "nt"):
                return  # The reader, such as `head`, has what it wants.
            where = f" at {error.filename}" if error.filename else ""
            tell(f"Error: {error.strerror or error}{where}. Check the disk and the permissions.")
            raise typer.Exit(1) from None

    return run


def is_closed_pipe(error: OSError, on_windows: bool) -> bool:
    as_windows_says_it = on_windows and error.errno == errno.EINVAL and error.filename is None
    return isinstance(error, BrokenPipeError) or as_windows_says_it


def _discard_stdout() -> None:
    """Python flushes it once more on exit, and would complain."""
    with suppress(OSError):
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def app_of(commands: Sequence[str]) -> typer.Typer:
    app = typer.Typer(
        name="fcc",
        no_args_is_help=True,
        rich_markup_mode=None,
        pretty_exceptions_enable=False,
        context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
    )
    app.callback()(_root)
    for name in commands:
        app.command(cls=Command)(_explaining_errors(resolve_name(f"fcc.cli.{name}:{name}")))
    return app


def __getattr__(name: str) -> typer.Typer:
    """The `app` with every command takes long to build, and a run needs only one of them."""
    if name != "app":
        raise AttributeError(name)
    return app_of(COMMANDS)


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # Windows would write a file in its code page.
            encoding = stream.encoding if stream.isatty() else "utf-8"
            stream.reconfigure(encoding=encoding, errors="backslashreplace")
    try:
        app_of([word for word in sys.argv[1:2] if word in COMMANDS] or COMMANDS)(prog_name="fcc")
    except SystemExit as ending:
        # Every file is closed. Unloading Numba and DuckDB would take a quarter of a short run.
        for stream in (sys.stdout, sys.stderr):
            with suppress(OSError, AttributeError):
                stream.flush()
        os._exit(ending.code if isinstance(ending.code, int) else bool(ending.code))
