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
HOMOGENEOUS_ALPHABETS = (4, 8, 16)
_ROWS_AT_ONCE = 16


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
        """The positions that count together."""
        return 2 if self.metric == "symbol-pair" else int(self.metric.partition(":")[2] or 1)

    @property
    def reach(self) -> int:
        """The greatest distance between two symbols."""
        return {"lee": self.q // 2, "homogeneous": 2}.get(self.metric, 1)

    @property
    def is_insdel(self) -> bool:
        """Only then does adding a word to two others change their distance."""
        return self.metric == "insdel"

    @property
    def is_additive(self) -> bool:
        """Whether a distance is a sum over the positions, so that their order does not matter."""
        return self.window == 1 and not self.is_insdel

    @property
    def is_hamming(self) -> bool:
        return self.is_additive and self.reach == 1

    @property
    def is_plain(self) -> bool:
        return self.q == 2 and self.is_hamming

    @property
    def table(self) -> NDArray[np.int8]:
        """The distances between symbols."""
        ahead = np.subtract.outer(np.arange(self.q), np.arange(self.q)) % self.q
        if self.metric == "homogeneous":
            return np.asarray((ahead > 0) + 1 * (2 * ahead == self.q), np.int8)
        return np.asarray(np.minimum(np.minimum(ahead, self.q - ahead), self.reach), np.int8)

    def distances(self, words: Digits) -> NDArray[np.int16]:
        """Between every two rows."""
        (count, n), table = words.shape, self.table
        if self.is_plain:
            return distance_matrix(packed(words)).astype(np.int16)
        if self.is_insdel:
            return np.asarray(2 * (n - _common_subsequences(words, self.q)))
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


def symbol_places(words: Digits, q: int) -> NDArray[np.uint64]:
    """For each word and symbol, a bit for each position that holds it, lowest first."""
    return np.column_stack(
        [packed((words[:, ::-1] == symbol).astype(np.uint8)) for symbol in range(q)]
    )


def _common_subsequences(words: Digits, q: int) -> NDArray[np.int16]:
    """The length of the longest, for every two rows, by Hyyrö's (2004) bit-parallel recurrence."""
    places, lengths = symbol_places(words, q), np.empty((len(words), len(words)), np.int16)
    for start in range(0, len(words), _ROWS_AT_ONCE):
        some = places[start : start + _ROWS_AT_ONCE]
        unmatched: NDArray[Any] = np.full((len(some), len(words)), 2**64 - 1, np.uint64)
        for column in words.T:
            matches = unmatched & some[:, column]
            unmatched = (unmatched + matches) | (unmatched - matches)
        lengths[start : start + _ROWS_AT_ONCE] = np.bitwise_count(~unmatched)
    return lengths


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
    elif name not in ("hamming", "lee", "homogeneous", "insdel", "symbol-pair"):
        raise InputError(
            f"--metric is {quoted(metric)}. Choose from hamming, lee, homogeneous, insdel, "
            f"symbol-pair, or b-symbol:B "
            f"with B from 1 to {MAX_WINDOW}."
        )
    if name == "homogeneous" and check_alphabet(q) not in HOMOGENEOUS_ALPHABETS:
        raise InputError(f"The homogeneous metric is not defined for q = {q}. Give --q 4, 8 or 16.")
    return Space(check_alphabet(q), name)
