"""Open a store to read or to write; create it; upgrade it."""

import os
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from fcc.errors import InputError
from fcc.output.files import draft_beside
from fcc.store import schema
from fcc.store.connection import (
    Connection,
    StoreUnavailableError,
    attach,
    damaged,
    not_a_store,
    session,
)

# Clients from DuckDB 1.4 on can open the file. Smaller blocks would turn bit packing off.
_NEW_FILE = "storage_version 'v1.4.0', block_size 65536"
_READ_THROUGH_BYTES = 32 << 20


@contextmanager
def reading(path: Path) -> Iterator[Connection]:
    """A connection that cannot change the store. An older store is upgraded first."""
    with _as_it_is(path) as connection:
        if schema.is_current(connection, path):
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
        _create(Path(os.path.realpath(path)) if os.path.lexists(path) else path)
    elif not _examine(path):
        _upgrade(path)


@contextmanager
def as_source(path: Path) -> Iterator[Path]:
    """A sound store in the current format with the contents of `path`, which stays as it is."""
    if _examine(path):
        yield path
    else:
        with _upgraded_copy(path) as copy:
            yield copy


def _upgrade(path: Path) -> None:
    with writing(path):
        pass


@contextmanager
def _upgraded_copy(path: Path) -> Iterator[Path]:
    with tempfile.TemporaryDirectory() as folder:
        copy = Path(folder, "copy.duckdb")
        for suffix in ("", ".wal"):
            with suppress(FileNotFoundError):
                shutil.copyfile(f"{path}{suffix}", f"{copy}{suffix}")
        _upgrade(copy)
        yield copy


def _exists(path: Path) -> bool:
    return os.access(path, os.F_OK)  # Path.exists raises for a name that is too long.


def _create(path: Path) -> None:
    """Build it under another name, so that no one ever sees half a store."""
    with draft_beside(path) as draft:
        try:
            with session(path) as connection:
                attach(connection, draft, "store", _NEW_FILE)
                connection.execute("use store")
                schema.upgrade(connection, is_new=True)
                connection.execute("checkpoint")
        finally:
            Path(f"{draft}.wal").unlink(missing_ok=True)
        log = Path(f"{path}.wal")
        if log.exists() and not path.exists():
            log.unlink()  # Left by a store that was deleted; DuckDB would replay it into this one.
        try:
            os.link(draft, path)  # Unlike a rename, this cannot replace another run's new store.
        except OSError:
            if not path.exists():
                draft.rename(path)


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


def _examine(path: Path) -> bool:
    """Check a file without writing to it, and tell whether its format is the current one."""
    with _as_it_is(path) as connection:
        current = schema.is_current(connection, path)
        _look_for_damage(connection, path)
        return current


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
