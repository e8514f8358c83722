"""Distance matrices: those that a function requires, and those that a code has."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from fcc.codes.function import AnyFunction

Matrix: TypeAlias = NDArray[np.int8]


def distance_matrix(words: NDArray[Any]) -> Matrix:
    """The Hamming distance between every two words."""
    return np.asarray(np.bitwise_count(words[:, None] ^ words), np.int8)


def message_distances(k: int) -> Matrix:
    return distance_matrix(np.arange(1 << k, dtype=np.uint16))


def cross_pairs(function: AnyFunction) -> NDArray[np.bool_]:
    """Which pairs of messages have different function values."""
    values = function.class_values
    return np.asarray(values[:, None] != values)


def requirement_matrix(function: AnyFunction, t: int) -> Matrix:
    """The DRM: how far apart the parities of two messages must be.

    >>> import fcc
    >>> requirement_matrix(fcc.function("or", 2), t=1)[0].tolist()
    [0, 2, 2, 1]
    """
    needed = cross_pairs(function) * np.int8(2 * t + 1)
    required: Matrix = np.maximum(needed - message_distances(function.k), 0)
    return required


def component_counts(distances: NDArray[Any]) -> dict[int, int]:
    """For each d, the components when words less than d apart are joined; until one is left.

    Joining stops at the edges of a minimum spanning tree, which Prim's algorithm finds.

    >>> component_counts(distance_matrix(np.array([0b0000, 0b0111, 0b1011, 0b1111])))
    {1: 4, 2: 2, 3: 2, 4: 1}
    """
    nearest, outside, edges = distances[0], np.arange(len(distances)) > 0, []
    while outside.any():
        word = np.flatnonzero(outside)[nearest[outside].argmin()]
        edges.append(int(nearest[word]))
        nearest, outside[word] = np.minimum(nearest, distances[word]), False
    return {d: 1 + sum(edge >= d for edge in edges) for d in range(1, max(edges) + 2)}
