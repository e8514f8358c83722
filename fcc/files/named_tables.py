"""The functions with a name that do not depend on the weight alone."""

import re
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fcc.codes.arrays import Digits, digits_of, message_digits, spanned
from fcc.codes.function import numbered_together
from fcc.codes.kinds.table_code import Code
from fcc.codes.kinds.table_function import Function
from fcc.codes.limits import MAX_MESSAGE_BITS, SYMBOLS, check_message_bits, digits_for
from fcc.codes.metrics import MAX_WINDOW, parse_space
from fcc.errors import InputError, quoted
from fcc.files.accounting import tell
from fcc.files.interpreting import Settings


def _longest_run(digits: Digits) -> NDArray[Any]:
    current = longest = np.ones(len(digits), np.int64)
    for goes_on in (digits[:, 1:] == digits[:, :-1]).T:
        current = current * goes_on + 1
        longest = np.maximum(longest, current)
    return longest


def _vt_syndrome(digits: Digits) -> NDArray[Any]:
    k = digits.shape[1]
    return np.asarray(digits @ np.arange(1, k + 1) % (k + 1))


# From the messages, with shape (q^k, k), and q.
OF_SYMBOLS: dict[str, Callable[[Digits, int], NDArray[Any]]] = {
    "identity": lambda digits, q: np.arange(len(digits)),
    "sum": lambda digits, q: digits.sum(axis=1) % q,
    "lee-weight": lambda digits, q: np.minimum(digits, q - digits).sum(axis=1),
    "homogeneous-weight": lambda digits, q: (
        parse_space(q, "homogeneous").table[0][digits].sum(axis=1)
    ),
    "runs": lambda digits, q: 1 + (digits[:, 1:] != digits[:, :-1]).sum(axis=1),
    "longest-run": lambda digits, q: _longest_run(digits),
    "vt-syndrome": lambda digits, q: _vt_syndrome(digits),
}


def b_weight(argument: str, k: int, q: int) -> Function:
    """The cyclic windows of B symbols that are not all 0."""
    if not re.fullmatch("[0-9]{1,2}", argument) or not 1 <= int(argument) <= MAX_WINDOW:
        raise InputError(f"b-weight needs a whole number B from 1 to {MAX_WINDOW}: b-weight:B.")
    digits = message_digits(k, q)
    windows = np.any([np.roll(digits, shift, axis=1) for shift in range(int(argument))], axis=0)
    return Function(tuple(windows.sum(axis=1).tolist()), f"b-weight:{int(argument)}", q)


def minterms(argument: str, k: int | None, q: int) -> Function:
    """1 on the messages with these numbers."""
    if not re.fullmatch(r"\d{1,9}(\s*,\s*\d{1,9})*", argument, re.ASCII):
        raise InputError("minterms needs the numbers of some messages, as in minterms:3,5,6,7.")
    listed = sorted({int(number) for number in argument.split(",")})
    name, least = f"minterms:{','.join(map(str, listed))}", max(digits_for(listed[-1] + 1, q), 1)
    if k is None:
        tell(quoted(name), [f"Took k = {least}, the least that fits. If it is more, give --k."])
    elif k < least:
        raise InputError(f"There is no message {listed[-1]:,} with k = {k}. Give a greater --k.")
    messages = range(q ** check_message_bits(k or least, q))
    return Function(tuple(np.isin(messages, listed).astype(int).tolist()), name, q)


def member(argument: str, q: int) -> Function:
    """1 on the words of a code. So k is that code's length."""
    from fcc.files.codebook import readings

    if not argument:
        raise InputError("member needs a code, as in member:hamming:7,4 or member:PATH.")
    found = [reading.code for reading in readings(argument, Settings(q=q))]
    if len(found) > 1:
        raise InputError(f"{quoted(argument)} holds {len(found):,} codes. Give a file with one.")
    [code] = found
    if not isinstance(code, Code) or q**code.n > 2**MAX_MESSAGE_BITS:
        raise InputError(
            f"The words of {quoted(argument)} have {code.n:,} symbols, and a function by table "
            f"takes at most {digits_for(2**MAX_MESSAGE_BITS + 1, q) - 1}. Give a shorter code."
        )
    words = {int(word, q) for word in code.codewords}
    return Function(
        tuple(int(m in words) for m in range(q**code.n)), f"member:{Path(argument).name}", q
    )


def linear(argument: str, q: int) -> Function:
    """Each row gives one output, mod q. The rows are in a file, or written out as in 110,011."""
    from fcc.files.codebook import read_matrix

    if not argument:
        raise InputError("linear needs a matrix, as in linear:110,011 or linear:PATH.")
    is_written_out = re.fullmatch(r"[0-9a-f\s,;/\[\]]+", argument) and not Path(argument).is_file()
    rows = _written_rows(argument, q) if is_written_out else read_matrix(Path(argument), q)
    check_message_bits(len(rows[0]), q)
    outputs = spanned(digits_of(rows).T, q).T.tolist()
    return Function(
        numbered_together(outputs, q),
        f"linear:{','.join(rows) if is_written_out else Path(argument).name}",
        q,
    )


def _written_rows(text: str, q: int) -> list[str]:
    parts = [re.findall(r"\w+", part) for part in re.split(r"[;/\]]", text)]
    cells = [cell for part in parts for cell in part]
    is_a_symbol_each = all(len(cell) == 1 for cell in cells)
    rows = ["".join(part) for part in parts if part] if is_a_symbol_each else cells
    if not rows or len(set(map(len, rows))) > 1 or "".join(rows).strip(SYMBOLS[:q]):
        raise InputError(
            f"{quoted(text)} is neither a file nor a matrix. Give rows of one length in the "
            f"symbols 0 to {SYMBOLS[q - 1]}, as in linear:110,011."
        )
    return rows
