"""Add other stores to this one."""

from collections.abc import Iterator, Sequence
from contextlib import ExitStack
from pathlib import Path
from typing import NamedTuple

from fcc.errors import InputError
from fcc.store.appending import IDENTITIES, insert_missing
from fcc.store.connection import attach
from fcc.store.opening import as_source, prepare, writing


class Merged(NamedTuple):
    source: Path
    added: dict[str, int]  # rows, by table


def merge(path: Path, others: Sequence[Path]) -> Iterator[Merged]:
    """Merge each in one transaction. All are checked first, and none is changed."""
    with ExitStack() as stack:
        sources = [stack.enter_context(as_source(other)) for other in others]
        if itself := [other for other in others if path.exists() and other.samefile(path)]:
            raise InputError(f"{itself[0]} is the store itself. Name the other stores only.")
        prepare(path)
        for other, source in zip(others, sources, strict=True):
            with writing(path) as connection:
                attach(connection, source, "other", "read_only")
                tables = {table: f"other.{table}" for table in IDENTITIES}
                added = insert_missing(connection, tables, lone_runs=True)
            yield Merged(other, added)
