"""Which symbol of the message each variable of a formula stands for."""

import re
from collections.abc import Collection

from fcc.errors import InputError, counted, quoted
from fcc.files.formulas.tree import Formula

CALLS = ("min", "max", "abs")


def inputs_of(
    formula: Formula, k: int | None, reserved: Collection[str], notices: list[str]
) -> list[str]:
    """A name for each symbol. `reserved` has those of functions, which would mislead here."""
    for node in formula.nodes():
        is_reserved = node.kind == "name" and node.sign.lower() in reserved
        if is_reserved or (node.kind == "call" and node.sign not in CALLS):
            raise formula.error(
                node.span,
                f"cannot use {quoted(node.sign)}. Write it out in its variables, as in "
                "u1 + u2 + u3 >= 2; the only calls are min, max and abs",
            )
    names = {node.sign for node in formula.nodes() if node.kind == "name"}
    letters = {name[0] for name in names}
    if len(letters) == 1 and all(re.fullmatch("[uxUX][1-9][0-9]{0,4}", name) for name in names):
        highest = max(int(name[1:]) for name in names)
        if highest > (k or highest):
            raise InputError(f"The formula has input {highest}, but k is {k}. Give a greater --k.")
        if k is None and len(names) < highest:
            notices.append(f"Took k = {highest}, from the last input. If it is more, give --k.")
        return [f"{next(iter(letters))}{number}" for number in range(1, (k or highest) + 1)]

    def alphabetically(name: str) -> tuple[str, str]:
        return re.sub(r"\d+", lambda number: number[0].zfill(9), name.casefold()), name

    ordered = sorted(names, key=alphabetically)
    if not 1 <= len(ordered) <= (k or len(ordered)):
        wanted = "some" if k is None else f"1 to {k}, or another --k"
        raise InputError(f"The formula has {counted(len(ordered), 'variable')}. Give {wanted}.")
    ordered += [f"(unused {number})" for number in range(1, (k or 0) - len(ordered) + 1)]
    notices.append(f"The inputs are {', '.join(ordered[:12])}, most significant first.")
    return ordered
