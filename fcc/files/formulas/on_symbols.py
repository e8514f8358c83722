"""A formula in the symbols of a short message, evaluated on all messages at once."""

import operator
from collections.abc import Callable, Sequence
from functools import reduce
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from fcc.codes.arrays import message_digits
from fcc.codes.function import numbered, numbered_together
from fcc.codes.limits import check_message_bits
from fcc.files.formulas.tree import COMPARISONS, LOGIC_SIGNS, Formula, Node

MAX_NUMBER = 10**18
_OPERATIONS: dict[str, Callable[[Any, Any], Any]] = {
    "<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge,
    "==": operator.eq, "!=": operator.ne,
    "+": operator.add, "-": operator.sub, "*": operator.mul,
    "//": operator.floordiv, "%": operator.mod,
}  # fmt: skip
_LOGIC: dict[str, Callable[[Any, Any], Any]] = {
    "&": operator.and_, "|": operator.or_, "^": operator.xor,
    "and": operator.and_, "or": operator.or_, "xor": operator.xor, "→": operator.le,
}  # fmt: skip

Column: TypeAlias = NDArray[np.int64]  # a value for each message


def table_of(
    formula: Formula, inputs: Sequence[str], q: int, notices: list[str]
) -> tuple[int, ...]:
    digits = message_digits(check_message_bits(len(inputs), q), q).astype(np.int64)
    evaluation = _Evaluation(formula, dict(zip(inputs, digits.T, strict=True)), notices)
    outputs = [numbered(evaluation.of(output).tolist()) for output in formula.outputs]
    return numbered_together(outputs, q)


class _Evaluation:
    def __init__(self, formula: Formula, variables: dict[str, Column], notices: list[str]) -> None:
        self._formula, self._variables, self._notices = formula, variables, notices

    def of(self, node: Node) -> Column:
        parts = [self.of(part) for part in node.parts]
        if node.kind == "name":
            return self._variables[node.sign]
        if node.kind == "number":
            self._check_size(node, float(node.sign))
            number = int(node.sign.lstrip("0") or 0)
            return np.full_like(next(iter(self._variables.values())), number)
        if node.kind == "call":
            return self._call(node, parts)
        if node.kind == "prefix":
            negated = np.asarray(parts[0] == 0, np.int64)
            return {"-": -parts[0], "+": parts[0]}.get(node.sign, negated)
        if node.sign in COMPARISONS:  # As in Python, a < b < c is both comparisons.
            links = zip(node.signs, parts, parts[1:], strict=False)
            holds = [_OPERATIONS[sign](a, b) for sign, a, b in links]
            return np.asarray(np.all(holds, axis=0), np.int64)
        total = parts[0]
        for sign, part in zip(node.signs, parts[1:], strict=True):
            total = self._combined(node, sign, total, part)
        return total

    def _call(self, node: Node, arguments: list[Column]) -> Column:
        if not arguments or (node.sign == "abs") != (len(arguments) == 1):
            cure = "Give abs one value, and min and max several"
            raise self._formula.error(node.span, f"calls {node.sign} wrongly. {cure}")
        if node.sign == "abs":
            return np.abs(arguments[0])
        return reduce(np.minimum if node.sign == "min" else np.maximum, arguments)

    def _combined(self, node: Node, sign: str, left: Column, right: Column) -> Column:
        if sign in _LOGIC:
            logical = np.asarray(_LOGIC[sign](left != 0, right != 0), np.int64)
            if sign in LOGIC_SIGNS and (logical != _LOGIC[sign](left, right)).any():
                self._notices.append(f"{sign} is logical, not bitwise: all but 0 counts as 1.")
            return logical
        if sign in ("//", "%") and not right.all():
            problem = "divides by zero on some message. Change the divisor"
            raise self._formula.error(node.span, problem)
        apply = _OPERATIONS[sign]
        self._check_size(node, float(np.abs(apply(left.astype(float), right.astype(float))).max()))
        return np.asarray(apply(left, right))

    def _check_size(self, node: Node, size: float) -> None:
        if size > MAX_NUMBER:
            problem = f"has a number past the limit of {MAX_NUMBER:.0e}. Use smaller ones"
            raise self._formula.error(node.span, problem)
