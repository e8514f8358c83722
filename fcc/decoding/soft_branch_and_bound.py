"""An exact soft decoder for systematic codes that scores few of the codewords.

A codeword costs the sum of the reliabilities |agreement| where it differs from the hard decision.
The hard decision's own message costs only its parity's share. A better message can differ from it
only in bits that are together less reliable than that, and such sets of bits are few.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fcc.codes.code import Words
from fcc.compiling.bit_operations import lowest_one, without_lowest_one
from fcc.compiling.kernels import inlined
from fcc.compiling.simd import as_bits, load, spread, where


class Frontier(NamedTuple):
    """Messages still cheap enough to be built on, with the cost of their message bits."""

    messages: NDArray[np.uint64]
    costs: NDArray[np.int64]


@inlined
def search_nearest(
    words: Words,
    n: int,
    k: int,
    received: np.uint64,
    agreements: NDArray[np.int32],
    lane: np.uint64,
    frontier: Frontier,
) -> int:
    """The nearest message for one lane, whose hard decision is `received`."""
    redundancy = n - k
    best = received >> np.uint64(redundancy)
    if words[best] == received:
        return np.int64(best)  # type: ignore[return-value]
    least = _parity_cost(words[best] ^ received, redundancy, agreements, lane)
    doubtful = np.uint64(0)
    for bit in range(k):
        doubtful |= np.uint64((abs(agreements[np.uint64(redundancy + bit), lane]) <= least) << bit)
    frontier.messages[0], frontier.costs[0], size = best, 0, np.uint64(1)
    while doubtful:
        place, doubtful = lowest_one(doubtful), without_lowest_one(doubtful)
        reliability = abs(agreements[np.uint64(redundancy) + place, lane])
        for entry in range(size):
            partial = frontier.costs[entry] + reliability
            message = frontier.messages[entry] ^ np.uint64(1) << place
            cost = partial + _parity_cost(words[message] ^ received, redundancy, agreements, lane)
            is_better = (cost < least) | ((cost == least) & (message < best))
            best, least = message if is_better else best, min(cost, least)
            frontier.messages[size], frontier.costs[size] = message, partial
            size += np.uint64(partial < least)
    return np.int64(best)  # type: ignore[return-value]


@inlined
def _parity_cost(
    places: np.uint64, redundancy: int, agreements: NDArray[np.int32], lane: np.uint64
) -> int:
    """Without branches, which the processor could not predict."""
    total = 0
    for bit in range(redundancy):
        total += abs(agreements[np.uint64(bit), lane]) * (np.int64(places) >> bit & 1)
    return total


@inlined
def neighbour_bits(words: Words, n: int, k: int, sent: int) -> int:
    """The bits whose flip alone turns the word sent into another codeword."""
    found = 0
    for bit in range(k):
        found |= (
            words[sent ^ 1 << bit] ^ words[sent] == np.uint64(1) << np.uint64(n - k + bit)
        ) << n - k + bit
    return found


@inlined
def lanes_with_a_losing_pair(n: int, agreements: NDArray[np.int32]) -> np.uint64:
    """In the other lanes, any rival two or more bits away is farther than the word sent."""
    least = second = spread(np.int32(1 << 29))
    for bit in range(n):
        agreement = load(agreements, bit)
        larger = where(agreement < least, least, agreement)
        least, second = (
            where(agreement < least, agreement, least),
            where(larger < second, larger, second),
        )
    return np.uint64(as_bits(least + second < 1))
