"""An exported file ends in its checksum, so that a later export knows what it may replace."""

import hashlib
from collections.abc import Mapping
from contextlib import ExitStack
from pathlib import Path

from fcc.errors import InputError
from fcc.output.files import replacing

_SEAL = b"/* fcc export replaces this file only while its checksum is "


def write_sealed(texts: Mapping[Path, str], name: str) -> None:
    """All of the files, or none."""
    for path in texts:
        if path.exists() and not (path.is_file() and _is_intact(path.read_bytes(), name)):
            raise InputError(
                f"{path} is there already, and `fcc export --name {name}` did not write it as it "
                "stands. Move it away, or give another --name or --output."
            )
    with ExitStack() as stack:
        for path, text in texts.items():
            stack.enter_context(replacing(path)).write_bytes(_sealed(f"{text}\n".encode(), name))


def _sealed(body: bytes, name: str) -> bytes:
    checksum = hashlib.sha256(name.encode() + body).hexdigest()[:12]
    return body + _SEAL + f"{checksum}. */\n".encode()


def _is_intact(content: bytes, name: str) -> bool:
    content = content.replace(b"\r\n", b"\n")  # as Git may check it out on Windows
    return content == _sealed(content.rpartition(_SEAL)[0], name)
