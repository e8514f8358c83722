"""The function that a code protects."""

from collections import Counter
from collections.abc import Hashable, Iterable
from dataclasses import dataclass, field
from functools import cached_property
from numbers import Real

import numpy as np
from numpy.typing import NDArray

from fcc.codes.limits import digits_for, message_bits_for
from fcc.errors import quoted


@dataclass(frozen=True)
class Function:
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
    def _array(self) -> NDArray[np.int32]:
        return np.array(self.values, np.int32)


def value_array(function: Function) -> NDArray[np.int32]:
    return function._array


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
    numbers = [float(label) for label in labels if isinstance(label, Real | np.bool_)]
    if len(numbers) == len(labels) and all(x.is_integer() and abs(x) < 2**31 for x in numbers):
        return tuple(int(number) for number in numbers)
    order: dict[Hashable, int] = {}
    return tuple(order.setdefault(label, len(order)) for label in labels)
