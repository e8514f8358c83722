"""The Berkeley Logic Interchange Format, for one combinational model of `.names` tables."""

import re
from collections.abc import Iterator
from graphlib import CycleError, TopologicalSorter
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fcc.codes.arrays import message_digits
from fcc.codes.limits import MAX_MESSAGE_BITS
from fcc.errors import InputError, quoted
from fcc.files.formats.bare_rows import Line, content_lines
from fcc.files.formats.circuits import MAX_OUTPUTS, circuit_block, covered
from fcc.files.formats.sources import Evidence, Format, Source
from fcc.files.formats.tables import Block

# These say nothing of the logic.
_IDLE = re.compile(
    r"\.(model|attr(ib)?|param|cname|area|delay|wire\w*|(default_)?(max_)?(input|output)_\w+)"
)
_CURES = {
    ".latch": "Give a combinational circuit",
    ".exdc": "It gives don't-cares, but a code protects a value for every message. Remove them",
}


class _Gate(NamedTuple):
    fanins: list[str]
    cubes: list[Line]


def _accepts(source: Source) -> bool:
    return source.holds_values and bool(re.search(r"(?m)^\s*\.(inputs|names)\s", source.text))


def _read(source: Source) -> list[Block]:
    notices: list[str] = []
    inputs, outputs, gates = _model(source.text, notices)
    for keyword, names, most in (("in", inputs, MAX_MESSAGE_BITS), ("out", outputs, MAX_OUTPUTS)):
        if not 1 <= len(set(names)) == len(names) <= most:
            raise InputError(
                f".{keyword}puts has {len(names):,} names. Give 1 to {most}, each once."
            )
    if driven := [name for name in inputs if name in gates]:
        raise InputError(f"The input {quoted(driven[0])} is also a table's output. Rename one.")
    size = 1 << len(inputs)
    signals = dict(zip(inputs, message_digits(len(inputs), 2).T == 1, strict=True))
    graph = {name: list[str]() for name in outputs} | {name: g.fanins for name, g in gates.items()}
    try:
        order = list(TopologicalSorter(graph).static_order())
    except CycleError as error:
        raise InputError(
            f"{quoted(error.args[1][0])} depends on itself. Give a combinational circuit."
        ) from None
    for name in order:
        if name in gates:
            signals[name] = _output(gates[name], signals, size)
        elif name not in signals:
            notices.append(f"Nothing drives {quoted(name)}, so it is 0, as in ABC.")
            signals[name] = np.zeros(size, np.bool_)
    cells = np.where(np.transpose([signals[name] for name in outputs]), "1", "0").tolist()
    return [circuit_block(inputs, outputs, cells, notices)]


def _statements(text: str) -> Iterator[Line]:
    """A backslash joins a line to the next."""
    begun, first = "", ""
    for place, line in content_lines(re.sub("#.*", "", text)):
        begun, first = f"{begun} {line.strip()}", first or place
        if begun.endswith("\\"):
            begun = begun[:-1]
        else:
            yield Line(first, begun)
            begun, first = "", ""
    if begun.strip():
        yield Line(first, begun)


def _model(text: str, notices: list[str]) -> tuple[list[str], list[str], dict[str, _Gate]]:
    ports: dict[str, list[str]] = {".inputs": [], ".outputs": []}
    gates: dict[str, _Gate] = {}
    gate, statements = None, _statements(text)
    for place, statement in statements:
        keyword, *names = statement.split()
        if keyword == ".end":
            if rest := next(statements, None):
                notices.append(f"Left out all from {rest.place} on, as the model stops at .end.")
            break
        if keyword in ports:
            ports[keyword] += names
        elif keyword == ".names":
            if not names or names[-1] in gates:
                raise InputError(
                    f"{place}: .names needs an output of its own. Give each one table."
                )
            gate = gates[names[-1]] = _Gate(names[:-1], [])
        elif not keyword.startswith("."):
            if gate:  # What comes before is a title.
                gate.cubes.append(Line(place, "".join(statement.split())))
        elif not _IDLE.fullmatch(keyword):
            cure = _CURES.get(keyword, "Flatten it into .names tables, as ABC's strash does")
            raise InputError(f"{place}: {quoted(keyword)} is not read here. {cure}.")
    return ports[".inputs"], ports[".outputs"], gates


def _output(gate: _Gate, signals: dict[str, NDArray[np.bool_]], size: int) -> NDArray[np.bool_]:
    """The cubes list either where it is 1, or where it is 0."""
    listed, inside = gate.cubes[0].text[-1] if gate.cubes else "1", np.zeros(size, np.bool_)
    for place, cube in gate.cubes:
        if not re.fullmatch(f"[01-]{{{len(gate.fanins)}}}[01]", cube) or cube[-1] != listed:
            raise InputError(
                f"{place}: {quoted(cube)} is not a cube of {len(gate.fanins)} inputs. Use 0, 1 and "
                "-, and one output value throughout the table."
            )
        inside |= covered(cube[:-1], [signals[name] for name in gate.fanins], size)
    return inside if listed == "1" else ~inside


FORMAT = Format(Evidence.KEYWORDS, _accepts, _read)
