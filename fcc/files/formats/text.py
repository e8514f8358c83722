"""From a file's bytes to its text."""

import codecs
import logging
import re
from pathlib import Path

from fcc.errors import InputError

MAX_BYTES = 8 << 20

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_NOT_TEXT = "It is not a text file. Save it as CSV, plain text, .npy, .mat, .xlsx or .ods."


def read_bytes(path: Path, most: int = MAX_BYTES) -> bytes:
    """Errors leave it to the caller to name the file."""
    try:
        with path.expanduser().open("rb") as file:
            raw = file.read(most + 1)
    except OSError as error:
        raise InputError(f"{error.strerror}. Give the path of a file that you can read.") from None
    check_size(len(raw), "It is", most)
    return raw


def check_size(size: int, subject: str = "Unpacked, it is", most: int = MAX_BYTES) -> None:
    if size > most:
        raise InputError(f"{subject} larger than the limit of {most >> 20:,} MB. Split it.")


def read_text(path: Path) -> str:
    return as_text(read_bytes(path), path)


def as_text(raw: bytes, path: Path) -> str:
    """With plain line ends and spaces."""
    text = _decode(raw, path)
    if "\0" in text:
        raise InputError(_NOT_TEXT)
    text = re.sub("[\ufeff\u200b]", "", text).rstrip("\x1a")
    return re.sub("[\xa0\u2009\u202f]", " ", re.sub("\r*\n|\r", "\n", text))


def _decode(raw: bytes, path: Path) -> str:
    encoding = next((name for mark, name in _MARKS if raw.startswith(mark)), None)
    if encoding is None and raw.count(0) > len(raw) // 3:
        encoding = "utf-16-be" if raw[::2].count(0) > raw[1::2].count(0) else "utf-16-le"
    try:
        return raw.decode(encoding or "utf-8")
    except UnicodeDecodeError:
        if encoding or 0 in raw:
            raise InputError(_NOT_TEXT) from None
    # Bits read the same in every code page. Only names can come out wrong.
    logging.getLogger("fcc").warning(
        "%s is not UTF-8, so it was read as Windows-1252. If a name looks wrong, save it as UTF-8.",
        path,
    )
    return raw.decode("cp1252", errors="replace")
