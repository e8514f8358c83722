"""What the C of each kind of code needs. Its template has the kind's name."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from fcc.codes.arrays import Digits, message_digits
from fcc.codes.code import AnyCode, is_systematic, to_words
from fcc.codes.function import AnyFunction
from fcc.errors import InputError, quoted
from fcc.exporting.c_text import Table

_MOST_EXAMPLES = 32


class Coder(NamedTuple):
    tables: dict[str, Table]
    examples: Digits  # messages of as many values as there is room for
    search: str  # what a frame that is no codeword costs
    widest: int = 0  # layer of a diagram
    stack_bytes: int = 0  # of arrays


def coder_for(code: AnyCode, function: AnyFunction) -> Coder:
    if code.q != 2:
        raise InputError(f"Only binary codes are exported, and this has q = {code.q}.")
    if code.kind not in _KINDS:
        raise InputError(
            f"{quoted(code.name)} is a long {code.kind} code, which protects the whole message. "
            "fcc exports codes by table, by weight and by value; for this one, use a Hamming, BCH "
            "or CRC library."
        )
    if function.kind != code.kind:
        raise InputError(
            f"{quoted(code.name)} is a code {code.kind.replace('-', ' ')}, and its decoder cannot "
            f"tell {quoted(function.name)}. Give the function that it was designed for."
        )
    return _KINDS[code.kind](code, function)


def _spread(values: list[int]) -> list[int]:
    """The first place of each of some values."""
    firsts = np.unique(values, return_index=True)[1]
    return list(firsts[:: -(-len(firsts) // _MOST_EXAMPLES)].tolist())


def _parities(words: list[str]) -> Table:
    return Table([int(word or "0", 2) for word in words], is_hex=True)


def _by_table(code: AnyCode, function: AnyFunction) -> Coder:
    if not is_systematic(to_words(code.codewords), code.n):
        raise InputError(
            f"{quoted(code.name)} is not systematic: its codewords do not start with their "
            "messages, so it has no parity to send. Design one with --encoder systematic."
        )
    values = list(function.values)
    return Coder(
        {"parities": _parities([w[code.k :] for w in code.codewords]), "values": Table(values)},
        message_digits(code.k, 2)[_spread(values)],
        f"a look at each of the {len(values):,} codewords",
    )


def _by_weight(code: AnyCode, function: AnyFunction) -> Coder:
    values = function.class_values.tolist()
    return Coder(
        {"parities": _parities(list(code.parities)), "values": Table(values)},
        (np.arange(code.k) < np.array(_spread(values))[:, None]).astype(np.uint8),
        f"a look at up to {2 * (code.n - code.k) + 1} nearby weights",
    )


def _by_value(code: AnyCode, function: AnyFunction) -> Coder:
    diagram, values = function.diagram, function.distinct_values
    tables = {
        "positions": Table(diagram.order.tolist()),
        "widths": Table(diagram.widths),
        "children": Table(np.concatenate(diagram.layers).ravel().tolist()),
        "parities": _parities(list(code.parities)),
        "values": Table(values),
    }
    search = (
        f"a pass over {diagram.size:,} nodes, and up to {code.k} more where two values tie, which "
        "takes more errors than the code corrects"
    )
    widest, examples = max(diagram.widths), diagram.examples(np.array(_spread(values)))
    return Coder(tables, examples, search, widest, 2 * widest + -(-code.k // 8))


_KINDS: dict[str, Callable[[AnyCode, AnyFunction], Coder]] = {
    "table": _by_table,
    "by-weight": _by_weight,
    "by-value": _by_value,
}
