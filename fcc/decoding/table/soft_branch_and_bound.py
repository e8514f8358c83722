"""Exact soft decoding of a systematic code, by branch and bound around the hard decision.

A codeword costs the sum of the reliabilities |LLR| where it differs from the hard decision. The
hard decision's own message costs only its parity's share. A better message can differ from it only
in bits that are together less reliable than that, and such sets of bits are few.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fcc.codes.code import Words
from fcc.compiling.bit_operations import lowest_one, without_lowest_one
from fcc.compiling.kernels import inlined
from fcc.compiling.simd import as_bits, load, spread, where

_ABOVE_ANY_LLR = 1 << 29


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
    llrs: NDArray[np.int32],
    lane: np.uint64,
    frontier: Frontier,
) -> int:
    """The likeliest message for one lane of `llrs`: (n, LANES), whose signs give `received`."""
    redundancy = n - k
    best = received >> np.uint64(redundancy)
    if words[best] == received:
        return np.int64(best)  # type: ignore[return-value]
    least = _parity_cost(words[best] ^ received, redundancy, llrs, lane)
    doubtful = np.uint64(0)
    for bit in range(k):
        is_doubtful = abs(llrs[np.uint64(redundancy + bit), lane]) <= least
        doubtful |= np.uint64(is_doubtful << bit)
    frontier.messages[0], frontier.costs[0] = best, 0
    size = np.uint64(1)
    while doubtful:
        place, doubtful = lowest_one(doubtful), without_lowest_one(doubtful)
        reliability = abs(llrs[np.uint64(redundancy) + place, lane])
        for entry in range(size):
            partial = frontier.costs[entry] + reliability
            message = frontier.messages[entry] ^ (np.uint64(1) << place)
            cost = partial + _parity_cost(words[message] ^ received, redundancy, llrs, lane)
            is_better = (cost < least) | ((cost == least) & (message < best))
            best = message if is_better else best
            least = min(cost, least)
            frontier.messages[size], frontier.costs[size] = message, partial
            size += np.uint64(partial < least)  # Otherwise the next entry overwrites it.
    return np.int64(best)  # type: ignore[return-value]


@inlined
def _parity_cost(
    places: np.uint64, redundancy: int, llrs: NDArray[np.int32], lane: np.uint64
) -> int:
    """Without branches, which the processor could not predict."""
    total = 0
    for bit in range(redundancy):
        total += abs(llrs[np.uint64(bit), lane]) * ((np.int64(places) >> bit) & 1)
    return total


@inlined
def neighbour_bits(words: Words, n: int, k: int, sent: int) -> int:
    """The bits whose flip alone turns the word sent into another codeword."""
    found = 0
    for bit in range(k):
        place = n - k + bit
        difference = words[sent ^ (1 << bit)] ^ words[sent]
        found |= (difference == np.uint64(1) << np.uint64(place)) << place
    return found


@inlined
def lanes_with_a_losing_pair(n: int, llrs: NDArray[np.int32]) -> np.uint64:
    """In the other lanes, any competitor two or more bits away is farther than the word sent."""
    least = second = spread(np.int32(_ABOVE_ANY_LLR))
    for bit in range(n):
        llr = load(llrs, bit)
        larger = where(llr < least, least, llr)
        least = where(llr < least, llr, least)
        second = where(larger < second, larger, second)
    return np.uint64(as_bits(least + second < 1))
