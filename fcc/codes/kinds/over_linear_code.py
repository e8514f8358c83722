"""Codes that protect the data and the decision together.

A codeword is the message, the checks of a linear code, and a parity by value. The linear code keeps
all messages apart, and the parity adds what different values still lack. This is the two-step
construction of Rajput, Rajan, Freij-Hollanti and Hollanti, arXiv:2511.18420.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache
from typing import Self

import numpy as np
from numpy.typing import NDArray

from fcc.codes.arrays import Digits, digits_of, message_digits, packed, spelled, unpacked
from fcc.codes.code import OVER_LINEAR, AnyCode, Listing, LongCode
from fcc.codes.diagrams.codeword_pairs import CodewordPairs
from fcc.codes.diagrams.diagram import Diagram, Integers
from fcc.codes.diagrams.separation import Separation
from fcc.codes.distances import distance_matrix
from fcc.codes.families import standard_name
from fcc.codes.function import AnyFunction
from fcc.codes.kinds.diagram_function import DiagramFunction, as_diagram, joint
from fcc.codes.kinds.linear_code import LinearCode
from fcc.codes.kinds.table_code import Code
from fcc.codes.kinds.table_function import Function
from fcc.codes.kinds.value_code import ValueCode
from fcc.codes.kinds.weight_code import WeightCode
from fcc.codes.kinds.weight_function import WeightFunction
from fcc.codes.limits import MAX_LENGTH, MAX_MESSAGE_BITS, check_linear_size
from fcc.errors import InputError, quoted

_MOST_CHANGED_BITS = MAX_LENGTH  # No distance that can be asked for is greater.


@dataclass(frozen=True, repr=False)
class OverLinearCode(LongCode):
    """A message is followed by the checks of `linear`, and then by the parity of its value.

    Attributes:
        linear: A systematic linear code.
        parities: By rising value of `function`, or by weight where that is None.
        inverted_checks: A word that is added to the checks, as a CRC's final XOR is.
    """

    linear: LinearCode
    parities: tuple[str, ...]
    function: DiagramFunction | None = field()
    name: str = field(default="unnamed", compare=False)
    inverted_checks: int = 0

    kind = "over-linear"

    @property
    def k(self) -> int:
        return self.linear.k

    @property
    def n(self) -> int:
        return self.linear.n + len(self.parities[0])

    @property
    def checks(self) -> int:
        return self.linear.n - self.k

    @property
    def linear_part(self) -> LinearCode:
        return self.linear

    @property
    def diagram(self) -> Diagram:
        """That of its function, which a code by weight gets from `by_value_of`."""
        assert self.function
        return self.function.diagram

    @cached_property
    def unchecked(self) -> ValueCode | WeightCode:
        """The same code without the checks."""
        if self.function is None:
            return WeightCode(self.parities, self.name)
        return ValueCode(self.parities, self.function, self.name)

    @property
    def identity(self) -> str:
        return f"{' '.join(self.parities)}|{self.inverted_checks}|{self.linear.definition}"

    @property
    def definition(self) -> str:
        return f"{self.identity}|{self.linear.name}"

    @classmethod
    def from_definition(cls, definition: str, name: str, function: AnyFunction) -> Self:
        parities, inverted, rows, linear_name = definition.split("|", 3)
        linear = LinearCode.from_definition(rows, linear_name, function)
        own = None if function.kind == WeightCode.kind else as_diagram(function)
        return cls(linear, tuple(parities.split(" ")), own, name, int(inverted))

    def encode(self, messages: Digits) -> Digits:
        inverted = np.pad(unpacked(np.array(self.inverted_checks), self.checks), (self.k, 0))
        parities = self.unchecked.encode(messages)[..., self.k :]
        return np.concatenate([self.linear.encode(messages) ^ inverted, parities], axis=-1)

    def listing(self) -> Listing:
        """All that follows a message is the sum of its value's row, and the row of each 1."""
        own, blank = self.unchecked.listing(), "0" * len(self.parities[0])
        inverted = spelled(unpacked(np.array([self.inverted_checks]), self.checks))[0]
        return Listing(
            own.title + OVER_LINEAR,
            own.header,
            [*(f"u{bit + 1}" for bit in range(self.k)), *own.keys],
            [row + blank for row in spelled(self.linear.generator[:, self.k :])]
            + [inverted + parity for parity in self.parities],
        )

    def outline(self) -> tuple[str, Sequence[str]]:
        title, entries = self.unchecked.outline()
        plus = f" plus {self.inverted_checks:0{self.checks}b}" * bool(self.inverted_checks)
        return f"{title}, after the checks of {self.linear.name}{plus}", entries

    def misfit(self, function: AnyFunction) -> str | None:
        return self.unchecked.misfit(function)

    def by_value_of(self, function: AnyFunction | None) -> Self:
        """The same code with a parity for each value, as the decoders take it.

        Only a code by weight needs `function`. With None, each parity counts as a value.
        """
        if self.function:
            return self
        ranks = np.unique(self.parities, return_inverse=True)[1]
        function = function or WeightFunction(tuple(ranks.tolist()), self.name)
        _, firsts, places = np.unique(function.class_values, return_index=True, return_inverse=True)
        if (ranks[firsts][places] != ranks).any():
            raise InputError(
                f"The parity of {quoted(self.name)} does not follow from the value of "
                f"{quoted(function.name)}, so it cannot be decoded for that. Design a code for "
                "that function alone."
            )
        parities = tuple(self.parities[weight] for weight in firsts)
        return replace(self, parities=parities, function=as_diagram(function))

    def separation(self, function: AnyFunction) -> Separation:
        assert self.function
        together, ends = joint([self.function, function])
        parities = distance_matrix(self.unchecked.parity_words[ends[:, 0]])
        return Separation(codeword_pairs(self.linear, together.diagram), ends[:, 1], parities)

    def distances_at(self, gap: int) -> Integers:
        """For each w, between the nearest two codewords of message weights w and w + gap."""
        words = self.unchecked.parity_words
        on_parities = np.bitwise_count(words[gap:] ^ words[: len(words) - gap])
        return np.asarray(distances_by_weight(self.linear).diagonal(gap) + on_parities, np.int64)

    def cross_distance(self, function: AnyFunction) -> int | None:
        if function.value_count == 1:
            return None
        if self.function:
            return self.separation(function).least()[0]
        values = function.class_values
        return int(self._by_weights()[values[:, None] != values].min())

    def min_distance_bounds(self) -> tuple[int, int | None]:
        """At least, and at most."""
        if self.function:
            return self.separation(self.function).least_of_all()
        return (least := int(self._by_weights().min())), least

    @property
    def min_distance(self) -> int:
        return self.min_distance_bounds()[0]

    def _by_weights(self) -> NDArray[np.int16]:
        return distances_by_weight(self.linear) + distance_matrix(self.unchecked.parity_words)


@lru_cache(maxsize=4)
def codeword_pairs(linear: LinearCode, diagram: Diagram) -> CodewordPairs:
    columns = linear.positions.syndromes[: linear.k]
    return CodewordPairs(diagram, columns, linear.n - linear.k, linear.weight_distribution)


@lru_cache(maxsize=4)
def distances_by_weight(linear: LinearCode) -> NDArray[np.int16]:
    """The least distance between two codewords, by the weights of their messages.

    A difference with i ones in the message leads from the weight w to w + gap if it can clear
    (i − gap) / 2 ones and set the others. Distances past 64 are lower bounds.
    """
    k, weights = linear.k, np.arange(linear.k + 1)
    shapes = linear.form.split_weights(min(k, _MOST_CHANGED_BITS))
    distances = np.abs(weights[:, None] - weights).clip(min=_MOST_CHANGED_BITS + 1).astype(np.int16)
    for changed in range(1, len(shapes)):
        distance = changed + int(np.flatnonzero(shapes[changed])[0])
        for cleared in range(changed // 2 + 1):
            lower = weights[cleared : k + 1 - (changed - cleared)]
            cells = lower, lower + changed - 2 * cleared
            distances[cells] = np.minimum(distances[cells], distance)
    return np.asarray(np.minimum(distances, distances.T))


def code_over_linear(
    rows: Sequence[str], parities: Sequence[str], function: AnyFunction | None, name: str
) -> AnyCode:
    """From the rows that `listing` gives: one for each message bit, and those of the values.

    With no function, the latter are by weight. A short code comes as a table.
    """
    k, of_bits, of_values = len(rows), digits_of(rows), digits_of(parities)
    checks = int(np.flatnonzero(of_bits.any(axis=0)).max(initial=-1)) + 1
    if of_bits.shape[1] > MAX_LENGTH:
        raise InputError(
            f"The parities have {of_bits.shape[1]:,} bits. Keep to the limit of {MAX_LENGTH}."
        )
    if (of_values[:, :checks] != of_values[0, :checks]).any():
        raise InputError(
            f"The first {checks} parity bits are the linear code's checks, but they differ "
            "between the values. Make them alike there."
        )
    check_linear_size(k + checks, k)
    words = packed(of_bits[:, :checks]).tolist()
    generator = tuple(1 << k + checks - 1 - bit | word for bit, word in enumerate(words))
    linear = LinearCode(generator, k + checks)
    code = OverLinearCode(
        replace(linear, name=standard_name(linear) or f"linear ({linear.n},{k})"),
        tuple(spelled(of_values[:, checks:])),
        as_diagram(function) if function else None,
        name,
        int(packed(of_values[0, :checks])),
    )
    is_short = isinstance(function, Function) if function else k <= MAX_MESSAGE_BITS
    return Code(code.encode(message_digits(k, 2)), name) if is_short else code
