"""Open a store to read or to write, and upgrade it."""

import os
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

from fcc.errors import InputError
from fcc.store import schema, views
from fcc.store.connection import (
    Connection,
    StoreUnavailableError,
    attach,
    damaged,
    not_a_store,
    one_thread_at_a_time,
    session,
)
from fcc.store.creating import create
from fcc.store.store_files import copy_store, own_descriptor

_READ_THROUGH_BYTES = 32 << 20


@contextmanager
def reading(path: Path) -> Iterator[Connection]:
    """A connection that cannot change the store. Its format and views are mended first."""
    if _is_open_here(path):
        with _upgraded_copy(path) as copy, _as_it_is(copy) as connection:
            yield connection
        return
    with _as_it_is(path) as connection:
        if _is_ready(connection, path):
            yield connection
            return
    if os.access(path, os.W_OK) and os.access(path.parent, os.W_OK):
        _upgrade(path)
        with _as_it_is(path) as connection:
            yield connection
    else:
        with _upgraded_copy(path) as copy, _as_it_is(copy) as connection:
            yield connection


@contextmanager
def writing(path: Path, patience: float | None = None) -> Iterator[Connection]:
    """A connection that locks out every other process, so keep it short."""
    if not path.exists():
        raise StoreUnavailableError(f"{path} is gone. Put it back, or run the command again.")
    with session(path) as connection:
        attach(connection, path, "store", "read_write", patience)
        connection.execute("use store")
        if not schema.is_current(connection, path):
            schema.upgrade(connection)
        yield connection


def prepare(path: Path) -> None:
    """Make sure that `path` is a sound store in the current format, creating it if need be."""
    if not _exists(path):
        create(Path(os.path.realpath(path)) if os.path.lexists(path) else path)
    elif not _examine(path, notes_clashes=True):
        _upgrade(path)


@contextmanager
def as_source(path: Path) -> Iterator[Path]:
    """A sound store in the current format with the contents of `path`, which stays as it is."""
    if not _is_open_here(path) and _examine(path):
        yield path
    else:
        with _upgraded_copy(path) as copy:
            yield copy


def _is_open_here(path: Path) -> bool:
    """As by the user's own connection in a notebook, and not just by another thread of ours."""
    with one_thread_at_a_time():
        return _exists(path) and path.is_file() and own_descriptor(path) is not None


def _upgrade(path: Path) -> None:
    with writing(path) as connection:
        if not schema.is_whole(connection, path):
            schema.upgrade(connection)


def _is_ready(connection: Connection, path: Path) -> bool:
    return schema.is_current(connection, path) and schema.is_whole(connection, path)


@contextmanager
def _upgraded_copy(path: Path) -> Iterator[Path]:
    with ExitStack() as stack:
        try:
            copy = Path(stack.enter_context(tempfile.TemporaryDirectory()), "copy.duckdb")
            with one_thread_at_a_time():
                copy_store(path, copy)
        except OSError as error:
            raise StoreUnavailableError(
                f"Cannot copy {path} to the temporary folder: {error.strerror or error}. "
                "Free some room, or set TMPDIR to a folder that has it."
            ) from None
        try:
            _upgrade(copy)
        except InputError as error:
            raise InputError(str(error).replace(str(copy), str(path))) from None
        yield copy


def _exists(path: Path) -> bool:
    return os.access(path, os.F_OK)  # Path.exists raises for a name that is too long.


@contextmanager
def _as_it_is(path: Path) -> Iterator[Connection]:
    if not _exists(path):
        raise InputError(
            f"There is no store at {path}. Make one with `fcc ingest --k 3`, or give --db PATH."
        )
    if not path.is_file() or path.stat().st_size == 0:
        raise not_a_store(path, "it is empty" if path.is_file() else "it is not a file")
    with session(path) as connection:
        attach(connection, path, "store", "read_only")
        connection.execute("use store")
        yield connection


def _examine(path: Path, notes_clashes: bool = False) -> bool:
    """Check a file without writing to it, and tell whether it is ready as it is."""
    with _as_it_is(path) as connection:
        is_ready = _is_ready(connection, path)
        _look_for_damage(connection, path)
        if is_ready and notes_clashes:
            views.note_taken_names(connection)
        return is_ready


def _look_for_damage(connection: Connection, path: Path) -> None:
    [(used,)] = connection.sql(
        "select block_size * used_blocks from pragma_database_size() where database_name = 'store'"
    ).fetchall()
    if path.stat().st_size < used:
        raise damaged(path, "it is cut short")
    if used <= _READ_THROUGH_BYTES:
        # DuckDB checks a block's checksum only when it reads the block.
        tables = connection.sql(
            "select table_name from duckdb_tables() "
            "where database_name = 'store' and schema_name = 'main' and "
            "regexp_full_match(table_name, '\\w+')"
        ).fetchall()
        for (table,) in tables:
            connection.sql(f'select bit_xor(hash(columns(*))) from store."{table}"').fetchall()
