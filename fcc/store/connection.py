"""Attach a file for a moment, wait if it is taken, and explain what goes wrong.

One process that writes a DuckDB file locks out all others, so nothing here keeps one open.
"""

import logging
import math
import os
import re
import threading
import time
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, suppress
from contextvars import ContextVar
from pathlib import Path
from typing import TypeAlias

import duckdb

from fcc.errors import FccError, InputError, quoted
from fcc.store.store_files import log_of, own_descriptor

Connection: TypeAlias = duckdb.DuckDBPyConnection

_PATIENCE_SECONDS = 60
_NOTICE_AFTER_SECONDS = 1
_TAKEN = re.compile("Could not set lock|file handle conflict|already open in|by another process")
_THIS_PROCESS = "another connection in this Python process"
_NO_ROOM = re.compile("No space left|File too large|quota exceeded|not enough space")
_NO_ACCESS = re.compile("Permission denied|Read-only file system|Access is denied")
_DAMAGE = re.compile(
    "corrupt|checksum|enough bytes|Could not read (all|from)|deserialize",
    re.IGNORECASE,
)

# File locks belong to the process, so they do not keep its threads apart.
_locks = [threading.RLock()]
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=lambda: _locks.append(threading.RLock()))


def one_thread_at_a_time() -> AbstractContextManager[object]:
    return _locks[-1]


class StoreUnavailableError(FccError):
    """The store is sound, but cannot be written or opened just now."""


_idle_engines: ContextVar[list[Connection] | None] = ContextVar("idle_engines", default=None)


@contextmanager
def reusing_engines() -> Iterator[None]:
    """Within this block, sessions share an engine: starting one costs more than most appends."""
    if _idle_engines.get() is not None:
        yield
        return
    idle: list[Connection] = []
    token = _idle_engines.set(idle)
    try:
        yield
    finally:
        _idle_engines.reset(token)
        for engine in idle:
            engine.close()


@contextmanager
def session(path: Path) -> Iterator[Connection]:
    """An engine with nothing attached yet. Its failures are reported as those of `path`."""
    with one_thread_at_a_time():
        idle = _idle_engines.get()
        engine = (
            idle.pop() if idle else duckdb.connect(config={"autoinstall_known_extensions": False})
        )
        try:
            with engine.cursor() as connection:
                # A name in a query must never be taken for one of our Python variables.
                connection.execute(
                    "set enable_progress_bar = false; set python_enable_replacements = false"
                )
                yield connection
            if idle is not None:
                engine.execute("detach database if exists store")
                idle.append(engine)
        except RuntimeError as error:
            if str(error) == "Query interrupted":
                raise KeyboardInterrupt from None
            raise
        except duckdb.Error as error:
            raise explained(error, path) from None
        finally:
            if not idle or idle[-1] is not engine:
                with suppress(duckdb.Error):
                    engine.close()


def attach(
    connection: Connection, path: Path, alias: str, options: str, patience: float | None = None
) -> None:
    """Attach `path`, and wait up to `patience` seconds while another program holds it."""
    patience = _default_patience() if patience is None else patience
    statement = f"attach {literal(os.path.realpath(path))} as {alias} (type duckdb, {options})"
    started, noticed = time.monotonic(), False
    while holder := _try_to_attach(connection, statement, path):
        waited = time.monotonic() - started
        if waited >= patience:
            raise StoreUnavailableError(
                f"Gave up on {path} after {patience:g} s: {holder} holds it. "
                "Close it there, or set FCC_LOCK_TIMEOUT to wait longer."
            )
        if waited >= _NOTICE_AFTER_SECONDS and not noticed:
            noticed = True
            logging.getLogger("fcc").warning(
                "%s is held by %s. Waiting up to %g s for it.", path, holder, patience
            )
        time.sleep(0.02)
    if "read_only" not in options and "?" in str(log_of(path).parent):
        log_of(path).parent.mkdir(parents=True, exist_ok=True)


def _try_to_attach(connection: Connection, statement: str, path: Path) -> str | None:
    """Returns who holds the file, if that is why it failed."""
    if own_descriptor(path) is not None:
        return _THIS_PROCESS
    try:
        connection.execute(statement)
    except duckdb.Error as error:
        if not is_taken(str(error), path, on_windows=os.name == "nt"):
            raise explained(error, path) from None
        return _holder(str(error))
    return None


def is_taken(message: str, path: Path, on_windows: bool) -> bool:
    """Windows gives the cause in the user's language, so there the file's state must tell."""
    if _TAKEN.search(message):
        return True
    could_open = path.is_file() and os.access(path, os.R_OK | os.W_OK)
    return (
        on_windows
        and could_open
        and "Cannot open file" in message
        and not _NO_ACCESS.search(message)
    )


def literal(text: str) -> str:
    """A string for the few statements that take no parameters."""
    return "'" + text.replace("'", "''") + "'"


def not_a_store(path: Path, why: str) -> InputError:
    return InputError(
        f"{path} is not an fcc store: {why}. It was left as it is. Give another path."
    )


def damaged(path: Path, sign: str) -> InputError:
    return InputError(
        f"{path} is damaged ({sign}). It was left as it is. "
        "Restore a copy, or ingest into a new file with --db."
    )


def _bad_log(path: Path) -> InputError:
    log = log_of(path)
    return InputError(
        f"{path} does not open, because DuckDB cannot replay its write-ahead log {log}. Both were "
        "left as they are. Move the log to another name, and the store opens. Only the writes in "
        "the log are lost, and running the last ingest again makes its counts anew."
    )


def explained(error: duckdb.Error, path: Path) -> FccError:
    message = str(error)
    if cause := _NO_ROOM.search(message):
        return StoreUnavailableError(
            f"Cannot write {path}: {cause[0]}. Free some disk space, and run the command again."
        )
    if cause := _NO_ACCESS.search(message):
        return StoreUnavailableError(f"Cannot open {path}: {cause[0]}. Check its permissions.")
    if re.search(r"\bWAL\b", message) and not _quotes_the_user(error) and log_of(path).exists():
        return _bad_log(path)
    if "not a valid DuckDB" in message:
        return not_a_store(path, "it is not a DuckDB file")
    if "newer version of DuckDB" in message or "version number" in message:
        return InputError(f"{path} is from another version of DuckDB. Upgrade fcc and duckdb.")
    first_line = message.splitlines()[0][:200]
    if isinstance(error, duckdb.OutOfMemoryException):
        return FccError(f"DuckDB ran out of memory on {path}. Ask for less at a time.")
    if shows_damage(error):
        return damaged(path, first_line)
    return FccError(
        f"DuckDB failed on {path}: {first_line.rstrip('.')}. Nothing shows that the file is "
        "harmed. If you altered one of fcc's tables, undo that; or else report this message."
    )


def shows_damage(error: duckdb.Error) -> bool:
    return not _quotes_the_user(error) and bool(_DAMAGE.search(str(error)))


def _quotes_the_user(error: duckdb.Error) -> bool:
    """These kinds of error may, so their words are no evidence."""
    return isinstance(error, duckdb.ProgrammingError | duckdb.DataError)


def _holder(message: str) -> str:
    if "file handle conflict" in message:
        return _THIS_PROCESS
    named = re.search(r"(?:held in|open in)\s+(.*?\(PID \d+\))", message, re.DOTALL)
    return named[1].strip() if named else "another program"


def _default_patience() -> float:
    setting = os.environ.get("FCC_LOCK_TIMEOUT") or _PATIENCE_SECONDS
    with suppress(ValueError):
        if 0 <= float(setting) <= math.inf:
            return float(setting)
    raise InputError(f"FCC_LOCK_TIMEOUT is {quoted(setting)}. Set it to a number of seconds.")
