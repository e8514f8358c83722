"""Binary codes whose parity depends on the weight of the message alone. They suit any k."""

from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from fcc.codes.arrays import Digits
from fcc.errors import quoted


@dataclass(frozen=True)
class WeightCode:
    """A message of weight w is followed by `parities[w]`. The codewords are too many to list."""

    parities: tuple[str, ...] = field(repr=False)
    name: str = field(default="unnamed", compare=False)

    codewords, q = None, 2

    def __repr__(self) -> str:
        return f"WeightCode(k={self.k}, n={self.n}, name={quoted(self.name)})"

    @property
    def k(self) -> int:
        return len(self.parities) - 1

    @property
    def n(self) -> int:
        return self.k + len(self.parities[0])


def close_weights(values: NDArray[np.int32], t: int) -> Iterator[tuple[int, NDArray[np.int64]]]:
    """For each gap up to 2t, the weights w whose value differs from that of w + gap."""
    for gap in range(1, min(2 * t + 1, len(values))):
        yield gap, np.flatnonzero(values[:-gap] != values[gap:])


def corrects(parities: Digits, values: NDArray[np.int32], t: int) -> bool:
    """Messages are at least as far apart as their weights, and some are just that far."""
    return all(
        ((parities[lower] != parities[lower + gap]).sum(axis=1) + gap > 2 * t).all()
        for gap, lower in close_weights(values, t)
    )
