"""Orders of a record's bits in which a formula's diagram may be small.

Numbers that meet in a sum or a comparison must be read side by side, from the top. Tests that have
no number in common must be read one after the other, or their states multiply.
"""

from collections.abc import Iterable, Sequence

from fcc.codes.records import Number, Record
from fcc.files.formulas.operands import FRACTION_BITS
from fcc.files.formulas.tree import COMPARISONS, Formula, Node

_GIVE_A_DECISION = (*COMPARISONS, "and", "or", "xor", "→", "not", "!", "argmin", "argmax")
_LOGIC = ("and", "or", "xor", "→")
_SIGN_OF_A_FLOAT = 100  # above every other bit


def orders_for(formula: Formula, record: Record) -> list[list[int]]:
    """Test after test; all interleaved; and number after number. Unused bits come first."""
    groups: list[list[Number]] = []
    for output in formula.outputs:
        groups.append(_open_numbers(output, record, groups))
    used = list(dict.fromkeys(number for group in groups for number in group))
    unused = [
        position for each in record.numbers if each not in used for position in each.positions
    ]
    tests = sorted(_merged(groups), key=lambda test: sum(number.width for number in test))
    in_turn = [[number] for number in used]
    return [
        unused + [position for test in plan for position in _interleaved(test)]
        for plan in (tests, [used], in_turn)
    ]


def _open_numbers(node: Node, record: Record, groups: list[list[Number]]) -> list[Number]:
    """Those whose digits still matter above this node. A decision adds its own to `groups`."""
    if node.kind == "name":
        return [
            each for field in record.fields if field.name == node.sign for each in field.numbers
        ]
    parts = [_open_numbers(part, record, groups) for part in node.parts]
    if node.kind == "index" and node.parts[1].kind == "number":
        return [each for each in parts[0] if each.label == str(node)] or parts[0]
    if node.kind in ("index", "choice") or node.sign in ("<<", ">>"):
        groups.append(parts.pop(1))  # It selects, and has no digits to line up.
    if node.sign in _LOGIC:
        groups += parts
        return []
    numbers = [number for part in parts for number in part]
    if node.sign.lower() in _GIVE_A_DECISION:
        groups.append(numbers)
        return []
    return numbers


def _merged(groups: Iterable[list[Number]]) -> list[set[Number]]:
    """Join those that share a number."""
    tests: list[set[Number]] = []
    for group in groups:
        touched = [test for test in tests if not test.isdisjoint(group)]
        tests = [test for test in tests if test not in touched] + [set(group).union(*touched)]
    return tests


def _interleaved(numbers: Iterable[Number]) -> Sequence[int]:
    def weight(number: Number, position: int) -> int:
        place = number.positions.stop - 1 - position
        if number.letter != "f":
            return place
        return _SIGN_OF_A_FLOAT if position == number.start else place - FRACTION_BITS[number.width]

    bits = [(-weight(each, position), position) for each in numbers for position in each.positions]
    return [position for _, position in sorted(bits)]
