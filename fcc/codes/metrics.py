"""Alphabets, and the distances between words over them."""

import re
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fcc.codes.arrays import Digits, packed
from fcc.codes.distances import distance_matrix
from fcc.codes.limits import check_alphabet
from fcc.errors import InputError, quoted

MAX_WINDOW = 16


@dataclass(frozen=True)
class Space:
    """Words over 0 … q − 1 under one metric.

    >>> words = np.array([[0, 0, 0, 0], [0, 0, 3, 2]])
    >>> [int(Space(5, name).distances(words)[0, 1]) for name in ("hamming", "lee", "symbol-pair")]
    [2, 4, 3]
    """

    q: int = 2
    metric: str = "hamming"

    @property
    def window(self) -> int:
        """With windows of 1, a distance is a sum over the positions."""
        return 2 if self.metric == "symbol-pair" else int(self.metric.partition(":")[2] or 1)

    @property
    def reach(self) -> int:
        """The greatest distance between two symbols."""
        return self.q // 2 if self.metric == "lee" else 1

    @property
    def is_hamming(self) -> bool:
        return self.window == self.reach == 1

    @property
    def is_plain(self) -> bool:
        return self.q == 2 and self.is_hamming

    @property
    def table(self) -> NDArray[np.int8]:
        """The distances between symbols."""
        ahead = np.subtract.outer(np.arange(self.q), np.arange(self.q)) % self.q
        return np.asarray(np.minimum(np.minimum(ahead, self.q - ahead), self.reach), np.int8)

    def distances(self, words: Digits) -> NDArray[np.int16]:
        """Between every two rows."""
        (count, n), table = words.shape, self.table
        if self.is_plain:
            return distance_matrix(packed(words)).astype(np.int16)
        total = np.zeros((count, count), np.int16)
        for start in range(n):
            window = words[:, (start + np.arange(self.window)) % n]
            seen = np.unique(window, axis=0, return_inverse=True)[1].ravel().astype(np.int16)
            total += (
                table[window[:, 0]][:, window[:, 0]] if self.reach > 1 else seen[:, None] != seen
            )
        return total

    def windows_touched(self, differing: NDArray[np.uint64], n: int) -> NDArray[Any]:
        """The distance of two words of length n that differ where these bits are set."""
        touched, full = differing, np.uint64(2**n - 1)
        for shift in range(1, min(self.window, n)):
            touched = touched | differing << np.uint64(shift) | differing >> np.uint64(n - shift)
        return np.asarray(np.bitwise_count(touched & full))


def differing_places(words: Digits) -> NDArray[np.uint64]:
    """For every two rows, a bit for each position in which they differ."""
    places = np.zeros((len(words), len(words)), np.min_scalar_type(2 ** words.shape[1] - 1))
    for column in words.T:
        places = places + places + (column[:, None] != column)
    return places.astype(np.uint64)


def parse_space(q: object, metric: object) -> Space:
    name = str(metric).strip().lower()
    window = re.fullmatch(r"b-symbol: ?(\d\d?)", name)
    if window and 1 <= int(window[1]) <= MAX_WINDOW:
        name = f"b-symbol:{int(window[1])}"
    elif name not in ("hamming", "lee", "symbol-pair"):
        raise InputError(
            f"--metric is {quoted(metric)}. Choose from hamming, lee, symbol-pair, or b-symbol:B "
            f"with B from 1 to {MAX_WINDOW}."
        )
    return Space(check_alphabet(q), name)
