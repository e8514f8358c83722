"""Counts that could not be written wait in a folder beside the store, for the next ingest."""

import logging
import shutil
import tempfile
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path

import numpy as np

from fcc.store import schema
from fcc.store.appending import append
from fcc.store.columns import Rows, joined, row_count
from fcc.store.connection import attach, session
from fcc.store.merging import merge

_COUNTS = {"_batches", "_importance_sums", "_exact_counts", "_exact_sums", "_hit_sums"}
_GAINED_A_PRIOR = {"_points", "_asked", "_batches", "_kept_frames", "_stops", "_importance_sums"}


def set_aside(store: Path, run_id: int, tables: Mapping[str, Sequence[Rows]]) -> None:
    if _COUNTS.isdisjoint(tables):
        return
    draft = _folder(store) / str(run_id)
    try:
        draft.mkdir(parents=True)
        for name, parts in tables.items():
            for number, part in enumerate(joined(parts)):
                np.savez(draft / f"{name}.{number}.npz", allow_pickle=False, **part)
        draft.rename(draft.with_suffix(".ready"))
    except OSError:
        shutil.rmtree(draft, ignore_errors=True)
        with suppress(OSError):
            draft.parent.rmdir()
    else:
        logging.getLogger("fcc").warning(
            "The latest counts are set aside in %s. The next ingest takes them in.", draft.parent
        )


def take_in(store: Path) -> None:
    for folder in sorted(_folder(store).glob("*.ready")):
        with suppress(FileNotFoundError):  # Another run may be taking it in too.
            files = list(folder.iterdir())
            (_take_in_format_1 if folder / "_runs" in files else _take_in)(store, files)
            # Renamed first, so that no one reads a folder that is half gone.
            shutil.rmtree(folder.rename(folder.with_suffix(".done")))
            logging.getLogger("fcc").info("Took in the counts that an earlier run set aside.")
    with suppress(OSError):
        _folder(store).rmdir()


def _take_in(store: Path, files: list[Path]) -> None:
    tables: dict[str, list[Rows]] = {}
    for file in files:
        table = file.name.partition(".")[0]
        with np.load(file) as saved:
            columns = dict(saved)
        if table in _GAINED_A_PRIOR:  # Release 0.2.0 knew only the uniform one.
            columns.setdefault("prior_id", np.zeros(row_count(columns), np.int64))
        tables.setdefault(table, []).append(columns)
    append(store, tables)


def _take_in_format_1(store: Path, files: list[Path]) -> None:
    """Release 0.1.0 left Arrow streams. They become a store of its format, which merges."""
    import polars as pl

    with tempfile.TemporaryDirectory() as scratch:
        old, rows = Path(scratch, "old.duckdb"), Path(scratch, "rows.parquet")
        with session(old) as connection:
            attach(connection, old, "store", "read_write")
            connection.execute(f"use store; {schema.scripts('schema')[0]}")
            connection.execute("update _format set format_version = 1")
            for file in files:
                pl.read_ipc_stream(file.read_bytes()).write_parquet(rows)
                connection.execute(
                    f'insert into "{file.name}" by name from read_parquet(?)', [str(rows)]
                )
        list(merge(store, [old]))


def _folder(store: Path) -> Path:
    return Path(f"{store}.unsaved")
