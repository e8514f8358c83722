"""Collect a run's rows, and write them now and then, so that the store is mostly free."""

import platform
import secrets
import time
from contextlib import suppress
from importlib.metadata import version
from pathlib import Path
from types import TracebackType
from typing import Self

from fcc import __version__
from fcc.store import unsaved
from fcc.store.appending import SINGLE_FRAMES, append
from fcc.store.code_rows import now
from fcc.store.columns import Rows, Tables, row_count, rows
from fcc.store.connection import StoreUnavailableError

_FLUSH_SECONDS = 2.0
_FLUSH_ROWS = 1_000_000
_PATIENCE_ON_FAILURE = 0.5
# Quick to redo. Single frames are also valid only after those before them.
_NOT_WORTH_SAVING = {*SINGLE_FRAMES, "_names", "_codes", "_functions", "_priors"}


class Recorder:
    """Rows added together are written together. Leaving the block writes what is left.

    Rows that cannot be written are set aside next to the store, and the next run takes them in.
    """

    def __init__(self, path: Path, command: str) -> None:
        self.path = path
        self.run_id = secrets.randbits(63)
        libraries = (f"{name} {version(name)}" for name in ("duckdb", "numba", "numpy"))
        self._run = rows(
            run_id=self.run_id,
            started_at=now(),
            command=command,
            fcc_version=__version__,
            versions=", ".join([f"Python {platform.python_version()}", *libraries]),
        )
        self._waiting: list[Tables] = []
        self._rows = 0
        self._flushed_at = time.monotonic()

    def __enter__(self) -> Self:
        unsaved.take_in(self.path)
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
            tables, self._waiting = self._tables(), []
            unsaved.set_aside(self.path, self.run_id, tables)

    def add(self, tables: Tables) -> None:
        self._waiting.append(tables)
        self._rows += sum(map(row_count, tables.values()))

    def flush_if_due(self) -> None:
        if self._rows >= _FLUSH_ROWS or time.monotonic() - self._flushed_at >= _FLUSH_SECONDS:
            self.flush()

    def flush(self, patience: float | None = None) -> None:
        if self._rows:
            append(self.path, self._tables(), patience)
        self._waiting, self._rows, self._flushed_at = [], 0, time.monotonic()

    def _tables(self) -> dict[str, list[Rows]]:
        parts = {"_runs": [self._run]}
        for tables in self._waiting:
            for name, part in tables.items():
                parts.setdefault(name, []).append(part)
        return parts

    def _keep_only_counts(self) -> None:
        self._waiting = [each for each in self._waiting if _NOT_WORTH_SAVING.isdisjoint(each)]
