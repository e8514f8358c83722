"""What a part of a formula on fields can stand for, and how two of those compare."""

import math
import operator
from collections.abc import Sequence
from functools import reduce
from typing import NamedTuple, TypeAlias

import numpy as np

from fcc.codes.diagrams.vectors import Bit, Vector, choose
from fcc.codes.records import Number

FRACTION_BITS = {16: 10, 32: 23}
_BIAS_GAP = 127 - 15  # between the exponents of f32 and f16


class Whole(NamedTuple):
    """`width` is that of its field, for ~ and popcount. Arithmetic leaves 0 there."""

    vector: Vector
    width: int = 0
    is_signed: bool = False


class Float(NamedTuple):
    """Its bits, lowest first."""

    bits: list[Bit]

    @property
    def is_nan(self) -> Bit:
        split = FRACTION_BITS[len(self.bits)]
        exponent, fraction = self.bits[split:-1], self.bits[:split]
        return reduce(operator.and_, exponent) & reduce(operator.or_, fraction)

    def key(self, width: int) -> Vector:
        """An integer that orders the floats of this width as they are ordered, with −0 at 0."""
        size = Vector.unsigned(self.bits[:-1]) if width == len(self.bits) else self._widened_size()
        return choose(self.bits[-1], -size, size)

    def _widened_size(self) -> Vector:
        """The bits but the sign of the f32 that equals this f16."""
        fraction, exponent = self.bits[:10], Vector.unsigned(self.bits[10:15])
        like, small = exponent.like, exponent.like(0)
        for place, bit in enumerate(fraction):  # The highest 1 of a subnormal number wins.
            rest = Vector.unsigned(fraction[: place + 1]) << 23 - place
            small = choose(bit, like(_BIAS_GAP - 10 + place << 23) + rest, small)
        normal = (Vector.unsigned(self.bits[:15]) << 13) + like(_BIAS_GAP << 23)
        finite = choose(exponent.is_nonzero, normal, small)
        return choose(exponent.equals(like(31)), like(255 << 23), finite)


Scalar: TypeAlias = Whole | Float | float  # The last is a decimal number in the text.
Operand: TypeAlias = Scalar | list[Scalar]


def truth(bit: Bit) -> Whole:
    return Whole(Vector.unsigned([bit]), width=1)


def operand_of(number: Number, message: Sequence[Bit]) -> Scalar:
    bits = [message[position] for position in reversed(number.positions)]
    if number.letter == "f":
        return Float(bits)
    is_signed = number.letter == "i"
    return Whole(Vector(bits) if is_signed else Vector.unsigned(bits), number.width, is_signed)


def constant_of(operand: Operand) -> int | float | None:
    if isinstance(operand, Whole):
        return operand.vector.as_constant
    return operand if isinstance(operand, float) else None


def nearest_float(number: float, width: int) -> float:
    with np.errstate(over="ignore"):
        return float(np.array(min(max(number, -1e300), 1e300), f"f{width // 8}"))


def compare(sign: str, left: Scalar, right: Scalar, true: Bit) -> Bit | None:
    """None for a float against an integer that is no constant."""
    width = max(len(each.bits) if isinstance(each, Float) else 0 for each in (left, right))
    one, other = (_doubled_key(each, width, Vector([true])) for each in (left, right))
    if one is None or other is None:
        return None
    if isinstance(left, float) and isinstance(right, float):
        one, other = one.like(left > right), one.like(left < right)
    if sign in ("==", "!="):
        holds = one.equals(other)
    else:
        one, other = (one, other) if sign in ("<", ">=") else (other, one)
        holds = one.is_below(other) if sign in ("<", ">") else ~one.is_below(other)
    for each in (left, right):
        holds &= ~each.is_nan if isinstance(each, Float) else true
    return ~holds if sign == "!=" else holds


def _doubled_key(operand: Scalar, width: int, any_vector: Vector) -> Vector | None:
    """A constant that lies between two keys gets the odd number between their doubles."""
    if isinstance(operand, Float):
        return operand.key(width) << 1
    if isinstance(operand, Whole) and not width:
        return operand.vector << 1
    if (number := constant_of(operand)) is None:
        return None
    if not width:
        return any_vector.like(math.floor(number) + math.ceil(number))
    nearest = nearest_float(abs(number), width)
    key = int(np.array(nearest, f"f{width // 8}").view(f"u{width // 8}"))
    doubled = 2 * key + (abs(number) > nearest) - (abs(number) < nearest)
    return any_vector.like(doubled if number > 0 else -doubled)
