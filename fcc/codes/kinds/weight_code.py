"""Binary codes whose parity depends on the weight of the message alone. They suit any k."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Self

import numpy as np
from numpy.typing import NDArray

from fcc.codes.arrays import Digits, digits_of, packed
from fcc.codes.code import Listing, LongCode
from fcc.codes.function import AnyFunction
from fcc.codes.kinds.weight_function import OF_THE_WEIGHT
from fcc.codes.protection import Protections, greatest_distance, needed_at_gap
from fcc.errors import quoted


@dataclass(frozen=True, repr=False)
class WeightCode(LongCode):
    """A message of weight w is followed by `parities[w]`. The codewords are too many to list."""

    parities: tuple[str, ...]
    name: str = field(default="unnamed", compare=False)

    kind = "by-weight"

    @property
    def k(self) -> int:
        return len(self.parities) - 1

    @property
    def n(self) -> int:
        return self.k + len(self.parities[0])

    @property
    def definition(self) -> str:
        return " ".join(self.parities)

    @classmethod
    def from_definition(cls, definition: str, name: str, function: AnyFunction) -> Self:
        return cls(tuple(definition.split(" ")), name)

    @cached_property
    def parity_words(self) -> NDArray[np.uint64]:
        return packed(digits_of(self.parities))

    def encode(self, messages: Digits) -> Digits:
        parities = digits_of(self.parities)[messages.sum(axis=-1)]
        return np.concatenate([messages, parities], axis=-1)

    def listing(self) -> Listing:
        weights = list(map(str, range(self.k + 1)))
        return Listing("parities", ("weight", "parity"), weights, self.parities)

    def outline(self) -> tuple[str, Sequence[str]]:
        words = self.parities
        period = next(p for p in range(1, len(words) + 1) if words[p:] == words[:-p])
        repeats = f", repeating every {period}" * (period < len(words))
        return f"parities, by weight from 0{repeats}", words[:period]

    def misfit(self, function: AnyFunction) -> str | None:
        if function.kind == self.kind:
            return None
        return (
            f"{quoted(self.name)} is a code by weight, which cannot protect "
            f"{'the whole message' if function.is_one_to_one else quoted(function.name)}. "
            f"Name a function of the weight: {OF_THE_WEIGHT}."
        )

    def distances_at(self, gap: int) -> NDArray[np.int64]:
        """For each w, between the nearest two codewords of message weights w and w + gap."""
        words = self.parity_words
        return np.asarray(np.bitwise_count(words[gap:] ^ words[:-gap]), np.int64) + gap

    @property
    def min_distance(self) -> int:
        """Two messages of one weight may be only a swap apart."""
        return min(int(self.distances_at(1).min()), 2)

    def cross_distance(self, function: AnyFunction) -> int | None:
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
