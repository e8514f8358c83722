"""Write a file whole or not at all."""

import errno
import secrets
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from fcc.errors import FccError, InputError

_BAD_PATH = {errno.ENOENT, errno.ENOTDIR, errno.EEXIST, errno.EISDIR, errno.ENAMETOOLONG}


@contextmanager
def draft_beside(path: Path) -> Iterator[Path]:
    """A free name in the folder of `path`, which is made if need be. It is cleared afterwards."""
    draft = path.parent / f".fcc-{secrets.token_hex(6)}{path.suffix}"
    try:
        if path.is_dir():
            raise InputError(f"{path} is a folder. Give the name of a file.")
        path.parent.mkdir(parents=True, exist_ok=True)
        draft.touch()
        draft.unlink()
        yield draft
    except OSError as error:
        kind = InputError if error.errno in _BAD_PATH else FccError
        raise kind(
            f"Cannot write {path}: {error.strerror or error}. "
            "Give a path in a folder that you can write and that has room."
        ) from None
    finally:
        with suppress(OSError):
            draft.unlink()


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yield a draft to write. It takes the place of `path` only if all goes well."""
    if _is_stream(path):
        yield path
        return
    target = path.resolve() if path.is_symlink() else path
    with draft_beside(target) as draft:
        yield draft
        draft.replace(target)


def check_writable(path: Path) -> None:
    """Fail now, and not after long work."""
    if not _is_stream(path):
        with draft_beside(path):
            pass


def _is_stream(path: Path) -> bool:
    return path.is_char_device() or path.is_fifo()
