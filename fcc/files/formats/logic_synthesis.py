"""The truth tables of logic synthesis: Espresso's PLA, and ABC's `.truth`."""

import re

import numpy as np
from numpy.typing import NDArray

from fcc.codes.arrays import all_messages
from fcc.codes.limits import MAX_MESSAGE_BITS, message_bits_for
from fcc.errors import InputError, quoted
from fcc.files.formats.bare_rows import Line
from fcc.files.formats.sources import Evidence, Format
from fcc.files.formats.tables import Block, Row, without_comment

_MAX_OUTPUTS = 256
_KEYWORDS = (".i", ".o", ".p", ".ilb", ".ob", ".type", ".model", ".e", ".end")
# The letters of a type are the sets that its cubes give: f for 1, r for 0 and d for don't-care.
_TYPES = ("f", "fd", "fr", "fdr", "esop")


def is_pla(lines: list[Line]) -> bool:
    return any(re.match(r"\s*\.[io]\s+\d", line.text) for line in lines)


def pla_block(lines: list[Line]) -> Block:
    settings, cubes = _parts(lines)
    k = _count(settings, ".i", MAX_MESSAGE_BITS)
    outputs = _count(settings, ".o", _MAX_OUTPUTS)
    kind = "".join(settings.get(".type", ["fd"]))
    if kind not in _TYPES:
        raise InputError(f"It has .type {quoted(kind)}. Write it as one of {', '.join(_TYPES)}.")
    if settings.get(".p", [str(len(cubes))]) != [str(len(cubes))]:
        raise InputError(
            f"It has {len(cubes):,} cubes, which is not what .p says. Check that the file is whole."
        )
    ones, zeros, open_ = np.zeros((3, 1 << k, outputs), np.bool_)
    for place, cube in cubes:
        if not re.fullmatch(f"[012-]{{{k}}}[0-4~-]{{{outputs}}}", cube):
            raise InputError(
                f"{place}: {quoted(cube)} is not a cube of {k} inputs and {outputs} outputs. "
                "Use 0, 1 and -, or correct .i and .o."
            )
        covered = _covered(cube[:k])
        is_one, is_zero, is_open = (
            [mark in marks for mark in cube[k:]] for marks in ("14", "03", "-2")
        )
        ones[covered] = ones[covered] ^ is_one if kind == "esop" else ones[covered] | is_one
        zeros[covered] |= is_zero
        open_[covered] |= is_open
    cells = np.where(ones, "1", "0")
    if "d" in kind:
        cells[open_ & ~ones] = "-"
    if "r" in kind:
        if (ones & zeros).any():
            raise InputError("Two cubes give one message both 0 and 1. Correct one.")
        cells[~ones & ~zeros] = "-"
    names = _names(settings, ".ilb", "u", k) + _names(settings, ".ob", "y", outputs)
    return _block(names, k, cells.tolist())


def _parts(lines: list[Line]) -> tuple[dict[str, list[str]], list[Line]]:
    settings: dict[str, list[str]] = {}
    cubes = []
    for place, text in lines:
        keyword, *arguments = without_comment(text).split() or [""]
        if not keyword.startswith("."):
            if settings:  # What comes before is a title.
                cubes.append(Line(place, re.sub(r"[\s|]", "", without_comment(text))))
        elif keyword not in _KEYWORDS or keyword in settings:
            raise InputError(
                f"{place}: {quoted(keyword)} is not read here. Give one binary PLA, with "
                ".i, .o and its cubes."
            )
        else:
            settings[keyword] = arguments
    return settings, cubes


def _count(settings: dict[str, list[str]], keyword: str, most: int) -> int:
    text = " ".join(settings.get(keyword, []))
    if not re.fullmatch("[0-9]{1,6}", text) or not 1 <= int(text) <= most:
        raise InputError(
            f"{keyword} is {quoted(text)}. Give a count from 1 to the limit of {most}."
        )
    return int(text)


def _names(settings: dict[str, list[str]], keyword: str, letter: str, count: int) -> list[str]:
    names = settings.get(keyword) or [f"{letter}{number}" for number in range(1, count + 1)]
    if len(names) != count:
        raise InputError(f"{keyword} has {len(names)} names. Give {count}, or remove the line.")
    return names


def _covered(inputs: str) -> NDArray[np.int64]:
    fixed = int("".join("1" if mark in "01" else "0" for mark in inputs), 2)
    ones = int("".join("1" if mark == "1" else "0" for mark in inputs), 2)
    return np.flatnonzero((np.arange(1 << len(inputs)) & fixed) == ones)


def abc_block(lines: list[Line]) -> Block:
    """A line is one output, in bits or in hexadecimal, and it ends with message 0."""
    texts = [without_comment(line.text).strip() for line in lines]
    is_hexadecimal = all(text.lower().startswith("0x") for text in texts)
    outputs: list[str] = []
    for line, text in zip(lines, texts, strict=True):
        if is_hexadecimal and re.fullmatch("0[xX][0-9a-fA-F]+", text):
            text = "".join(f"{int(digit, 16):04b}" for digit in text[2:])
        if not re.fullmatch("[01xX-]+", text) or (outputs and len(text) != len(outputs[0])):
            raise InputError(
                f"{line.place}: {quoted(text)} is not an output. Give bits, or 0x and hexadecimal "
                "digits, with all lines of one length."
            )
        outputs.append(text[::-1])
    if not 1 <= len(outputs) <= _MAX_OUTPUTS:
        raise InputError(f"It has {len(outputs):,} outputs. Give 1 to the limit of {_MAX_OUTPUTS}.")
    k = message_bits_for(len(outputs[0]), "bits on a line")
    names = _names({}, "", "u", k) + _names({}, "", "y", len(outputs))
    return _block(names, k, [list(cells) for cells in zip(*outputs, strict=True)])


def _block(names: list[str], k: int, outputs: list[list[str]]) -> Block:
    rows = [
        Row(f"message {message}", [*message, *cells])
        for message, cells in zip(all_messages(k), outputs, strict=True)
    ]
    return Block("", rows, header=names, inputs=k)


PLA = Format(
    Evidence.KEYWORDS, lambda s: s.holds_values and is_pla(s.lines), lambda s: [pla_block(s.lines)]
)
TRUTH = Format(
    Evidence.LAYOUT,
    lambda s: s.holds_values and s.suffix == ".truth",
    lambda s: [abc_block(s.lines)],
)
