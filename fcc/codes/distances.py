"""Distance matrices: those that a function requires, and those that a code has."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from fcc.codes.function import Function, value_array

Matrix: TypeAlias = NDArray[np.int8]


def distance_matrix(words: NDArray[Any]) -> Matrix:
    """The Hamming distance between every two words."""
    return np.asarray(np.bitwise_count(words[:, None] ^ words), np.int8)


def message_distances(k: int) -> Matrix:
    return distance_matrix(np.arange(1 << k, dtype=np.uint16))


def cross_pairs(function: Function) -> NDArray[np.bool_]:
    """Which pairs of messages have different function values."""
    values = value_array(function)
    return np.not_equal(values[:, None], values)


def needed_distances(function: Function, t: int, data_distance: int) -> Matrix:
    """How far apart the whole codewords of two messages must be."""
    across = np.int8(max(2 * t + 1, data_distance))
    needed = np.where(cross_pairs(function), across, np.int8(data_distance))
    np.fill_diagonal(needed, 0)
    return needed


def requirement_matrix(function: Function, t: int, data_distance: int = 1) -> Matrix:
    """The DRM: how far apart the parities of two messages must be.

    >>> requirement_matrix(Function((0, 1, 1, 1), "or"), t=1)[0].tolist()
    [0, 2, 2, 1]
    """
    needed = needed_distances(function, t, data_distance)
    required: Matrix = np.maximum(needed - message_distances(function.k), 0)
    return required


def errors_corrected(words: NDArray[Any], function: Function) -> int | None:
    """The greatest t for which this is an FCC. A constant function has no greatest."""
    across = distance_matrix(words)[cross_pairs(function)]
    return (int(across.min()) - 1) // 2 if len(across) else None
