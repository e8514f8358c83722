"""From what a user gives as a function to its table of values."""

import logging
import re
from collections.abc import Callable, Hashable, Iterable, Sequence
from itertools import product
from pathlib import Path
from typing import NamedTuple, TypeAlias

import numpy as np

from fcc.codes.arrays import message_digits
from fcc.codes.code import AnyCode
from fcc.codes.function import AnyFunction, numbered
from fcc.codes.kinds.table_function import Function
from fcc.codes.kinds.weight_function import OF_THE_WEIGHT, Identity, WeightFunction
from fcc.codes.limits import (
    MAX_BITS_BY_WEIGHT,
    MAX_MESSAGE_BITS,
    SYMBOLS,
    check_alphabet,
    check_message_bits,
    check_whole,
)
from fcc.errors import InputError, quoted
from fcc.files import named_tables
from fcc.files.accounting import tell
from fcc.files.formulas.doubts import doubts
from fcc.files.formulas.on_symbols import table_of
from fcc.files.formulas.parsing import is_formula, parse
from fcc.files.formulas.variables import inputs_of

FunctionSpec: TypeAlias = (
    Function | str | Iterable[Hashable] | Callable[[tuple[int, ...]], Hashable]
)

_OF_WEIGHT: dict[str, Callable[[int, int], int]] = {
    "or": lambda weight, k: weight > 0,
    "and": lambda weight, k: weight == k,
    "nor": lambda weight, k: weight == 0,
    "nand": lambda weight, k: weight < k,
    "parity": lambda weight, k: weight % 2,
    "majority": lambda weight, k: 2 * weight > k,
    "weight": lambda weight, k: weight,
}
_OF_WEIGHT_AND_STEP: dict[str, Callable[[int, int], int]] = {
    "threshold": lambda weight, step: weight >= step,
    "weight-distribution": lambda weight, step: weight // step,
    "weight-mod": lambda weight, step: weight % step,
}
_ON_BITS = {"sum": "parity", "lee-weight": "weight"}
_NAMES = {*_OF_WEIGHT, *_OF_WEIGHT_AND_STEP, *named_tables.OF_SYMBOLS, "b-weight"}
_FORMS = (
    "or, and, nor, nand, point:0110, parity, majority, threshold:T, weight, "
    "weight-distribution:T, weight-mod:M, sum, lee-weight, homogeneous-weight, b-weight:B, runs, "
    "longest-run, vt-syndrome, member:CODE, linear:MATRIX, identity, table:0,1,1,2, "
    "minterms:3,5,6,7, file:PATH, or a formula such as 'u1 & (u2 | u3)'"
)


class Reading(NamedTuple):
    function: Function
    how: str  # for people
    inputs: Sequence[str] = ()  # their names, most significant first, where they have any
    file: Path | None = None
    parsed: str | None = None  # a formula, with all its parentheses


def function(
    spec: FunctionSpec, k: int | None = None, *, name: str | None = None, q: int | None = None
) -> Function:
    """Make the function that a code is to protect.

    Args:
        spec: A name such as "or", "majority", "threshold:2" or "weight"; a formula such as
            "u1 & (u2 | u3)"; "file:PATH" for a truth table, or "file:PATH#NAME" for one output
            of it; the values in message order; or a callable on a tuple of k symbols.
        k: Message symbols. It may be left out where `spec` implies it.
        name: What the store and the report call it, in place of the name that `spec` gives.
        q: Symbols in the alphabet. The default is that of `spec`, or 2.

    Returns:
        A `Function`.

    Raises:
        InputError: There is no such function, its file is wrong, or it does not fit `k` or `q`.

    Example:
        >>> function("majority", 3).values
        (0, 0, 0, 1, 0, 1, 1, 1)
        >>> function(lambda bits: bits[0] + bits[1], 2) == function([0, 1, 1, 2])
        True
    """
    reading = read_function(spec, k, q)
    if reading.file:
        logging.getLogger("fcc").info("Read %s as %s.", reading.file, reading.how)
    elif reading.parsed and reading.parsed.count("(") > str(spec).count("("):
        logging.getLogger("fcc").info("Read the formula as %s.", reading.parsed)
    made = reading.function
    return made if name is None else Function(made.values, name, made.q)


def function_at_any_k(spec: FunctionSpec, k: int | None, q: int | None = None) -> AnyFunction:
    """Past the k of a table, it must be the identity or a function of the weight, by name."""
    if (
        k is None
        or q not in (None, 2)
        or check_whole("--k", k, 1, MAX_BITS_BY_WEIGHT) <= MAX_MESSAGE_BITS
    ):
        return function(spec, k, q=q)
    if isinstance(spec, str) and spec.strip().lower() == "identity":
        return Identity(int(k))
    if found := isinstance(spec, str) and by_weight(spec, int(k)):
        return WeightFunction(found[1], found[0])
    raise InputError(
        f"k = {k:,} is past the limit of {MAX_MESSAGE_BITS} for a function by table. Name a "
        f"function of the weight: {OF_THE_WEIGHT}. A linear code also takes identity."
    )


def function_for(spec: FunctionSpec, code: AnyCode) -> AnyFunction:
    found = function_at_any_k(spec, code.k, code.q)
    if problem := code.misfit(found):
        raise InputError(problem)
    return found


def read_function(spec: FunctionSpec, k: int | None, q: int | None) -> Reading:
    q = check_alphabet(getattr(spec, "q", 2) if q is None else q)
    if q == 2 and isinstance(k, int) and k > MAX_MESSAGE_BITS:
        raise InputError(
            f"k = {k:,} is past the limit of {MAX_MESSAGE_BITS} for a function by table. For a "
            "longer function of the weight, give its name and k straight to design, check or "
            "ingest."
        )
    if k is not None:
        k = check_message_bits(k, q)
    if isinstance(spec, Function):
        reading = Reading(spec, "given")
    elif isinstance(spec, str):
        reading = _read_text(spec.strip(), k, q)
    else:
        labels = map(spec, product(range(q), repeat=_required(k))) if callable(spec) else spec
        reading = Reading(_from_table(labels, q), "a list of values")
    made = reading.function
    if made.q != q:
        raise InputError(f"The function {quoted(made.name)} has q = {made.q}, not {q}. Use one q.")
    if k is not None and made.k != k:
        unit = "bits" if q == 2 else "symbols"
        raise InputError(
            f"The function {quoted(made.name)} takes {made.k} message {unit}, but k is {k}. "
            f"Give a function of {k} {unit}, or use k = {made.k}."
        )
    return reading


def _required(k: int | None) -> int:
    if k is None:
        raise InputError("The number of message bits is missing. Give it with --k, as in --k 3.")
    return k


def _from_table(labels: Iterable[Hashable], q: int) -> Function:
    values = numbered(labels)
    shown = ",".join(map(str, values[:16])) + (",…" if len(values) > 16 else "")
    return Function(values, f"table:{shown}", q)


def _parts(text: str) -> tuple[str, str, str]:
    form, colon, argument = text.partition(":")
    return form.strip().lower(), colon, argument.strip()


def _read_text(text: str, k: int | None, q: int) -> Reading:
    form, _, argument = _parts(text)
    if form == "file" and argument:
        return _read_file(argument, q)
    if form in (*_NAMES, "member", "linear") or not is_formula(text):
        how = "a list of values in message order" if form == "table" else "a function by name"
        return Reading(_from_name(text, k, q), how)
    formula, notices = parse(text), list[str]()
    inputs = inputs_of(formula, k, _NAMES, notices)
    values = table_of(formula, inputs, q, notices)
    notices += doubts(formula, q, lambda other: table_of(other, inputs, q, []))
    if len(set(values)) == 1:
        notices.append(f"The function is constant: it is {values[0]} on every message.")
    tell(quoted(text), notices)
    made = Function(values, " ".join(text.split()), q)
    return Reading(made, "a formula", inputs, parsed=str(formula))


def _read_file(argument: str, q: int) -> Reading:
    from fcc.files.truth_table import path_and_pick, read_truth_table

    path, pick = path_and_pick(argument)
    values, inputs, how = read_truth_table(path, q, pick)
    name = f"file:{path.name}#{pick}" if pick else f"file:{path.name}"
    return Reading(Function(values, name, q), how, inputs, path)


def _from_name(text: str, k: int | None, q: int) -> Function:
    form, colon, argument = _parts(text)
    if form == "table":
        if not re.fullmatch(r"-?\d{1,18}(\s*,\s*-?\d{1,18})*", argument):
            raise InputError(
                f"{quoted(text)} is not a table. Give a whole number for each message, "
                "as in table:0,1,1,2."
            )
        return _from_table((int(cell) for cell in argument.split(",")), q)
    if form == "point":
        if not re.fullmatch(f"[{SYMBOLS[:q]}]{{1,12}}", argument):
            raise InputError(f"{quoted(text)} is not a point. Give 1 to 12 bits, as in point:0110.")
        point, messages = int(argument, q), range(q ** check_message_bits(len(argument), q))
        return Function(tuple(int(m == point) for m in messages), f"point:{argument}", q)
    if form == "minterms":
        return named_tables.minterms(argument, k, q)
    if form in named_tables.OF_SYMBOLS and not colon:
        table = named_tables.OF_SYMBOLS[form](message_digits(_required(k), q), q)
        return Function(tuple(table.tolist()), form, q)
    if form == "b-weight":
        return named_tables.b_weight(argument, _required(k), q)
    if form in ("member", "linear"):
        return (named_tables.member if form == "member" else named_tables.linear)(argument, q)
    if found := by_weight(text, k):
        name, values = found
        weights = np.count_nonzero(message_digits(_required(k), q), axis=1)
        return Function(tuple(values[weight] for weight in weights.tolist()), name, q)
    if re.search(r"\.[A-Za-z]{2,5}$", text):
        raise InputError(
            f"There is no function {quoted(text)}. For a file, give {quoted('file:' + text)}."
        )
    raise InputError(f"There is no function {quoted(text)}. Use {_FORMS}.")


def by_weight(text: str, k: int | None) -> tuple[str, tuple[int, ...]] | None:
    """For a binary function of the weight alone: its name, and its value at each weight."""
    name, colon, argument = _parts(text)
    if name in _OF_WEIGHT_AND_STEP:
        letter, most = ("M", 99_999) if name == "weight-mod" else ("T", _required(k))
        if not re.fullmatch(r"[0-9]{1,5}", argument) or not 1 <= int(argument) <= most:
            raise InputError(
                f"{quoted(text)} needs a whole number {letter} from 1 to {most}: {name}:{letter}."
            )
        rule, parameter, name = _OF_WEIGHT_AND_STEP[name], int(argument), f"{name}:{int(argument)}"
    elif _ON_BITS.get(name, name) in _OF_WEIGHT and not colon:
        rule, parameter = _OF_WEIGHT[_ON_BITS.get(name, name)], _required(k)
    else:
        return None
    return name, tuple(int(rule(weight, parameter)) for weight in range(_required(k) + 1))
