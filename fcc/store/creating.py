"""Make a new store."""

import os
import shutil
from contextlib import suppress
from pathlib import Path

from fcc.errors import FccError
from fcc.output.files import draft_beside, replacing
from fcc.store import schema
from fcc.store.connection import attach, session
from fcc.store.store_files import log_of

# Clients from DuckDB 1.4 on can open the file. Smaller blocks would turn bit packing off.
_NEW_FILE = "storage_version 'v1.4.0', block_size 65536"
# Defining the views takes longer than a small ingest, so an empty store is kept to copy.
_CACHE = Path(__file__).parent / "__pycache__"


def create(path: Path) -> None:
    """Build it under another name, so that no one ever sees half a store."""
    empty = _CACHE / f"empty-{schema.digest()}.store"
    with draft_beside(path) as draft:
        try:
            shutil.copyfile(empty, draft)
        except OSError:
            draft.unlink(missing_ok=True)
            _build(draft, path)
            _keep(draft, empty)
        log = log_of(path)
        if log.exists() and not path.exists():
            log.unlink()  # Left by a store that was deleted; DuckDB would replay it into this one.
        try:
            os.link(draft, path)  # Unlike a rename, this cannot replace another run's new store.
        except OSError:
            if not path.exists():
                draft.rename(path)


def _build(draft: Path, path: Path) -> None:
    try:
        with session(path) as connection:
            attach(connection, draft, "store", _NEW_FILE)
            connection.execute("use store")
            schema.upgrade(connection, is_new=True)
            connection.execute("checkpoint")
    finally:
        log_of(draft).unlink(missing_ok=True)


def _keep(built: Path, empty: Path) -> None:
    with suppress(OSError, FccError):
        for outdated in _CACHE.glob("empty-*.store"):
            outdated.unlink()
        with replacing(empty) as draft, draft.open("wb") as copy:
            copy.write(built.read_bytes())
            copy.flush()
            os.fsync(copy.fileno())
