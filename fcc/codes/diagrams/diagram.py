"""A decision diagram with a layer for each bit of the message. It is also the code's trellis."""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self, TypeAlias

import numpy as np
from numpy.typing import NDArray

from fcc.codes.arrays import Digits

Integers: TypeAlias = NDArray[np.int64]
Reals: TypeAlias = NDArray[np.float64]

_PRIME = 2**127 - 1


@dataclass(frozen=True, eq=False)
class Diagram:
    """A message is a path from the root to an end. End i is the function's i-th least value.

    Attributes:
        order: For each layer, the position in the message of the bit that it reads.
        layers: For each, the children of its nodes, (nodes, 2), as places in the next layer.
            No two nodes of a layer lead on alike.
    """

    order: Integers
    layers: Sequence[Integers]

    @classmethod
    def reduced(cls, layers: Sequence[Integers]) -> Self:
        """From layers in the message's order, whose nodes may lead on alike."""
        merged, places = [], np.arange(layers[-1].max() + 1)
        for layer in reversed(layers):
            distinct, places = distinct_rows(places[layer])
            merged.append(distinct)
        return cls(np.arange(len(layers)), merged[::-1])

    @property
    def k(self) -> int:
        return len(self.order)

    @cached_property
    def widths(self) -> list[int]:
        """The nodes of each layer, and last the ends."""
        return [*map(len, self.layers), int(self.layers[-1].max()) + 1]

    @property
    def size(self) -> int:
        return sum(self.widths)

    @cached_property
    def matters(self) -> NDArray[np.bool_]:
        """By position: whether the value depends on that bit."""
        by_layer = np.array([(layer[:, 0] != layer[:, 1]).any() for layer in self.layers])
        return by_layer[np.argsort(self.order)]

    def ends_of(self, messages: Digits) -> Integers:
        nodes = np.zeros(messages.shape[:-1], np.int64)
        by_position = np.ascontiguousarray(np.moveaxis(messages, -1, 0))
        for position, layer in zip(self.order, self.layers, strict=True):
            nodes = layer.ravel()[2 * nodes + by_position[position]]
        return nodes

    def log_masses(self, chance: float = 0.5) -> list[Reals]:
        """Of reaching each node and each end, if each bit is 1 with this chance."""
        masses = [np.zeros(1)]
        for layer, width in zip(self.layers, self.widths[1:], strict=True):
            below = np.full(width, -np.inf)
            np.logaddexp.at(below, layer, masses[-1][:, None] + log_bit_chances(chance))
            masses.append(below)
        return masses

    @cached_property
    def counts(self) -> list[int]:
        """The messages of each end."""
        paths = np.ones(1, object)
        for layer, width in zip(self.layers, self.widths[1:], strict=True):
            paths, above = np.zeros(width, object), paths
            np.add.at(paths, layer, above[:, None])
        return list(paths.tolist())

    # The annotation is quoted, as evaluating it would import numpy.random at every start.
    def examples(self, ends: Integers, random: "np.random.Generator | None" = None) -> Digits:
        """A message for each: the first, or one that takes a random edge into each node."""
        messages, nodes = np.empty((len(ends), self.k), np.uint8), ends
        for position, layer in zip(self.order[::-1], self.layers[::-1], strict=True):
            edges, counts = np.argsort(layer, axis=None, kind="stable"), np.bincount(layer.ravel())
            picks = (counts.cumsum() - counts)[nodes] + (
                random.integers(counts[nodes]) if random else 0
            )
            nodes, messages[:, position] = np.divmod(edges[picks], 2)
        return messages

    def digest(self, values: Sequence[int]) -> int:
        """The function's multilinear polynomial at a fixed point, modulo a prime.

        It does not depend on the order of the layers. Stores keep it, so it must never change.
        """
        below: NDArray[Any] = np.array(values, object)
        for position, layer in zip(self.order[::-1].tolist(), self.layers[::-1], strict=True):
            point = int.from_bytes(hashlib.sha256(b"bit %d" % position).digest()) % _PRIME
            low, high = below[layer.T]
            below = (low + point * (high - low)) % _PRIME
        return int(below[0])


def log_bit_chances(chance: float) -> Reals:
    """Of a 0 and of a 1."""
    with np.errstate(divide="ignore"):
        return np.array([np.log1p(-chance), np.log(chance)])


def distinct_rows(rows: NDArray[Any]) -> tuple[NDArray[Any], Integers]:
    """In the order in which they first appear, and the place of each row among them."""
    as_bytes = np.ascontiguousarray(rows).view(f"V{rows.itemsize * rows.shape[1]}").ravel()
    _, firsts, places = np.unique(as_bytes, return_index=True, return_inverse=True)
    return rows[np.sort(firsts)], firsts.argsort().argsort()[places]
