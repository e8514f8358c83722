"""A record as a struct."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from fcc.codes.arrays import Digits, packed
from fcc.codes.records import Field, Number, Record
from fcc.exporting.c_text import literal, member_names, size_for


class Member(NamedTuple):
    name: str
    field: Field
    first: Number
    c_type: str
    is_whole: bool  # whether every number of the C type fits the field


def members_of(record: Record, macros: Iterable[str]) -> list[Member]:
    names = member_names([field.name for field in record.fields], macros)
    return list(map(_member, names, record.fields))


def _member(name: str, field: Field) -> Member:
    first = field.numbers[0]
    size = size_for(first.width)
    c_type = "float" if first.type == "f32" else f"{'u' * (first.letter != 'i')}int{size}_t"
    return Member(name, field, first, c_type, size == first.width)


def is_finite(record: Record, message: Digits) -> bool:
    """Whether C has a constant for each number."""
    return all(np.isfinite(n.read(message)) for n in record.numbers if n.type == "f32")


def initializer(members: Sequence[Member], message: Digits) -> str:
    def constant(number: Number) -> str:
        if number.type == "f32":
            mantissa, _, exponent = float(number.read(message)).hex().partition("p")
            return f"{mantissa.rstrip('0')}p{exponent}f"
        if number.type == "f16":
            return literal(int(packed(message[number.start : number.positions.stop])), is_hex=True)
        return literal(int(number.read(message)))

    def of_field(field: Field) -> str:
        listed = ", ".join(map(constant, field.numbers))
        return f"{{{listed}}}" if field.is_array else listed

    return "{" + ", ".join(of_field(member.field) for member in members) + "}"
