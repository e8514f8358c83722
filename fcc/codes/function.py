"""The function that a code protects."""

import math
from collections import Counter
from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from functools import cached_property, reduce
from itertools import accumulate
from numbers import Real
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from fcc.codes.limits import digits_for, message_bits_for
from fcc.errors import quoted

_MAX_VALUE = 2**31  # The store keeps values as 32-bit integers.


class _ByClass:
    """What priors and estimators ask of a function. A class is one message, or else one weight."""

    @property
    def class_values(self) -> NDArray[np.int32]:
        raise NotImplementedError

    @property
    def is_long_identity(self) -> bool:
        return False

    @property
    def is_boolean(self) -> bool:
        return bool(self.class_values.min() == 0 and self.class_values.max() == 1)


@dataclass(frozen=True)
class Function(_ByClass):
    """A function of a message of k symbols, as `fcc.function` makes it.

    Two functions are equal when their values are, whatever their names.

    Attributes:
        values: The value on each message. A message is read most significant symbol first.
        name: What the store and the report call it.
        q: Symbols in the alphabet.
        k: Message symbols.

    Raises:
        InputError: There are not q^k values, or they are past the limit.

    Example:
        >>> Function((0, 1, 1, 1), "or")
        Function(name='or', k=2)
    """

    values: tuple[int, ...] = field(repr=False)
    name: str = field(compare=False)
    q: int = field(default=2, repr=False)

    def __post_init__(self) -> None:
        message_bits_for(len(self.values), "function values", self.q)

    def __repr__(self) -> str:
        alphabet = "" if self.q == 2 else f", q={self.q}"
        return f"Function(name={quoted(self.name)}, k={self.k}{alphabet})"

    @property
    def k(self) -> int:
        return digits_for(len(self.values), self.q)

    @cached_property
    def class_values(self) -> NDArray[np.int32]:
        return np.array(self.values, np.int32)

    @property
    def class_weights(self) -> NDArray[np.int64]:
        return np.bitwise_count(np.arange(len(self.values))).astype(np.int64)

    @property
    def log_class_sizes(self) -> NDArray[np.float64]:
        return np.zeros(len(self.values))


@dataclass(frozen=True)
class LongFunction(_ByClass):
    """A function of more bits than a table can hold: one of the weight, or the identity."""

    k: int
    by_weight: tuple[int, ...] | None  # the value at each weight, or None for the identity
    name: str = field(compare=False)

    values, q = None, 2

    def __repr__(self) -> str:
        return f"LongFunction(name={quoted(self.name)}, k={self.k})"

    @property
    def is_long_identity(self) -> bool:
        return self.by_weight is None

    @cached_property
    def class_values(self) -> NDArray[np.int32]:
        """The identity has no value for a class, and gets zeros."""
        return np.array(self.by_weight or [0] * (self.k + 1), np.int32)

    @property
    def class_weights(self) -> NDArray[np.int64]:
        return np.arange(self.k + 1)

    @cached_property
    def log_class_sizes(self) -> NDArray[np.float64]:
        return np.array([math.log(size) for size in binomials(self.k)])


AnyFunction: TypeAlias = Function | LongFunction


def binomials(n: int) -> Iterator[int]:
    """C(n, 0) to C(n, n)."""
    return accumulate(range(n), lambda count, j: count * (n - j) // (j + 1), initial=1)


def value_array(function: AnyFunction) -> NDArray[np.int32]:
    return function.class_values


def lone_message(function: Function) -> int | None:
    """For a maximally-unbalanced function, the one message whose value differs from the rest."""
    sizes = Counter(function.values)
    rarest = min(sizes, key=sizes.__getitem__)
    return function.values.index(rarest) if len(sizes) == 2 and sizes[rarest] == 1 else None


def numbered(values: Iterable[Hashable]) -> tuple[int, ...]:
    """Keep whole numbers as they are. Number any other labels from 0, as they first appear.

    >>> numbered([True, False, 7.0]), numbered(["low", "high", "low"])
    ((1, 0, 7), (0, 1, 0))
    """
    labels = list(values)
    if all(map(_is_small_whole, labels)):
        return tuple(int(label) for label in labels)  # type: ignore[call-overload]
    order: dict[Hashable, int] = {}
    return tuple(order.setdefault(label, len(order)) for label in labels)


def _is_small_whole(label: Any) -> bool:
    is_number = isinstance(label, Real | Decimal | np.bool_)
    return is_number and bool(-_MAX_VALUE < label < _MAX_VALUE and label == int(label))


def numbered_together(outputs: Sequence[Sequence[int]], q: int = 2) -> tuple[int, ...]:
    """Several outputs as one value: the number that they spell if they are symbols, or a rank.

    >>> numbered_together([[0, 1, 1], [1, 0, 1]]), numbered_together([[7, 7, 2], [1, 0, 1]])
    ((1, 2, 3), (2, 1, 0))
    """
    if len(outputs) == 1:
        return tuple(outputs[0])
    rows = list(zip(*outputs, strict=True))
    if q ** len(outputs) <= _MAX_VALUE and all(0 <= digit < q for row in rows for digit in row):
        return tuple(reduce(lambda number, digit: number * q + digit, row) for row in rows)
    ranks = {row: rank for rank, row in enumerate(sorted(set(rows)))}
    return tuple(ranks[row] for row in rows)
