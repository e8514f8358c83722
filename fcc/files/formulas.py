"""A function as a formula. It is parsed here, by precedence climbing, and never run as Python."""

import operator
import re
from collections.abc import Callable, Collection
from functools import reduce
from itertools import pairwise
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from fcc.codes.arrays import message_digits
from fcc.codes.function import numbered, numbered_together
from fcc.codes.limits import check_message_bits
from fcc.errors import InputError, counted, quoted

MAX_LENGTH, MAX_DEPTH, MAX_NUMBER = 10_000, 100, 10**18

_TOKEN = re.compile(r"\s*([0-9]\w*|[^\W\d]\w*|//|\*\*|<<|>>|[<>=!]=|&&|\|\||\S)")
_SYNONYMS = {"&&": "and", "||": "or", "∧": "&", "∨": "|", "⊕": "^", "¬": "~", "!": "~", "−": "-"}
_SYNONYMS |= {"≤": "<=", "≥": ">=", "≠": "!="}
_COMPARISONS = {
    "<": operator.lt, "<=": operator.le, ">": operator.gt,
    ">=": operator.ge, "==": operator.eq, "!=": operator.ne,
}  # fmt: skip
# From the loosest to the tightest, as in Python. `xor` stands between the words as ^ does.
_LEVELS = (
    ["or"], ["xor"], ["and"], ["not"], [*_COMPARISONS],
    ["|"], ["^"], ["&"], ["+", "-"], ["*", "//", "%"],
)  # fmt: skip
_PRECEDENCE = {sign: level for level, signs in enumerate(_LEVELS) for sign in signs}
_LOGIC = {"&": operator.and_, "|": operator.or_, "^": operator.xor}
_LOGIC_WORDS = {"and": operator.and_, "or": operator.or_, "xor": operator.xor}
_ARITHMETIC = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "//": operator.floordiv,
    "%": operator.mod,
}
_CALLS = ("min", "max", "abs")
_KEYWORDS = (*_LOGIC_WORDS, "not", *_CALLS)
_HINTS = {"=": "==", "/": "//", "'": "~ before a variable", "**": "*", "<<": "*", ">>": "//"}

Column: TypeAlias = NDArray[np.int64]  # a value for each message


class Formula(NamedTuple):
    values: tuple[int, ...]
    inputs: list[str]
    notices: list[str]


def is_formula(text: str) -> bool:
    """A misspelt name such as `lee-wieght`, or a path, must not pass for one."""
    if re.fullmatch(r"(?i)[ux][0-9]+", text):
        return True
    is_a_name = re.fullmatch(r"[^\W\d][\w-]*", text) and re.search(r"[^\W\d]{2}", text)
    has_operator = re.search(r"(?i)[-+*/%&|^~!<>=(,∧∨⊕¬−≤≥≠]|\S\s+(and|x?or)\s+\S|\bnot\s", text)
    return bool(has_operator) and not is_a_name and not re.search(r":|\.[A-Za-z]+$", text)


def read_formula(text: str, k: int | None, q: int, reserved: Collection[str]) -> Formula:
    """`reserved` has the names of functions, which would mislead as variables."""
    if len(text) > MAX_LENGTH:
        raise InputError(
            f"The formula has {len(text):,} characters, and the limit is {MAX_LENGTH:,}. "
            "Give a truth table with file:PATH."
        )
    tokens = [_SYNONYMS.get(token, token) for token in _TOKEN.findall(text)]
    tokens = [token.lower() if token.lower() in _KEYWORDS else token for token in tokens]
    names = {token for token in tokens if token.isidentifier() and token not in _KEYWORDS}
    for name, after in pairwise([*tokens, ""]):
        if name in names and (
            after == "(" or name.lower() in reserved or name in ("True", "False")
        ):
            raise InputError(
                f"A formula cannot use {quoted(name)}. Write it out in its variables, as in "
                "u1 + u2 + u3 >= 2; the only calls are min, max and abs."
            )
    notices: list[str] = []
    inputs = _inputs(names, k, notices)
    digits = message_digits(check_message_bits(len(inputs), q), q).astype(np.int64)
    variables = dict(zip(inputs, digits.T, strict=True))

    outputs = _Parser(text, tokens, variables, notices).outputs()
    if q == 2 and _may_mean_or(tokens, outputs):
        notices.append("+ adds integers here. For OR, write |, and for XOR, write ^.")
    if {"and", "xor"} <= set(tokens) and _share_a_level(tokens):
        notices.append("`and` binds tighter than `xor`, as & does than ^.")
    values = numbered_together([numbered(output.tolist()) for output in outputs], q)
    return Formula(values, inputs, notices)


def _inputs(names: set[str], k: int | None, notices: list[str]) -> list[str]:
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


def _may_mean_or(tokens: list[str], outputs: list[Column]) -> bool:
    """Engineers write a*b + c for logic. A comparison or a remainder shows that sums are meant."""
    counts = any(
        token in (*_COMPARISONS, *_CALLS, "%", "//", "-") or token.isdigit() for token in tokens
    )
    return "+" in tokens and not counts and any(output.max() > 1 for output in outputs)


def _share_a_level(tokens: list[str]) -> bool:
    """Whether `and` and `xor` meet with no parentheses between."""
    open_groups: list[set[str]] = [set()]
    for token in tokens:
        if token == "(":
            open_groups.append(set())
        elif token == ")":
            open_groups.pop()
        open_groups[-1].add(token)
        if {"and", "xor"} <= open_groups[-1]:
            return True
    return False


class _Parser:
    """It evaluates as it goes, on all messages at once."""

    def __init__(
        self, text: str, tokens: list[str], variables: dict[str, Column], notices: list[str]
    ) -> None:
        self._text, self._variables, self._notices = text, variables, notices
        self._tokens = ["", *reversed(tokens)]  # The next is last, and the empty one is the end.
        self._depth = 0

    def outputs(self) -> list[Column]:
        if self._is_one_tuple():
            self._tokens = ["", *self._tokens[2:-1]]
        found = self._list()
        self._expect("")
        return found

    def _is_one_tuple(self) -> bool:
        depth = 0
        for place in range(len(self._tokens) - 1, 0, -1):
            depth += (self._tokens[place] == "(") - (self._tokens[place] == ")")
            if depth <= 0:
                return place == 1 and "," in self._tokens and self._tokens[-1] == "("
        return False

    def _list(self) -> list[Column]:
        found = [self._expression(0)]
        while self._tokens[-1] == ",":
            self._tokens.pop()
            found.append(self._expression(0))
        return found

    def _expression(self, least: int) -> Column:
        """Up to the first operator that binds more loosely than the level `least`."""
        self._depth += 1
        if self._depth > MAX_DEPTH:
            raise self._error(f"nests deeper than the limit of {MAX_DEPTH}. Flatten it")
        left = self._operand()
        while (sign := self._tokens[-1]) != "not" and _PRECEDENCE.get(sign, -1) >= least:
            if sign in _COMPARISONS:
                left = self._chain(left)
            else:
                self._tokens.pop()
                left = self._combined(sign, left, self._expression(_PRECEDENCE[sign] + 1))
        self._depth -= 1
        return left

    def _chain(self, left: Column) -> Column:
        """As in Python, a < b < c is both comparisons."""
        holds = np.ones_like(left)
        while self._tokens[-1] in _COMPARISONS:
            sign = self._tokens.pop()
            right = self._expression(_PRECEDENCE[sign] + 1)
            holds, left = holds * _COMPARISONS[sign](left, right), right
        return holds

    def _operand(self) -> Column:
        token = self._tokens.pop()
        if token in ("not", "~"):
            level = _PRECEDENCE["not"] if token == "not" else len(_LEVELS)
            return np.asarray(self._expression(level) == 0, np.int64)
        if token in ("-", "+"):
            return self._expression(len(_LEVELS)) * (-1 if token == "-" else 1)
        if token == "(":
            inner = self._expression(0)
            self._expect(")")
            return inner
        if token in _CALLS:
            return self._call(token)
        if token in self._variables:
            return self._variables[token]
        if re.fullmatch("[0-9]+", token):
            self._check_size(float(token))
            return np.full_like(next(iter(self._variables.values())), int(token.lstrip("0") or 0))
        raise self._unexpected(token)

    def _call(self, name: str) -> Column:
        self._expect("(")
        arguments = self._list()
        self._expect(")")
        if (name == "abs") != (len(arguments) == 1):
            raise self._error(f"calls {name} wrongly. Give abs one value, and min and max several")
        if name == "abs":
            return np.abs(arguments[0])
        return reduce(np.minimum if name == "min" else np.maximum, arguments)

    def _combined(self, sign: str, left: Column, right: Column) -> Column:
        apply: Callable[[Any, Any], Any] = (_LOGIC | _LOGIC_WORDS | _ARITHMETIC)[sign]
        if sign not in _ARITHMETIC:
            logical = np.asarray(apply(left != 0, right != 0), np.int64)
            if sign in _LOGIC and (logical != apply(left, right)).any():
                self._notices.append(f"{sign} is logical, not bitwise: all but 0 counts as 1.")
            return logical
        if sign in ("//", "%") and not right.all():
            raise self._error("divides by zero on some message. Change the divisor")
        self._check_size(float(np.abs(apply(left.astype(float), right.astype(float))).max()))
        return np.asarray(apply(left, right))

    def _check_size(self, size: float) -> None:
        if size > MAX_NUMBER:
            raise self._error(f"has a number past the limit of {MAX_NUMBER:.0e}. Use smaller ones")

    def _expect(self, wanted: str) -> None:
        if (token := self._tokens.pop()) != wanted:
            raise self._unexpected(token)

    def _unexpected(self, token: str) -> InputError:
        if not token:
            return self._error("ends too soon. Complete it, and close each parenthesis")
        hint = _HINTS.get(token, "an operator between each two values, as in u1 & (u2 | ~u3)")
        return self._error(f"has a stray {quoted(token, 20)}. Use {hint}")

    def _error(self, problem: str) -> InputError:
        return InputError(f"The formula {quoted(self._text)} {problem}.")
