"""Lower bounds on the redundancy that a DRM needs, each with the name of its argument."""

from math import comb
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fcc.codes.distances import Matrix

_SUBSET_SIZE = 64
_STARTS = 16


class Bound(NamedTuple):
    redundancy: int
    reason: str


def lower_bound(required: Matrix, k: int, code_distance: int) -> Bound:
    """The best of the bounds, where all codewords must also be `code_distance` apart."""
    subsets = [tight_subset(required, start) for start in _starts(required)]
    bounds = [
        Bound(int(required.max()), "the largest entry of the DRM"),
        Bound(_packing_length(1 << k, code_distance) - k, "sphere packing"),
        Bound(max(_plotkin(required[np.ix_(s, s)]) for s in subsets), "the Plotkin bound"),
        Bound(_clique_bound(required), "sphere packing on a subset of the messages"),
    ]
    return max(bounds, key=lambda bound: bound.redundancy)


def tight_subset(required: Matrix, start: int | None = None) -> list[int]:
    """Messages that constrain each other most, in the order in which greed picks them."""
    chosen = [int(_starts(required)[0]) if start is None else start]
    pull = np.zeros(len(required))
    while len(chosen) < min(len(required), _SUBSET_SIZE):
        pull += required[chosen[-1]]
        pull[chosen[-1]] = -np.inf
        chosen.append(int(pull.argmax()))
    return chosen


def _starts(required: Matrix) -> NDArray[np.int64]:
    return np.argsort(-required.sum(axis=1), kind="stable")[:_STARTS]


def _plotkin(required: Matrix) -> int:
    """A parity column splits at most ⌊m²/4⌋ pairs of the first m messages."""
    totals = np.tril(required).sum(axis=1).cumsum()[1:]
    split = np.arange(2, len(required) + 1) ** 2 // 4
    return int((-(-totals // split)).max())


def _clique_bound(required: Matrix) -> int:
    """Messages whose parities must all be d apart need room for a code of that distance."""
    best = 0
    for distance in range(1, int(required.max()) + 1):
        apart = required >= distance
        candidates, degrees, size = np.ones(len(required), np.bool_), apart.sum(axis=1), 0
        while candidates.any():
            dropped = candidates & ~apart[np.where(candidates, degrees, -1).argmax()]
            candidates, degrees, size = (
                candidates ^ dropped,
                degrees - apart[dropped].sum(0),
                size + 1,
            )
        best = max(best, _packing_length(size, distance))
    return best


def _packing_length(words: int, distance: int) -> int:
    """The least length at which the Hamming bound allows this many words this far apart.

    >>> _packing_length(16, 3), _packing_length(16, 4)
    (7, 8)
    """
    radius, length = (distance - 1) // 2, 0
    while words * sum(comb(length, flips) for flips in range(radius + 1)) > 1 << length:
        length += 1
    return length + (distance % 2 == 0)
