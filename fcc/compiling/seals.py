"""A checksum beside each file of Numba's cache, which would run damaged machine code unchecked.

This needs only the folder, and that the files have the kernel's name in theirs. So it does not lean
on Numba's insides.
"""

import zlib
from contextlib import suppress
from pathlib import Path

_SEAL = ".crc"


def _entries(folder: Path, name: str) -> list[Path]:
    return [file for file in folder.glob(f"*{name}*") if file.suffix.startswith(".nb")]


def _checksum(file: Path) -> bytes:
    return zlib.crc32(file.read_bytes()).to_bytes(4)


def _seal_of(file: Path) -> Path:
    return file.with_name(file.name + _SEAL)


def remove_damaged(folder: Path, name: str) -> None:
    """Also those with no seal. Raises OSError if one has to stay."""
    for file in _entries(folder, name):
        with suppress(OSError):
            if _seal_of(file).read_bytes() == _checksum(file):
                continue
        file.unlink(missing_ok=True)


def modified_times(folder: Path, name: str) -> dict[Path, int]:
    times = {}
    for file in _entries(folder, name):
        with suppress(OSError):
            times[file] = file.stat().st_mtime_ns
    return times


def seal_new(folder: Path, name: str, before: dict[Path, int]) -> dict[Path, int]:
    """Seal the files that were written since `before`. Returns the times to compare with next."""
    now = modified_times(folder, name)
    for file in now:
        if now[file] != before.get(file):
            with suppress(OSError):
                _seal_of(file).write_bytes(_checksum(file))
    return now
