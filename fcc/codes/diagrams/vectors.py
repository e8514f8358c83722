"""Exact integer arithmetic on all messages at once, with a BDD for each bit of a number."""

import operator
from collections.abc import Callable, Iterable, Sequence
from functools import reduce
from typing import TypeAlias

from oxidd.bdd import BDDFunction, BDDManager

Bit: TypeAlias = BDDFunction


class Vector:
    """In two's complement, lowest bit first. The last bit is the sign, and repeats for ever."""

    def __init__(self, bits: Iterable[Bit]) -> None:
        self.bits = list(bits)
        while len(self.bits) > 1 and self.bits[-1] == self.bits[-2]:
            self.bits.pop()

    @classmethod
    def constant(cls, manager: BDDManager, number: int) -> "Vector":
        bits = (manager.false(), manager.true())
        return cls(bits[number >> place & 1] for place in range(number.bit_length() + 1))

    @classmethod
    def unsigned(cls, bits: Sequence[Bit]) -> "Vector":
        return cls([*bits, bits[0].manager.false()])

    def __len__(self) -> int:
        return len(self.bits)

    @property
    def sign(self) -> Bit:
        return self.bits[-1]

    @property
    def is_nonzero(self) -> Bit:
        return reduce(operator.or_, self.bits)

    @property
    def as_constant(self) -> int | None:
        if any(bit.node_level() is not None for bit in self.bits):
            return None
        return signed_number([bit.valid() for bit in self.bits])

    def like(self, number: int) -> "Vector":
        return Vector.constant(self.sign.manager, number)

    def widened(self, width: int) -> list[Bit]:
        return (self.bits + [self.sign] * width)[:width]

    def bitwise(self, operation: Callable[[Bit, Bit], Bit], other: "Vector") -> "Vector":
        width = max(len(self), len(other))
        return Vector(map(operation, self.widened(width), other.widened(width)))

    def __invert__(self) -> "Vector":
        return Vector(~bit for bit in self.bits)

    def __add__(self, other: "Vector") -> "Vector":
        return self._sum(other, self.sign.manager.false())

    def __sub__(self, other: "Vector") -> "Vector":
        return self._sum(~other, self.sign.manager.true())

    def __neg__(self) -> "Vector":
        return self.like(0) - self

    def __abs__(self) -> "Vector":
        return choose(self.sign, -self, self) if self.sign.satisfiable() else self

    def _sum(self, other: "Vector", carry: Bit) -> "Vector":
        bits, width = [], max(len(self), len(other)) + 1
        for one, another in zip(self.widened(width), other.widened(width), strict=True):
            differ = one ^ another
            bits.append(differ ^ carry)
            carry = differ.ite(carry, one)
        return Vector(bits)

    def __lshift__(self, places: int) -> "Vector":
        return Vector([self.sign.manager.false()] * places + self.bits)

    def __rshift__(self, places: int) -> "Vector":
        return Vector(self.bits[places:] or [self.sign])

    def __mul__(self, other: "Vector") -> "Vector":
        factor, multiplier = (other, self) if other.as_constant is None else (self, other)
        total = zero = self.like(0)
        for place, bit in enumerate(multiplier.bits):
            if bit.satisfiable():
                term = choose(bit, factor << place, zero)
                total = total - term if place == len(multiplier) - 1 else total + term
        return total

    def __divmod__(self, divisor: "Vector") -> tuple["Vector", "Vector"]:
        """Rounded down, as in Python. By 0 it is anything."""
        if (number := divisor.as_constant or 0) > 0 and number.bit_count() == 1:
            return self >> number.bit_length() - 1, self.bitwise(
                operator.and_, self.like(number - 1)
            )
        if divisor.sign.satisfiable():
            quotient, rest = divmod(choose(divisor.sign, -self, self), abs(divisor))
            return quotient, choose(divisor.sign, -rest, rest)
        # Long division. A negative number starts as −1 = −1 · divisor + (divisor − 1).
        digits, rest = [self.sign], choose(self.sign, divisor - self.like(1), self.like(0))
        for bit in reversed(self.bits[:-1]):
            rest = Vector([bit, *rest.bits])
            digits.append(~rest.is_below(divisor))
            rest = choose(digits[-1], rest - divisor, rest)
        return Vector(digits[::-1]), rest

    def shifted(self, shift: Callable[["Vector", int], "Vector"], places: "Vector") -> "Vector":
        """By a number of places that is not negative."""
        result = self
        for power, bit in enumerate(places.bits[:-1]):
            if bit.satisfiable():
                result = choose(bit, shift(result, 1 << power), result)
        return result

    def is_below(self, other: "Vector") -> Bit:
        width, below = max(len(self), len(other)), self.sign.manager.false()
        *lower, signs = zip(self.widened(width), other.widened(width), strict=True)
        for one, another in [*lower, signs[::-1]]:
            below = (one ^ another).ite(another, below)
        return below

    def equals(self, other: "Vector") -> Bit:
        return ~self.bitwise(operator.xor, other).is_nonzero


def choose(condition: Bit, if_true: Vector, if_false: Vector) -> Vector:
    return if_true.bitwise(condition.ite, if_false)


def total(terms: Sequence[Vector]) -> Vector:
    """By halves, which keeps the sums in between small."""
    half = len(terms) // 2
    return total(terms[:half]) + total(terms[half:]) if half else terms[0]


def signed_number(bits: Sequence[int]) -> int:
    return sum(bit << place for place, bit in enumerate(bits[:-1])) - (bits[-1] << len(bits) - 1)
