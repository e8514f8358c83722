"""Hard decoding: the nearest codeword in Hamming distance, from a table where one fits."""

from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from fcc.codes.code import Words
from fcc.compiling.bit_operations import popcount
from fcc.compiling.kernels import inlined
from fcc.compiling.pacing import pieces

MAX_TABLE_BITS = 16
_PAIRS_AT_ONCE = 1 << 20
# An entry packs the lowest of the nearest messages and, above it, how many are that near.
TIES_SHIFT = 16
MESSAGE_MASK = (1 << TIES_SHIFT) - 1


def decision_tables(words: Words, n: int) -> NDArray[np.int32]:
    """For each code, the entry of every received word; or no entries, if they are too many."""
    size = 1 << n if n <= MAX_TABLE_BITS else 0
    tables = [_table(code.tobytes(), size) for code in words]
    return np.array(tables, np.int32).reshape(len(words), size)


@lru_cache(maxsize=256)
def _table(words: bytes, size: int) -> NDArray[np.int32]:
    code, table = np.frombuffer(words, np.uint64).astype(np.uint16), np.empty(size, np.int32)
    for part in pieces(range(size), _PAIRS_AT_ONCE // len(code)):
        distances = np.bitwise_count(np.array(part, np.uint16)[:, None] ^ code)
        ties = np.count_nonzero(distances == distances.min(axis=1, keepdims=True), axis=1)
        table[part.start : part.stop] = (ties << TIES_SHIFT) | distances.argmin(axis=1)
    return table


@inlined
def nearest_entry(words: Words, received: np.uint64) -> int:
    """What a table would hold for this word, by exhaustive search of `words`: (messages,)."""
    best = 1 << 30  # the distance, and below it the message, so that one minimum finds both
    for message in range(len(words)):
        best = min(best, (popcount(words[message] ^ received) << TIES_SHIFT) | message)
    least_distance, ties = best >> TIES_SHIFT, 0
    for message in range(len(words)):
        ties += popcount(words[message] ^ received) == least_distance
    return (ties << TIES_SHIFT) | (best & MESSAGE_MASK)


@inlined
def nth_tie(words: Words, received: np.uint64, lowest: int, skip: np.int64) -> int:
    """The message that is as near as `lowest`, and `skip` such messages above it."""
    distance, message = popcount(words[lowest] ^ received), lowest
    while skip:
        message += 1
        skip -= popcount(words[message] ^ received) == distance
    return message
