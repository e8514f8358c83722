"""From what a user gives as a function to its table of values."""

import re
from collections.abc import Callable, Hashable, Iterable
from itertools import product
from pathlib import Path
from typing import TypeAlias

from fcc.codes.function import Function, numbered
from fcc.codes.limits import check_message_bits
from fcc.errors import InputError, quoted
from fcc.files.truth_table import read_truth_table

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
}
_FORMS = (
    "or, and, nor, nand, point:0110, parity, majority, threshold:T, weight, "
    "weight-distribution:T, identity, table:0,1,1,2 or file:PATH"
)


def function(spec: FunctionSpec, k: int | None = None, *, name: str | None = None) -> Function:
    """Make a function from a name, a table of values, or a callable on a tuple of k bits.

    A name is any form of `--function`. `k` may be left out where `spec` implies it.

    >>> function("majority", 3).values
    (0, 0, 0, 1, 0, 1, 1, 1)
    >>> function(lambda bits: bits[0] + bits[1], 2) == function([0, 1, 1, 2])
    True
    """
    if k is not None:
        k = check_message_bits(k)
    if isinstance(spec, Function):
        made = spec
    elif isinstance(spec, str):
        made = _from_text(spec.strip(), k)
    elif callable(spec):
        made = _from_table(map(spec, product((0, 1), repeat=_required(k))))
    else:
        made = _from_table(spec)
    if k is not None and made.k != k:
        raise InputError(
            f"The function {quoted(made.name)} takes {made.k} message bits, but k is {k}. "
            f"Give a function of {k} bits, or use k = {made.k}."
        )
    return made if name is None else Function(made.values, name)


def _required(k: int | None) -> int:
    if k is None:
        raise InputError("The number of message bits is missing. Give it with --k, as in --k 3.")
    return k


def _from_table(labels: Iterable[Hashable]) -> Function:
    values = numbered(labels)
    shown = ",".join(map(str, values[:16])) + (",…" if len(values) > 16 else "")
    return Function(values, f"table:{shown}")


def _from_text(text: str, k: int | None) -> Function:
    form, colon, argument = text.partition(":")
    form, argument = form.strip().lower(), argument.strip()
    if form == "file" and argument:
        return Function(read_truth_table(Path(argument)), f"file:{Path(argument).name}")
    if form == "table":
        if not re.fullmatch(r"-?\d{1,18}(\s*,\s*-?\d{1,18})*", argument):
            raise InputError(
                f"{quoted(text)} is not a table. Give a whole number for each message, "
                "as in table:0,1,1,2."
            )
        return _from_table(int(cell) for cell in argument.split(","))
    if form == "point":
        if not re.fullmatch("[01]{1,12}", argument):
            raise InputError(f"{quoted(text)} is not a point. Give 1 to 12 bits, as in point:0110.")
        point, messages = int(argument, 2), range(1 << len(argument))
        return Function(tuple(int(message == point) for message in messages), f"point:{argument}")
    if form in _OF_WEIGHT_AND_STEP:
        k = _required(k)
        if not re.fullmatch(r"\d{1,2}", argument) or not 1 <= int(argument) <= k:
            raise InputError(f"{quoted(text)} needs a whole number T from 1 to {k}: {form}:T.")
        return _of_weight(f"{form}:{int(argument)}", k, _OF_WEIGHT_AND_STEP[form], int(argument))
    if form in _OF_WEIGHT and not colon:
        k = _required(k)
        return _of_weight(form, k, _OF_WEIGHT[form], k)
    if form == "identity" and not colon:
        return Function(tuple(range(1 << _required(k))), form)
    raise InputError(f"There is no function {quoted(text)}. Use {_FORMS}.")


def _of_weight(name: str, k: int, rule: Callable[[int, int], int], parameter: int) -> Function:
    return Function(tuple(int(rule(m.bit_count(), parameter)) for m in range(1 << k)), name)
