"""Espresso's PLA, read as its `read_pla` does."""

import re
from collections.abc import Iterator

import numpy as np

from fcc.codes.arrays import message_digits
from fcc.codes.limits import MAX_MESSAGE_BITS
from fcc.errors import InputError, quoted
from fcc.files.formats.bare_rows import Line
from fcc.files.formats.circuits import MAX_OUTPUTS, circuit_block, covered, numbered_names
from fcc.files.formats.sources import Evidence, Format, Source
from fcc.files.formats.tables import Block, without_comment

_KEYWORDS = (".i", ".o", ".p", ".ilb", ".ob", ".type", ".phase", ".model")
_ENDS = (".e", ".end")
# The letters of a type are the sets that its cubes give: f for 1, r for 0 and d for don't-care.
_TYPES = ("f", "r", "fd", "fr", "dr", "fdr", "esop")
Settings = dict[str, list[str]]


def _accepts(source: Source) -> bool:
    return source.holds_values and bool(re.search(r"(?m)^\s*\.[io]\s+\d", source.uncommented))


def _read(source: Source) -> list[Block]:
    notices: list[str] = []
    settings, body = _parts(source.lines, notices)
    k, outputs = _count(settings, ".i", MAX_MESSAGE_BITS), _count(settings, ".o", MAX_OUTPUTS)
    kind = "".join(settings.get(".type", ["fd"]))
    if kind not in _TYPES:
        raise InputError(f"It has .type {quoted(kind)}. Write it as one of {', '.join(_TYPES)}.")
    cubes = list(_cubes(body, k, outputs))
    if settings.get(".p", [str(len(cubes))]) != [str(len(cubes))]:
        miscount = f"It has {len(cubes):,} cubes, which is not what .p says."
        if ".e" not in settings:
            raise InputError(f"{miscount} Check that the file is whole.")
        notices.append(miscount)

    ones, zeros, open_ = np.zeros((3, 1 << k, outputs), np.bool_)
    inputs = list(message_digits(k, 2).T == 1)
    for cube in cubes:
        inside = covered(cube[:k], inputs, 1 << k)
        is_one, is_zero, is_open = ([m in marks for m in cube[k:]] for marks in ("14", "03", "-2"))
        ones[inside] = ones[inside] ^ is_one if kind == "esop" else ones[inside] | is_one
        zeros[inside] |= is_zero
        open_[inside] |= is_open
    open_ &= "d" in kind
    if kind in ("r", "dr"):
        ones = ~zeros
    elif "r" in kind:
        if (ones & zeros).any():
            raise InputError("Two cubes give one message both 0 and 1. Correct one.")
        open_ |= ~ones & ~zeros
    ones ^= _complemented(settings, source.text, outputs, notices)
    cells = np.where(open_, "-", np.where(ones, "1", "0")).tolist()
    names = _names(settings, ".ilb", "u", k), _names(settings, ".ob", "y", outputs)
    return [circuit_block(*names, cells, notices)]


def _parts(lines: list[Line], notices: list[str]) -> tuple[Settings, list[Line]]:
    settings: Settings = {}
    body = []
    for place, text in lines:
        keyword, *arguments = without_comment(text).split() or [""]
        if ".e" in settings:
            notices.append(f"Left out all from {place} on, as Espresso stops at .e.")
            break
        if keyword in _ENDS:
            settings[".e"] = []
        elif not keyword.startswith("."):
            if settings:  # What comes before is a title.
                body.append(Line(place, re.sub(r"[\s|]", "", without_comment(text))))
        elif keyword not in _KEYWORDS or keyword in settings:
            raise InputError(
                f"{place}: {quoted(keyword)} is not read here. Give one binary PLA, with "
                ".i, .o and its cubes."
            )
        else:
            settings[keyword] = arguments
    return settings, body


def _cubes(body: list[Line], k: int, outputs: int) -> Iterator[str]:
    """A cube may run over several lines. One that ends inside a line shows a wrong .i or .o."""
    form, width = re.compile(f"[012-]{{{k}}}[0-4~-]{{{outputs}}}"), k + outputs
    marks, first = "", ""
    for number, (place, text) in enumerate(body, 1):
        marks, first = marks + text, first or place
        if len(marks) < width and number < len(body):
            continue
        for cube in (marks[start : start + width] for start in range(0, len(marks), width)):
            if not form.fullmatch(cube):
                raise InputError(
                    f"{first}: {quoted(marks)} is not a cube of {k} inputs and {outputs} outputs. "
                    "Use 0, 1 and -, or correct .i and .o."
                )
            yield cube
        marks, first = "", ""


def _complemented(settings: Settings, text: str, outputs: int, notices: list[str]) -> list[bool]:
    phases = "".join(settings.get(".phase", ["1" * outputs]))
    if not re.fullmatch(f"[01]{{{outputs}}}", phases):
        raise InputError(f".phase is {quoted(phases)}. Give a 0 or a 1 for each output.")
    if "0" in phases:
        notices.append("Complemented each output whose .phase is 0, as Espresso does.")
    if re.search(r"(?m)^\s*#\s*\.phase\s+[01]*0", text):
        notices.append(
            "#.phase is a comment, so the outputs are as written. Espresso puts it there when some "
            "are the complements of those it was given."
        )
    return [phase == "0" for phase in phases]


def _count(settings: Settings, keyword: str, most: int) -> int:
    text = " ".join(settings.get(keyword, []))
    if not re.fullmatch("[0-9]{1,6}", text) or not 1 <= int(text) <= most:
        raise InputError(
            f"{keyword} is {quoted(text)}. Give a count from 1 to the limit of {most}."
        )
    return int(text)


def _names(settings: Settings, keyword: str, letter: str, count: int) -> list[str]:
    names = settings.get(keyword) or numbered_names(letter, count)
    if len(names) != count:
        raise InputError(f"{keyword} has {len(names)} names. Give {count}, or remove the line.")
    return names


FORMAT = Format(Evidence.KEYWORDS, _accepts, _read)
