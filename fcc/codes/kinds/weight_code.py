"""Binary codes whose parity depends on the weight of the message alone. They suit any k."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, ClassVar, Self

import numpy as np
from numpy.typing import NDArray

from fcc.codes.arrays import Digits, digits_of, packed
from fcc.codes.function import AnyFunction
from fcc.codes.protection import Protections, greatest_distance, needed_at_gap
from fcc.errors import quoted


@dataclass(frozen=True)
class WeightCode:
    """A message of weight w is followed by `parities[w]`. The codewords are too many to list."""

    parities: tuple[str, ...] = field(repr=False)
    name: str = field(default="unnamed", compare=False)

    codewords: ClassVar[Any] = None
    q, kind = 2, "by-weight"

    def __repr__(self) -> str:
        return f"WeightCode(k={self.k}, n={self.n}, name={quoted(self.name)})"

    @property
    def k(self) -> int:
        return len(self.parities) - 1

    @property
    def n(self) -> int:
        return self.k + len(self.parities[0])

    @property
    def definition(self) -> str:
        """What the store keeps, and hashes into `code_id`. It must never change."""
        return " ".join(self.parities)

    @classmethod
    def from_definition(cls, definition: str, name: str) -> Self:
        return cls(tuple(definition.split(" ")), name)

    @cached_property
    def parity_words(self) -> NDArray[np.uint64]:
        return packed(digits_of(self.parities))

    def encode(self, messages: Digits) -> Digits:
        parities = digits_of(self.parities)[messages.sum(axis=-1)]
        return np.concatenate([messages, parities], axis=-1)

    def distances_at(self, gap: int) -> NDArray[np.int64]:
        """For each w, between the nearest two codewords of message weights w and w + gap."""
        words = self.parity_words
        return np.asarray(np.bitwise_count(words[gap:] ^ words[:-gap]), np.int64) + gap

    @property
    def min_distance(self) -> int:
        """Two messages of one weight may be only a swap apart."""
        return min(int(self.distances_at(1).min()), 2)

    def cross_distance(self, function: AnyFunction) -> int | None:
        """The least distance between codewords with different values, if there are any."""
        values, least = function.class_values, self.n + 1
        for gap in range(1, min(self.k, self.n - self.k + 1) + 1):
            least = int(self.distances_at(gap)[values[gap:] != values[:-gap]].min(initial=least))
        return least if least <= self.n else None


def protects(parities: Digits, protections: Protections) -> bool:
    """Messages are at least as far apart as their weights, and some are just that far."""
    return all(
        (
            (parities[gap:] != parities[:-gap]).sum(axis=1) + gap >= needed_at_gap(protections, gap)
        ).all()
        for gap in range(1, min(greatest_distance(protections), len(parities)))
    )
