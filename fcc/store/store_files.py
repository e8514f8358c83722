"""A store as files: its write-ahead log, copies of both, and who in this process has it open.

On POSIX, closing any descriptor of a file drops all the locks that the process holds on it. So
while the user's own DuckDB connection has the store open, fcc must not so much as open and close
it.
"""

import os
import shutil
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from fcc.errors import FccError

_CHUNK_BYTES = 1 << 22
_TRIES_TO_COPY = 5
_inherited: set[tuple[int, int]] = set()  # A fork passes on descriptors, but not their locks.


def log_of(store: Path, suffix: str = ".wal") -> Path:
    """Where DuckDB keeps the last writes. It takes a `?` for the start of a URL's query."""
    before, mark, after = os.path.realpath(store).partition("?")
    return Path(f"{before}{suffix}{mark}{after}")


def _open_files() -> Iterator[tuple[int, os.stat_result]]:
    folder = next((each for each in map(Path, ("/proc/self/fd", "/dev/fd")) if each.is_dir()), None)
    for entry in folder.iterdir() if folder and os.name == "posix" else ():
        with suppress(OSError):
            yield int(entry.name), os.fstat(int(entry.name))


if hasattr(os, "register_at_fork"):
    os.register_at_fork(
        after_in_child=lambda: _inherited.update((fd, facts.st_ino) for fd, facts in _open_files())
    )


def own_descriptor(store: Path) -> int | None:
    """The one by which this process has the store open, if it has."""
    with suppress(OSError):
        wanted = store.stat()
        for descriptor, facts in _open_files():
            if os.path.samestat(facts, wanted) and (descriptor, facts.st_ino) not in _inherited:
                return descriptor
    return None


def _logs_of(store: Path) -> list[Path]:
    """While DuckDB moves its log into the file, new writes go to a second one."""
    return [log_of(store), log_of(store, ".wal.checkpoint")]


def copy_store(store: Path, copy: Path) -> None:
    """With its logs, and as they were at one moment."""

    def state() -> list[tuple[int, int]]:
        facts = [file.stat() for file in (store, *_logs_of(store)) if file.exists()]
        return [(each.st_mtime_ns, each.st_size) for each in facts]

    for _ in range(_TRIES_TO_COPY):
        with suppress(FileNotFoundError):  # A checkpoint took the log away meanwhile.
            before = state()
            _copy_file(store, copy)
            for log, its_copy in zip(_logs_of(store), _logs_of(copy), strict=True):
                its_copy.unlink(missing_ok=True)
                if log.exists():
                    shutil.copyfile(log, its_copy)
            if state() == before:
                return
    raise FccError(f"{store} keeps changing. Let the program that writes it finish first.")


def _copy_file(store: Path, copy: Path) -> None:
    if (descriptor := own_descriptor(store)) is None:
        shutil.copyfile(store, copy)
        return
    with copy.open("wb") as out:
        while chunk := os.pread(descriptor, _CHUNK_BYTES, out.tell()):
            out.write(chunk)
