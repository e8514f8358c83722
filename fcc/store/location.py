"""Which file is the store."""

import os
from pathlib import Path
from typing import TypeAlias

from fcc.errors import InputError

StorePath: TypeAlias = str | os.PathLike[str] | None

DEFAULT_STORE = Path("data", "fcc.duckdb")


def store_path(db: StorePath) -> Path:
    return Path(db or os.environ.get("FCC_DB") or DEFAULT_STORE).expanduser()


def refuse_to_overwrite(output: Path, store: Path) -> None:
    is_the_store = output.exists() and store.exists() and output.samefile(store)
    if is_the_store or output.name.endswith((".duckdb", ".duckdb.wal")):
        raise InputError(f"--output {output} would replace a store. Give another name.")
