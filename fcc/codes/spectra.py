"""Summaries of many distance matrices, without building any of them."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from fcc.codes.code import Words
from fcc.codes.function import AnyFunction
from fcc.compiling.bit_operations import popcount
from fcc.compiling.kernels import inlined, kernel

_PAIRS_PER_CALL = 1 << 26
_INDEX_BITS = 12  # of a message, in the number of a pair
_FEW_PAIRS = 1 << 18  # NumPy is done with these before a kernel could load.


class Spectra(NamedTuple):
    """Counts by codeword distance. Each has shape (codes, n), with distance d at index d − 1."""

    pairs: NDArray[np.int64]
    cross_pairs: NDArray[np.int64]
    first_row_pairs: NDArray[np.int64]
    differing_message_bits: NDArray[np.int64]


def code_slices(codes: int, messages: int) -> Iterator[slice]:
    """Cut work on pairs of messages into calls short enough for Ctrl-C to be felt."""
    step = max(1, _PAIRS_PER_CALL // messages**2)
    return (slice(start, start + step) for start in range(0, codes, step))


def spectra(words: Words, n: int, function: AnyFunction) -> Spectra:
    """Count the pairs i < j of each code by their distance. `words`: (codes, messages)."""
    counts = np.zeros((len(words), len(Spectra._fields), n), np.int64)
    if words.size * words.shape[1] <= _FEW_PAIRS:
        i, j, distances = _all_pairs(words)
        values = function.class_values
        by_kind = (1, values[i] != values[j], j == 0, np.bitwise_count(i ^ j))
        for kind, weights in enumerate(by_kind):
            np.add.at(counts[:, kind], (np.arange(len(words))[:, None], distances - 1), weights)
        return Spectra(*counts.swapaxes(0, 1))
    for part in code_slices(*words.shape):
        _count_pairs(words[part], function.class_values, counts[part])
    return Spectra(*counts.swapaxes(0, 1))


def matrix_ids(words: Words) -> NDArray[np.uint64]:
    """A 64-bit hash of each code's distance matrix. Stores keep it, so it must never change."""
    if words.size * words.shape[1] <= _FEW_PAIRS:
        i, j, distances = _all_pairs(words)
        return np.asarray(distances @ _weight(((i << _INDEX_BITS) | j).astype(np.uint64)))
    hashes = np.zeros(len(words), np.uint64)
    for part in code_slices(*words.shape):
        _hash_matrices(words[part], hashes[part])
    return hashes


def _all_pairs(words: Words) -> tuple[NDArray[np.int64], NDArray[np.int64], NDArray[np.uint8]]:
    """The messages i > j of each pair, and its distance in each code."""
    i, j = np.tril_indices(words.shape[1], -1)
    return i, j, np.bitwise_count(words[:, i] ^ words[:, j])


def _weight(pair: Any) -> Any:
    """A pair's number, mixed by SplitMix64's hash."""
    weight = pair * np.uint64(0x9E3779B97F4A7C15)
    weight = (weight ^ weight >> np.uint64(30)) * np.uint64(0xBF58476D1CE4E5B9)
    return (weight ^ weight >> np.uint64(27)) * np.uint64(0x94D049BB133111EB)


_compiled_weight = inlined(_weight)


@kernel
def _count_pairs(words: Words, values: NDArray[np.int32], counts: NDArray[np.int64]) -> None:
    """Visit every pair of `words`: (codes, messages), and add to `counts`: (codes, 4, n)."""
    for code in range(len(words)):
        for i in range(len(values)):
            for j in range(i + 1, len(values)):
                slot = popcount(words[code, i] ^ words[code, j]) - 1
                counts[code, 0, slot] += 1
                counts[code, 1, slot] += values[i] != values[j]
                counts[code, 2, slot] += i == 0
                counts[code, 3, slot] += popcount(i ^ j)


@kernel
def _hash_matrices(words: Words, hashes: NDArray[np.uint64]) -> None:
    """Sum each distance times its pair's weight. `words`: (codes, messages). `hashes`: (codes,)."""
    for code in range(len(words)):
        total = np.uint64(0)
        for i in range(words.shape[1]):
            for j in range(i):
                weight = _compiled_weight(np.uint64((i << _INDEX_BITS) | j))
                total += weight * np.uint64(popcount(words[code, i] ^ words[code, j]))
        hashes[code] = total
