"""Notices for a formula that is valid, but may not say what its writer meant."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import pairwise

from fcc.errors import InputError
from fcc.files.formulas.parsing import parse
from fcc.files.formulas.tree import COMPARISONS, Formula

_SIGNS_OF_COUNTING = (*COMPARISONS, "%", "//", "-")
# In Boolean algebra, each of these words binds tighter than the signs beside it.
_LOOSER = {"and": ("|", "^"), "xor": ("|",), "not": ("&", "|", "^")}
_LONGEST_PRODUCT = 3  # letters, unless each is a variable too


def doubts(formula: Formula, q: int, meaning: Callable[[Formula], object]) -> Iterator[str]:
    """For a formula in single symbols. `meaning` is equal for equal functions."""
    if q == 2 and _may_mean_logic(formula, meaning):
        yield "+ adds integers here. For OR, write |, and for XOR, write ^."
    yield from about_precedence(formula)
    names = dict.fromkeys(node.sign for node in formula.nodes() if node.kind == "name")
    letters = {name for name in names if len(name) == 1}
    for name in names if letters else ():
        is_short = len(name) <= _LONGEST_PRODUCT or name.isupper()
        if len(name) > 1 and name.isalpha() and (is_short or letters >= set(name)):
            yield f"{name} is one variable. For a product, write {' & '.join(name)}."
    for node in formula.nodes():
        for pair in (
            pairwise(node.parts) if node.kind == "infix" and node.sign in COMPARISONS else ()
        ):
            sides = {part.kind: part.sign for part in pair}
            if sides.keys() == {"name", "number"} and float(sides["number"]) >= q:
                yield (
                    f"{sides['name']} is a single {'bit' if q == 2 else 'symbol'}, and never "
                    f"reaches {sides['number']}. Give numbers as in --fields {sides['name']}:u16."
                )


def about_precedence(formula: Formula) -> Iterator[str]:
    for node in formula.nodes():
        if node.sign == "xor" and any(part.is_bare(("and",)) for part in node.parts):
            yield "`and` binds tighter than `xor`, as & does than ^."
        for part in node.parts if node.kind in ("infix", "prefix") else ():
            if part.is_bare(_LOOSER.get(node.sign, ())):
                yield f"{part.sign} binds tighter than `{node.sign}`, so this is {formula}."


def _may_mean_logic(formula: Formula, meaning: Callable[[Formula], object]) -> bool:
    """Engineers write a*b + c for logic. A comparison or a remainder shows that sums are meant."""
    signs = {sign for node in formula.nodes() if node.parts for sign in node.signs}
    counts = signs.intersection(_SIGNS_OF_COUNTING) or any(
        node.kind == "call" or (node.kind == "number" and float(node.sign) > 1)
        for node in formula.nodes()
    )
    if "+" not in signs or counts:
        return False
    with suppress(InputError):  # as for a + that is only a sign
        own = meaning(formula)
        return any(meaning(parse(formula.text, plus_means=sign)) != own for sign in "|^")
    return False
