"""Collect a run's rows, and write them now and then, so that the store is mostly free."""

import logging
import platform
import secrets
import shutil
import time
from collections.abc import Mapping
from contextlib import suppress
from datetime import UTC, datetime
from importlib.metadata import version
from pathlib import Path
from types import TracebackType
from typing import Self

import pyarrow as pa

from fcc import __version__
from fcc.store.appending import append
from fcc.store.connection import StoreUnavailableError

_FLUSH_SECONDS = 2.0
_FLUSH_ROWS = 1_000_000
_PATIENCE_ON_FAILURE = 0.5
# Quick to redo. Single frames are also valid only after those before them.
_NOT_WORTH_SAVING = {"frames", "_codes", "_functions"}


class Recorder:
    """Rows added together are written together. Leaving the block writes what is left.

    Rows that cannot be written are set aside next to the store, and the next run takes them in.
    """

    def __init__(self, path: Path, command: str) -> None:
        self.path = path
        self.run_id = secrets.randbits(63)
        libraries = (f"{name} {version(name)}" for name in ("duckdb", "numba", "numpy"))
        run = {
            "run_id": self.run_id,
            "started_at": datetime.now(UTC).replace(tzinfo=None),
            "command": command.encode(errors="replace").decode(),
            "fcc_version": __version__,
            "versions": ", ".join([f"Python {platform.python_version()}", *libraries]),
        }
        self._run = pa.Table.from_pylist([run])
        self._waiting: list[Mapping[str, pa.Table]] = []
        self._rows = 0
        self._flushed_at = time.monotonic()

    def __enter__(self) -> Self:
        for folder in sorted(_unsaved_folder(self.path).glob("*.ready")):
            with suppress(FileNotFoundError):  # Another run may be taking it in too.
                append(self.path, {file.name: _read(file) for file in folder.iterdir()})
                # Renamed first, so that no one reads a folder that is half gone.
                shutil.rmtree(folder.rename(folder.with_suffix(".done")))
                logging.getLogger("fcc").info("Took in the counts that an earlier run set aside.")
        with suppress(OSError):
            _unsaved_folder(self.path).rmdir()
        return self

    def __exit__(
        self, kind: type[BaseException] | None, error: BaseException | None, _: TracebackType | None
    ) -> None:
        try:
            if error is None:
                self.flush()
            elif not isinstance(error, StoreUnavailableError):
                self._keep_only_counts()
                with suppress(StoreUnavailableError):
                    self.flush(_PATIENCE_ON_FAILURE)
        finally:
            self._keep_only_counts()
            self._set_aside()

    def add(self, tables: Mapping[str, pa.Table]) -> None:
        self._waiting.append(tables)
        self._rows += sum(len(rows) for rows in tables.values())

    def flush_if_due(self) -> None:
        if self._rows >= _FLUSH_ROWS or time.monotonic() - self._flushed_at >= _FLUSH_SECONDS:
            self.flush()

    def flush(self, patience: float | None = None) -> None:
        if self._rows:
            append(self.path, self._tables(), patience)
        self._waiting, self._rows, self._flushed_at = [], 0, time.monotonic()

    def _tables(self) -> dict[str, pa.Table]:
        parts = {"_runs": [self._run]}
        for tables in self._waiting:
            for name, rows in tables.items():
                parts.setdefault(name, []).append(rows)
        return {name: pa.concat_tables(rows).combine_chunks() for name, rows in parts.items()}

    def _keep_only_counts(self) -> None:
        self._waiting = [rows for rows in self._waiting if _NOT_WORTH_SAVING.isdisjoint(rows)]

    def _set_aside(self) -> None:
        tables, self._waiting = self._tables(), []
        if not tables.keys() & {"frame_counts", "_importance_sums", "_exact_counts"}:
            return
        draft = _unsaved_folder(self.path) / str(self.run_id)
        try:
            draft.mkdir(parents=True)
            for name, rows in tables.items():
                with pa.ipc.new_stream(str(draft / name), rows.schema) as writer:
                    writer.write_table(rows)
            draft.rename(draft.with_suffix(".ready"))
        except OSError:
            shutil.rmtree(draft, ignore_errors=True)
            with suppress(OSError):
                draft.parent.rmdir()
        else:
            logging.getLogger("fcc").warning(
                "The latest counts are set aside in %s. The next ingest takes them in.",
                draft.parent,
            )


def _unsaved_folder(store: Path) -> Path:
    return Path(f"{store}.unsaved")


def _read(file: Path) -> pa.Table:
    return pa.ipc.open_stream(file.read_bytes()).read_all()
