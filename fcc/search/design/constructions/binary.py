"""Quick ways to binary parities that meet a DRM. They bound the redundancy from above."""

from collections.abc import Callable, Iterator

import numpy as np
from numpy.typing import NDArray

from fcc.codes.arrays import Digits, unpacked
from fcc.codes.code import Words
from fcc.codes.distances import Matrix
from fcc.compiling.bit_operations import popcount
from fcc.compiling.kernels import kernel
from fcc.search.design.demands import Demands

_MAX_CANDIDATES = 1 << 16
_MAX_GREEDY_WORK = 1 << 33
_MESSAGES_PER_CALL = 64


def binary_builder(demands: Demands, values: NDArray[np.int32]) -> Callable[[int], Digits | None]:
    """A function that tries for parities of one length."""
    required, by_offset = demands.required, _by_offset(demands.required)

    def attempts(redundancy: int) -> Iterator[Words | None]:
        repeated = _repeated_value(values, redundancy)
        yield repeated if demands.is_met_by(unpacked(repeated, redundancy)) else None
        candidates = _candidates(redundancy)
        yield _linear(by_offset, candidates, len(required))
        if len(candidates) * np.count_nonzero(required) <= _MAX_GREEDY_WORK:
            yield _greedy(required, candidates)

    def build(redundancy: int) -> Digits | None:
        found = next((words for words in attempts(redundancy) if words is not None), None)
        return None if found is None else unpacked(found, redundancy)

    return build


def _by_offset(required: Matrix) -> Matrix:
    """For each x, the most that any two messages with the XOR x require."""
    messages = np.arange(len(required))
    most = np.zeros(1 << (len(required) - 1).bit_length(), np.int8)
    for message, row in enumerate(required):
        most[messages ^ message] = np.maximum(most[messages ^ message], row)
    return most


def _linear(by_offset: Matrix, candidates: Words, messages: int) -> Words | None:
    """Choose a generator's rows greedily. This finds the Hamming and Golay codes."""
    words = np.zeros(1, np.uint64)
    while len(words) < messages:
        rows = candidates
        for word, needed in zip(words, by_offset[len(words) :], strict=False):
            if needed:
                rows = rows[np.bitwise_count(rows ^ word) >= needed]
        if not len(rows):
            return None
        words = np.concatenate([words, words ^ rows[0]])
    return words[:messages]


def _greedy(required: Matrix, candidates: Words) -> Words | None:
    words, competitors = np.zeros(len(required), np.uint64), np.zeros(len(required), np.int64)
    starts = range(0, len(required), _MESSAGES_PER_CALL)
    placed = all(
        _choose_greedily(required, candidates, words, competitors, start) for start in starts
    )
    return words if placed else None


def _repeated_value(values: NDArray[np.int32], redundancy: int) -> Words:
    """Fill the parity with the columns of a simplex code on the function value.

    For a function with two values, that repeats the value.
    """
    distinct, ranks = np.unique(values, return_inverse=True)
    columns = max(1, (1 << (len(distinct) - 1).bit_length()) - 1)
    words = np.zeros(len(values), np.uint64)
    for bit in range(redundancy):
        words |= (np.bitwise_count(ranks & (bit % columns + 1)) % 2).astype(np.uint64) << bit
    return words


def _candidates(redundancy: int) -> Words:
    if 1 << redundancy <= _MAX_CANDIDATES:
        return np.arange(1 << redundancy, dtype=np.uint64)
    return np.random.default_rng(0).integers(0, 1 << redundancy, _MAX_CANDIDATES, np.uint64)


@kernel
def _choose_greedily(
    required: Matrix, candidates: Words, words: Words, competitors: NDArray[np.int64], start: int
) -> bool:
    """Give each message from `start` the first candidate that is far enough from earlier ones.

    That is the greedy construction of lexicographic codes. `required`: (messages, messages).
    `words`: (messages,), which is filled, and `competitors` is scratch of that shape.
    """
    for message in range(start, min(start + _MESSAGES_PER_CALL, len(words))):
        count = 0
        for earlier in range(message):
            competitors[count] = earlier
            count += required[message, earlier] > 0
        for candidate in candidates:
            for position in range(count):
                competitor = competitors[position]
                if popcount(candidate ^ words[competitor]) < required[message, competitor]:
                    # Competitors that rule out much drift to the front.
                    competitors[position] = competitors[position // 2]
                    competitors[position // 2] = competitor
                    break
            else:
                words[message] = candidate
                break
        else:
            return False
    return True
